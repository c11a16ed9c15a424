#!/bin/bash
# grep.sh - lzdgrep
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

fruit() {
    printf 'apple\nbanana\n-v\n' | lzdc >one.lzd
    printf 'cherry\nApple pie\n' | lzdc >two.lzd
    printf 'apple\n' >plain
}

# tree: make "packed", with files of three formats, and "originals", with their texts.
tree() {
    need gzip
    mkdir -p originals/d/deep packed/d/deep
    printf 'apple\nbanana\n-v\n' | tee originals/a.lzd | lzdc >packed/a.lzd
    printf 'cherry\nApple pie\n' | tee originals/d/b.gz | gzip >packed/d/b.gz
    printf 'no\napple\n' | tee {originals,packed}/{c.txt,d/deep/-} >/dev/null
    tee originals/d/empty.lzd </dev/null | lzdc >packed/d/empty.lzd
    for side in originals packed; do ln -s ../a.lzd "$side/d/link"; done
}

# same_as_grep ORDER ARGUMENT...: ORDER is cat, or sort where a walk's order is free.
same_as_grep() {
    local status=0
    env -C originals grep "${@:2}" >expected 2>/dev/null || status=$?
    expect "$status" env -C packed lzdgrep "${@:2}"
    if [ "$1" = cat ]; then cmp "$OUT" expected; else diff <(sort "$OUT") <(sort expected); fi
}

test_gives_what_grep_gives_on_the_originals() {
    tree
    while read -r -a options; do
        same_as_grep cat "${options[@]}" a.lzd
        same_as_grep cat "${options[@]}" a.lzd d/empty.lzd missing c.txt d/b.gz
    done <<'END'
apple
nothing
-ic apple
-h apple
-Hn apple
-l cherry
-L cherry
-lZ apple
-q cherry
-e -v
-ve apple -echerry
--regexp banana --max 1
-1 -m1 banana
-i10n apple
-iA0 --color=always --group-separator=* apple
-iC1 --no-group-separator apple
-E --color=always -o a.+a
--binary --files-with-matches --label x a
-- -v
END
}

test_walks_as_grep_does() {
    tree
    while read -r -a options; do same_as_grep sort "${options[@]}"; done <<'END'
-ri apple
-Rc apple .
-rL apple d/ c.txt
-r apple a.lzd
-rh apple d/link d
-d rec -il apple d
-d skip apple d a.lzd
apple d a.lzd
-ri --include=*.gz --include=c* apple
-ri --exclude=*.gz --include=b* --exclude=a* apple
-ri --exclude-dir=deep/ apple . d/deep
-i --exclude=b.gz apple d/b.gz c.txt
END
    printf 'b.*\n\n*.txt\n' >globs
    same_as_grep sort -ri --exclude-from=../globs apple
    ln -s .. packed/d/loop
    complains 0 'packed/d/loop: .*loop' lzdgrep -R apple packed
}

test_globs_also_match_the_restored_name() {
    echo apple | tee a.log a.txt | lzdc | tee b.txt.lzd >b.log.lzd
    expect 0 lzdgrep -rl --include='*.log' apple
    stdout_is $'a.log\nb.log.lzd'
}

test_globs_know_every_suffix_and_layer() {
    echo apple | lzdc | tee a.txz b.tzst c.tgz d.tar.lzd >e.lzd
    lzdc <c.tgz >f.tgz.lzd
    expect 0 lzdgrep -rl --include='*.tar' apple
    stdout_is $'a.txz\nb.tzst\nc.tgz\nd.tar.lzd\nf.tgz.lzd'
    expect 0 lzdgrep BZh <<<'BZh is plain'
}

test_short_archives_share_one_grep() {
    for i in {10..49}; do printf 'a/dev/fd/5\0%s\n' "$i" | lzdc >"$i.lzd"; done
    printf '#!/bin/sh\necho >>runs\nexec grep "$@"\n' >counter
    chmod +x counter
    expect 0 env GREP=./counter lzdgrep -aZ 'dev.*4[89]' ./*.lzd
    cmp "$OUT" <(printf './%s.lzd\0a/dev/fd/5\0%s\n' 48 48 49 49)
    equal "$(wc -l <runs)" 1
    lzdgrep 48 ./*.lzd 2>&1 | grep -q -i -E '(file |: )./48.lzd(:| matches)'
    expect 0 in_shell 'ulimit -n 30; lzdgrep -c dev ./*.lzd'
    equal "$(grep -c '^./...lzd:1$' "$OUT")" 40
}

test_long_and_short_texts_keep_their_order() {
    mkdir originals packed
    for name_and_size in a:400000 b:300000 c:2000000 d:100; do
        text "${name_and_size#*:}" | tee "originals/${name_and_size%:*}" |
            lzdc -1 -B64K >"packed/${name_and_size%:*}"
    done
    same_as_grep cat -nb line a b c d
    same_as_grep cat -C1 'line 2:' a b c d
}

# counting_grep: put a grep on the path that adds a line to "runs".
counting_grep() {
    mkdir bin
    printf '#!/bin/sh\necho >>"%s/runs"\nexec "%s" "$@"\n' "$PWD" "$(command -v grep)" >bin/grep
    chmod +x bin/grep
    : >runs
}

test_random_searches_give_what_grep_gives() {
    need python3
    for locale in C C.UTF-8; do
        mkdir "$locale"
        env -C "$locale" python3 "$LZD_SOURCE/tests/cli/searches.py" "$locale"
    done
}

test_no_grep_runs_for_a_file_that_cannot_match() {
    counting_grep
    seq 200000 | lzdc -1 | tee {a..h}.lzd >/dev/null
    expect 1 env PATH="$PWD/bin:$PATH" lzdgrep -n absent ./*.lzd
    equal "$(wc -l <runs)" 0
    expect 0 env PATH="$PWD/bin:$PATH" lzdgrep --stats -hn '^123456$' ./*.lzd
    equal "$(uniq -c <"$OUT" | xargs)" '8 123456:123456'
    equal "$(wc -l <runs)" 1
    stderr_has "files: 8, .*restored: $((8 * 1288895)), given to grep: $((8 * 123462)); runs of grep: 1"
    for bad in '-mx absent' '-EF absent' '-E absent[b-a]' '--no-such absent'; do
        read -r -a options <<<"$bad"
        complains 2 grep: lzdgrep "${options[@]}" a.lzd
    done
}

test_files_that_are_searched_at_once_keep_their_order() {
    mkdir originals packed
    for i in {10..29}; do
        seq $((i % 3 ? 300 : 300000)) | tee "originals/$i" | lzdc -1 >"packed/$i"
    done
    same_as_grep cat -n 1 {10..29}
    same_as_grep cat -A1 -m2 '[12]$' {10..29}
    same_as_grep cat -vc 7 {10..29}
    expect 2 lzdgrep '[' packed/*
    equal "$(wc -l <"$ERR")" 1
    expect 127 env GREP=./missing lzdgrep 1 packed/{12,15,18}
    equal "$(wc -l <"$ERR")" 1
    for i in 12 13 21; do truncate -s -1 "packed/$i"; done
    expect 2 lzdgrep -c absent packed/*
    equal "$(cut -d: -f2 "$ERR" | xargs)" 'packed/12 packed/13 packed/21'
}

test_a_zero_byte_hides_only_the_lines_from_its_window_on() {
    mkdir originals packed
    { echo 'a rare word' && seq 99999 && printf 'a rare word\n\0\n' && seq 99999 &&
        printf 'a rare word\0a rare word\n'; } | tee originals/a | lzdc -B64K >packed/a
    for flag in -n -c -I -Ic -Il -an -A1; do same_as_grep cat "$flag" 'rare word' a; done
}

# indexed [FLAG]...: make "original", and a.lzd with one rare word in the middle of its 19 blocks.
indexed() {
    awk 'BEGIN { for (i = 0; i <= 200000; i++)
        print i == 100000 ? "the Rare-word-of-Mississippi" : "no " 10 + i % 7 }' >original
    lzdc --index -1 -B64K "$@" <original >a.lzd
}

test_an_index_saves_the_blocks_that_cannot_match() {
    indexed
    echo 'Rare-word-of-Mis.*ippi' >patterns
    while read -r -a options; do
        expect 0 env LC_ALL=C.UTF-8 lzdgrep --stats -nb "${options[@]}" a.lzd
        stdout_is '100001:600000:the Rare-word-of-Mississippi'
        stderr_has 'files: 1, 1 by an index; blocks skipped: 18 of 19;'
    done <<'END'
-F Rare-word-of-Mississippi
-i RARE-WORD-OF-MISSISSIPPI
-E (Rare-word-of-Mis+|Another-word-of-it)is{2}ippi
-f patterns -e some-other-long-string
END
    expect 0 lzdgrep --stats -c Rare-word-of-Mississippi <a.lzd
    stderr_has 'skipped: 18 of 19;'
    expect 0 lzdgrep --stats -vc Rare-word-of-Mississippi a.lzd
    stdout_is 200000
    stderr_has 'bytes skipped: 0,'
}

test_an_index_hides_no_other_layer_or_member() {
    need gzip zip lz4
    indexed
    head -c 100000 /dev/urandom | base64 | cat - original >text
    gzip <original | lzdc --index -B64K >gzipped.lzd
    lz4 -q <text | lzdc --index -B64K >lz4ed.lzd
    cat <(echo other | lzdc --index) <(gzip <original) >followed.lzd
    cat <(echo other | lzdc --index) <(lzdc <original) >half-indexed.lzd
    for name in gzipped lz4ed followed half-indexed; do
        expect 0 lzdgrep -c '^the Rare-word-of-Mississippi' "$name.lzd"
        no_stderr
    done
    zip -q0 - original | lzdc --index -B64K >zipped.lzd
    complains 2 'zip data' lzdgrep no-such-long-string-here zipped.lzd
    cp a.lzd misnamed.gz.lzd
    complains 2 'not gzip data' lzdgrep no-such-long-string-here misnamed.gz.lzd
    cat a.lzd original >longer.lzd
    complains 2 'trailing garbage' lzdgrep no-such-long-string-here longer.lzd
}

# Each answer is right or is an error, wherever the damage is: in text or index, needed or not.
test_damage_never_changes_an_answer_silently() {
    for protection in '' --protect; do
        indexed ${protection:+"$protection"}
        size=$(size_of a.lzd) failed=0
        for at in $(seq 30 $((size / 60)) "$size") $(seq $((size - 600)) 37 $((size - 1))); do
            cp a.lzd b.lzd
            flip_bit b.lzd "$at"
            if lzdgrep -n Rare-word-of-Mississippi b.lzd >found 2>>messages; then
                equal "$(cat found)" '100001:the Rare-word-of-Mississippi'
            else
                equal "$?$protection" 2
                failed=$((failed + 1))
            fi
        done
        [[ $protection || ($failed -gt 0 && $failed -lt 40) ]]
    done
    grep -q 'its index is damaged' messages
    grep -q healed messages
}

test_a_line_of_a_stream_is_shown_at_once() {
    feed endless
    printf 'one\ntwo\n' >&7
    expect 0 timeout 60 lzdgrep -nm1 two <endless
    stdout_is 2:two
}

test_walks_deeper_than_a_path_may_be_long() {
    fruit
    deep=$(printf 'deep/%.0s' {1..550})
    mkdir -p "a/$deep" "b/$deep"
    mv one.lzd plain "b/$deep"
    mv b "a/$deep"
    expect 0 in_shell 'ulimit -n 100; lzdgrep -r apple a'
    stdout_is "a/${deep}b/${deep}one.lzd:apple"$'\n'"a/${deep}b/${deep}plain:apple"
}

test_bad_pattern_is_an_error_without_files() {
    complains 2 grep: lzdgrep -r '['
    expect 1 lzdgrep -rc apple
    no_stdout
}

test_endless_patterns_are_refused() {
    complains 2 '256 MiB' lzdgrep -f /dev/zero /dev/null
}

test_no_messages_is_silent_but_keeps_the_status() {
    fruit
    head -c -1 one.lzd >cut.lzd
    expect 2 lzdgrep -s apple missing . cut.lzd
    no_stderr
}

test_fifo_is_skipped_on_request_and_in_a_walk() {
    fruit
    mkfifo fifo
    expect 0 timeout 60 lzdgrep -D skip banana fifo one.lzd
    expect 0 timeout 60 lzdgrep -r banana
    stdout_is one.lzd:banana
}

test_quiet_ends_at_the_first_match() {
    fruit
    mkfifo unwritten
    for name in one.lzd plain; do
        silently timeout 60 lzdgrep -q apple "$name" missing unwritten
        feed "endless-$name"
        cat "$name" >&7
        silently timeout 60 lzdgrep -q apple <"endless-$name"
    done
}

test_own_output_is_not_searched() {
    fruit
    complains 2 'result: input file is also the output' in_shell 'lzdgrep -rC1 apple >result'
}

test_takes_options_after_files() {
    fruit
    expect 0 lzdgrep APPLE two.lzd -i
    stdout_is 'Apple pie'
}

test_reads_standard_input() {
    fruit
    expect 0 lzdgrep banana <one.lzd
    stdout_is banana
    expect 0 lzdgrep apple - plain <one.lzd
    stdout_is $'(standard input):apple\nplain:apple'
}

test_uses_piped_patterns_for_every_file() {
    fruit
    expect 0 lzdgrep -hf - one.lzd two.lzd <<<$'banana\ncherry'
    stdout_is $'banana\ncherry'
    expect 0 lzdgrep -h --file=<(echo pple) one.lzd two.lzd
    stdout_is $'apple\nApple pie'
}

test_errors_outrank_matches() {
    fruit
    complains 2 missing lzdgrep apple missing one.lzd
    stdout_is one.lzd:apple
    head -c -1 one.lzd >cut.lzd
    complains 2 truncated lzdgrep apple cut.lzd one.lzd
    complains 2 'missing pattern' lzdgrep -i
    complains 2 'missing value' lzdgrep one.lzd -e
    complains 2 "'re'.*recurse" lzdgrep -d re apple .
    complains 2 'cannot read the patterns' lzdgrep -f missing one.lzd
    expect 2 lzdgrep '[' one.lzd two.lzd
    equal "$(wc -l <"$ERR")" 1
    complains 2 directory lzdgrep apple .
}

test_may_stop_reading_early() {
    sample_archive 500000
    silently lzdgrep -q line a.lzd
    silently env --ignore-signal=PIPE,CHLD lzdgrep -q line a.lzd
    dies_by PIPE in_shell 'lzdgrep line a.lzd a.lzd missing | true'
    no_stderr
}

test_can_be_replaced() {
    fruit
    expect 0 env GREP='grep -E' lzdgrep 'ban|nab' one.lzd
    stdout_is banana
    complains 127 'cannot run' env GREP=./missing lzdgrep apple one.lzd
}

test_keeps_names_and_patterns_as_text() {
    for name in "${ODD_NAMES[@]}" -dash; do
        pattern=${name//$'\n'/ }
        printf '%s\n' "$pattern" | lzdc >"./$name"
        expect 0 lzdgrep -HF -- "$pattern" "$name"
        stdout_is "$name:$pattern"
    done
    [ ! -e ran ]
}

run_cases "$@"
