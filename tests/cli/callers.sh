#!/bin/bash
# callers.sh - real programs that call lzdc where they would call gzip
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_tar() {
    need tar
    mkdir tree copy
    text 200000 >tree/file
    silently tar -I 'lzdc -9 -B64K' -cf tree.tar.lzd tree
    lzdc -t tree.tar.lzd
    silently tar -I 'lzdc -9 -B64K' -xf tree.tar.lzd -C copy
    diff -r tree copy/tree
}

test_tar_through_a_fifo_which_it_pads() {
    need tar
    sample 3000
    mkfifo fifo
    cat fifo >padded &
    silently tar -I lzdc -cf fifo a
    wait $!
    equal $(($(size_of padded) % 512)) 0
    tar -I lzdc -xOf padded | cmp - a
}

test_sort() {
    sample 200000
    printf '#!/bin/sh\necho "run $*" >>runs\nexec lzdc "$@"\n' >counted
    chmod +x counted
    expect 0 sort -S 32K -T . --compress-program=./counted a
    no_stderr
    sort a | cmp - "$OUT"
    equal "$(sort -u runs | xargs)" 'run run -d'
}

test_log_rotation_hears_nothing() {
    sample 3000
    expect 0 lzdc -6 <a
    no_stderr
    holds "$OUT" a
}

test_preprocessor_with_one_argument() {
    sample_archive 3000
    env lzdcat a.lzd | cmp - original
    expect 1 env lzdcat original
    no_stdout
}

test_split() {
    sample 200000
    # shellcheck disable=SC2016 # split sets the variable.
    silently split -b 30000 --filter='lzdc >$FILE.lzd' a piece
    cat piece*.lzd | lzdcat | cmp - a
}

test_find() {
    mkdir tree
    for name in one 'two words' $'new\nline' $'\xff' -dash done.lzd; do
        echo text >"tree/$name"
    done
    expect 0 find tree -type f -exec lzdc {} +
    equal "$(find tree -type f -name '*.lzd' -printf x)" xxxxxx
    expect 1 find tree -type f -exec unlzdc {} +
    equal "$(find tree -type f -name '*.lzd')" tree/done.lzd
    equal "$(cat tree/* | uniq -c | xargs)" '6 text'
}

need_parallel() {
    parallel --version 2>/dev/null | grep '^GNU parallel' || skip "GNU parallel is not installed"
    export PARALLEL_HOME=$CASE
}

test_parallel_spreads_compression() {
    need_parallel
    sample 500000
    parallel --sshlogin : -k --pipepart -a a --block 100K --recend '' lzdc -T1 >a.lzd
    holds a.lzd a
    [ "$(lzdc -lv a.lzd | awk 'NR == 2 { print $1 }')" -ge 5 ]
}

test_parallel_spreads_reading() {
    need_parallel
    sample_archive 500000
    size=$(lzdc -lq a.lzd | awk '{ print $2 }')
    seq 0 $((128 << 10)) "$size" | parallel --sshlogin : -k 'lzdcat --range={}:128K a.lzd' >out
    cmp out original
}

run_cases "$@"
