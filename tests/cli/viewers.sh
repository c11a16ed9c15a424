#!/bin/bash
# viewers.sh - lzdgrep and lzdless
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# shellcheck disable=SC2016 # These must stay text.
ODD_NAMES=('two words' $'new\nline' '$(touch ran)' '`touch ran`' "';touch ran;'" '";touch ran;"'
    $'x\ntouch ran\n' 'a|b&c\1' '%s' '{a,b}*' $'\xff' '#!~')

fruit() {
    printf 'apple\nbanana\n-v\n' | lzdc >one.lzd
    printf 'cherry\nApple pie\n' | lzdc >two.lzd
    printf 'apple\n' >plain
}

test_grep_gives_what_grep_gives_on_the_originals() {
    fruit
    mkdir originals
    for name in one.lzd two.lzd plain; do lzdcat -f "$name" >"originals/$name"; done
    while read -r -a options; do
        for files in one.lzd 'one.lzd two.lzd plain'; do
            status=0
            # shellcheck disable=SC2086 # several names
            (cd originals && grep "${options[@]}" $files >../expected) || status=$?
            # shellcheck disable=SC2086
            expect "$status" lzdgrep "${options[@]}" $files
            cmp "$OUT" expected
        done
    done <<'END'
apple
nothing
-ic apple
-h apple
-Hn apple
-l cherry
-L cherry
-lZ apple
-q banana
-e -v
-ve apple -echerry
--regexp banana --max 1
-1 -m1 banana
-E --color=always -o a.+a
--binary --files-with-matches --label x a
-- -v
END
}

test_grep_takes_options_after_files() {
    fruit
    expect 0 lzdgrep APPLE two.lzd -i
    stdout_is 'Apple pie'
}

test_grep_reads_standard_input() {
    fruit
    expect 0 lzdgrep banana <one.lzd
    stdout_is banana
    expect 0 lzdgrep apple - plain <one.lzd
    stdout_is $'(standard input):apple\nplain:apple'
}

test_grep_uses_piped_patterns_for_every_file() {
    fruit
    expect 0 lzdgrep -hf - one.lzd two.lzd <<<$'banana\ncherry'
    stdout_is $'banana\ncherry'
    expect 0 lzdgrep -h --file=<(echo pple) one.lzd two.lzd
    stdout_is $'apple\nApple pie'
}

test_grep_errors_outrank_matches() {
    fruit
    complains 2 missing lzdgrep apple missing one.lzd
    stdout_is one.lzd:apple
    head -c -1 one.lzd >cut.lzd
    complains 2 truncated lzdgrep apple cut.lzd one.lzd
    complains 2 'missing pattern' lzdgrep -i
    complains 2 'missing value' lzdgrep one.lzd -e
    complains 2 'not supported' lzdgrep -ir apple .
    complains 2 'cannot read the patterns' lzdgrep -f missing one.lzd
    expect 2 lzdgrep '[' one.lzd
    complains 1 directory lzdgrep apple .
}

test_grep_may_stop_reading_early() {
    sample_archive 500000
    silently lzdgrep -q line a.lzd
    silently env --ignore-signal=PIPE,CHLD lzdgrep -q line a.lzd
    dies_by PIPE in_shell 'lzdgrep line a.lzd a.lzd missing | true'
    no_stderr
}

test_grep_can_be_replaced() {
    fruit
    expect 0 env GREP='grep -E' lzdgrep 'ban|nab' one.lzd
    stdout_is banana
    complains 127 'cannot run' env GREP=./missing lzdgrep apple one.lzd
}

test_grep_keeps_names_and_patterns_as_text() {
    for name in "${ODD_NAMES[@]}" -dash; do
        pattern=${name//$'\n'/ }
        printf '%s\n' "$pattern" | lzdc >"./$name"
        expect 0 lzdgrep -HF -- "$pattern" "$name"
        stdout_is "$name:$pattern"
    done
    [ ! -e ran ]
}

test_less_shows_archives_and_plain_files() {
    need less
    sample_archive 3000
    lzdc </dev/null >empty.lzd
    lzdless a.lzd empty.lzd original | cmp - <(cat original original)
    lzdless <a.lzd | cmp - original
}

test_less_keeps_names_as_text() {
    need less
    mkdir temporary
    for name in "${ODD_NAMES[@]}" -dash; do
        echo content | lzdc >"./$name"
        TMPDIR=$PWD/temporary expect 0 lzdless -- "$name"
        stdout_is content
    done
    [ ! -e ran ]
    rmdir temporary
}

test_less_finds_the_lzdc_beside_it() {
    need less
    sample_archive 3000
    mkdir '100% odd'
    cp "$LZD_BUILD/lzdless" "$LZD_BUILD/lzdc" '100% odd'
    PATH=$(dirname "$(command -v less)") './100% odd/lzdless' a.lzd | cmp - original
}

test_less_quits_early_without_a_word() {
    need less
    sample_archive 500000
    expect 0 on_terminal 'LESS= LESSHISTFILE=- lzdless +q a.lzd'
    not grep -a -e lzdc: -e Broken "$OUT"
}

run_cases "$@"
