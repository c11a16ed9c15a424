#!/bin/bash
# less.sh - lzdless
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_shows_archives_and_plain_files() {
    need less
    sample_archive 3000
    lzdc </dev/null >empty.lzd
    lzdless a.lzd empty.lzd original | cmp - <(cat original original)
    lzdless <a.lzd | cmp - original
    need gzip
    gzip <original >a.gz
    lzdless a.gz | cmp - original
    cat a.gz <(head -c 100 /dev/zero) | lzdc >padded.gz.lzd
    lzdless padded.gz.lzd | cmp - original
}

test_keeps_names_as_text() {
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

test_keeps_names_as_text_whatever_the_shell() {
    need less fish
    echo content | lzdc >$'a\rb.lzd'
    SHELL=$(command -v fish) expect 0 lzdless $'a\rb.lzd'
    stdout_is content
}

test_copy_that_is_not_whole_is_an_error() {
    need less
    sample_archive 3000
    complains 1 'No space' in_shell 'lzdless a.lzd >/dev/full'
    flip_middle_bit a.lzd
    complains 1 damaged lzdless a.lzd
    expect 1 lzdless missing
}

test_shows_where_the_text_is_cut_short() {
    need less
    echo start | lzdc | head -c -1 >a.lzd
    expect 0 on_terminal 'LESS= LESSHISTFILE=- lzdless -F a.lzd'
    stdout_has 'a.lzd: unfinished or truncated'
    stdout_has 'the text is not whole'
}

test_finds_the_lzdc_beside_it() {
    need less
    sample_archive 3000
    mkdir '100% odd'
    cp "$LZD_BUILD/lzdless" "$LZD_BUILD/lzdc" '100% odd'
    PATH=$(dirname "$(command -v less)") './100% odd/lzdless' a.lzd | cmp - original
}

test_quits_early_without_a_word() {
    need less
    sample_archive 500000
    expect 0 on_terminal 'LESS= LESSHISTFILE=- lzdless +q a.lzd'
    not grep -a -e lzdc: -e Broken "$OUT"
}

run_cases "$@"
