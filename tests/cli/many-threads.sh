#!/bin/bash
# many-threads.sh - small files that are worked on at once give what one thread gives
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# More names than threads look ahead, with some that draw a message.
make_tree() {
    mkdir -p tree/20-inner
    text 200000 >../text
    split -b 4000 -d ../text tree/
    split -b 30000 -d ../text tree/20-inner/
    touch tree/05-empty
    ln -s 06 tree/06-link
    ln tree/07 tree/07-twin
    gzip <tree/08 >tree/08-packed
}

# same_as_one_thread FLAG...: the same output, messages, status and tree, which then stays.
same_as_one_thread() {
    for threads in 1 4; do
        mkdir "../with-$threads"
        cp -a tree "../with-$threads"
        (cd "../with-$threads" && { lzdc -v --no-sync -T "$threads" "$@" || echo "$?"; } >said 2>&1)
    done
    diff -r --no-dereference ../with-1 ../with-4
    rm -r tree
    mv ../with-4/tree ../with-4/said .
    rm -r ../with-1 ../with-4
}

test_compressing_testing_and_restoring() {
    make_tree
    same_as_one_thread -c tree/[0-4]? tree/01 missing
    same_as_one_thread -rk -9 --protect tree
    flip_middle_bit tree/30.lzd
    same_as_one_thread -tr tree
    grep -q '30.lzd: damaged, but repairable' said
    same_as_one_thread -f tree/[1-4]?
    flip_middle_bit tree/31.lzd
    echo garbage >>tree/32.lzd
    same_as_one_thread -cdf tree/3?.lzd tree/01
    same_as_one_thread -dr tree
    grep -q '31.lzd: ' said
    [ ! -e tree/31 ]
    part ../text 160000 4000 | cmp - tree/40
}

test_converting() {
    make_tree
    gzip tree/[1-4]? tree/20-inner/*
    flip_middle_bit tree/31.gz
    same_as_one_thread -r --convert --rm tree
    grep -q 'converted 46 files' said
    lzdcat tree/20-inner/*.lzd | cmp - ../text
}

test_a_file_that_changes_before_its_turn_is_read_anew() {
    need_faults
    make_tree
    with_fault write 1 'sleep 0.2; printf NEW 1<>tree/12' lzdc -T4 --no-sync tree/1?
    equal "$(lzdcat tree/12.lzd | head -c 3)" NEW
}

test_the_time_of_last_access_is_kept() {
    need_faults
    make_tree
    touch -a -d @1000000 tree/1?
    with_fault write 1 'sleep 0.2' lzdc -T4 --no-sync tree/1?
    equal "$(stat -c %X tree/1?.lzd | sort -u)" 1000000
}

test_threads_start_unless_one_is_asked_for() {
    need_plain_build lzdc
    need_faults
    make_tree
    equal "$(threads_seen lzdc -c -T1 tree/1?)" 1
    equal "$(threads_seen lzdc -c -T3 tree/1?)" 3
    equal "$(threads_seen lzdc -c -T3 --memlimit=1M tree/1?)" 1
}

run_cases "$@"
