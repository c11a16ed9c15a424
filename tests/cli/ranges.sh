#!/bin/bash
# ranges.sh - --range on files and pipes
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

SIZE=300000

# range_is RANGE START LENGTH: on a file, a seekable standard input and a pipe.
range_is() {
    part original "$2" "$3" >expected
    expect 0 lzdcat --range="$1" a.lzd
    no_stderr
    cmp "$OUT" expected
    lzdcat --range="$1" <a.lzd | cmp - expected
    lzdcat --range="$1" < <(cat a.lzd) | cmp - expected
}

test_ranges_inside_and_across_blocks() {
    sample_archive "$SIZE"
    range_is 0:1 0 1
    range_is 65535:2 65535 2
    range_is 64K:64K 65536 65536
    range_is 1000:290000 1000 290000
    range_is 1k:1KiB 1024 1024
    range_is 5:0 5 0
}

test_range_without_length_goes_to_the_end() {
    sample_archive "$SIZE"
    range_is 200000 200000 "$SIZE"
    range_is 0: 0 "$SIZE"
}

test_range_that_passes_the_end_is_cut_short() {
    sample_archive "$SIZE"
    range_is 299990:1G 299990 10
    range_is "$SIZE:1" 0 0
    range_is 1G:1M 0 0
    range_is 18446744073709551615:18446744073709551615 0 0
    range_is 7:18446744073709551615 7 "$SIZE"
}

test_negative_start_counts_from_the_end() {
    sample_archive "$SIZE"
    range_is -1 $((SIZE - 1)) 1
    range_is -100K:10 $((SIZE - 102400)) 10
    range_is -70001: $((SIZE - 70001)) "$SIZE"
    range_is -1T:5 0 5
    range_is -0 0 0
}

test_range_across_joined_archives() {
    sample_archive 100000
    cat a.lzd <(lzdc </dev/null) <(lzdc -9 <original) <(head -c 999 /dev/zero) >joined
    mv joined a.lzd
    cat original original >twice
    mv twice original
    range_is 99990:20 99990 20
    range_is -100001:2 99999 2
}

test_range_never_replaces_the_archive() {
    sample_archive 3000
    expect 0 unlzdc --range=0:4 a.lzd
    stdout_is line
    silently lzdc --range=0:4 -o out a.lzd
    equal "$(cat out)" line
    files_are a.lzd original out
}

test_range_starts_where_standard_input_stands() {
    sample_archive 3000
    cat <(printf 12345) a.lzd >prefixed
    equal "$({ dd bs=5 count=1 status=none >/dev/null && lzdcat --range=0:4; } <prefixed)" line
}

test_range_needs_only_its_own_blocks() {
    sample_archive "$SIZE"
    flip_middle_bit a.lzd
    lzdcat --range=-100 a.lzd | cmp - <(tail -c 100 original)
    lzdcat --range=0:100 a.lzd | cmp - <(head -c 100 original)
    complains 1 'damaged.*--recover' lzdcat --range=1 a.lzd
}

test_missing_or_damaged_index_is_rebuilt_with_a_warning() {
    sample_archive "$SIZE"
    head -c -30 a.lzd >cut.lzd
    flip_bit a.lzd $(($(size_of a.lzd) - 3))
    for archive in cut.lzd a.lzd; do
        complains 2 index lzdcat --range=200000:100 "$archive"
        cmp "$OUT" <(part original 200000 100)
    done
}

test_sound_blocks_are_served_after_a_byte_is_removed_or_inserted() {
    sample_archive "$SIZE"
    part original 250000 100 >expected
    cat <(head -c 5000 a.lzd) <(tail -c +5002 a.lzd) >shorter.lzd
    cat <(head -c 5000 a.lzd) <(tail -c +5000 a.lzd) >longer.lzd
    for archive in shorter.lzd longer.lzd; do
        for flags in --range=250000:100 '--recover --range='{250000,-50000}:100; do
            # shellcheck disable=SC2086 # several flags
            complains 2 damage lzdcat $flags "$archive"
            cmp "$OUT" expected
            # shellcheck disable=SC2086
            complains 2 damage lzdcat $flags < <(cat "$archive")
            cmp "$OUT" expected
        done
        for flag in -l -lv; do
            complains 2 damage lzdc "$flag" "$archive"
            stdout_has " $SIZE "
        done
    done
}

test_range_past_a_lost_end_is_an_error_and_one_from_there_a_warning() {
    sample_archive "$SIZE"
    head -c $(($(size_of a.lzd) / 2)) a.lzd >cut.lzd
    complains 1 truncated lzdcat --range=250000:10 cut.lzd
    no_stdout
    complains 1 truncated lzdcat --range=250000:10 < <(cat cut.lzd)
    no_stdout
    complains 1 truncated lzdcat cut.lzd
    tail -c 10 "$OUT" >last
    complains 2 truncated lzdcat --range=-10 cut.lzd
    cmp "$OUT" last
    complains 2 truncated lzdcat --range=-10 < <(cat cut.lzd)
    cmp "$OUT" last
}

test_range_from_the_end_warns_of_trailing_garbage() {
    sample_archive 3000
    echo garbage >>a.lzd
    complains 2 trailing lzdcat --range=-10:5 a.lzd
    cmp "$OUT" <(part original 2990 5)
    complains 2 trailing lzdcat --range=-10:5 < <(cat a.lzd)
    cmp "$OUT" <(part original 2990 5)
}

test_range_of_a_plain_file_needs_force() {
    sample 3000
    complains 1 'not an lzd archive' lzdcat --range=0:4 a
    lzdcat -f --range=10:20 a | cmp - <(part a 10 20)
    lzdcat -f --range=-20 a | cmp - <(tail -c 20 a)
}

test_range_ends_without_waiting_for_the_pipe() {
    sample_archive 3000
    feed input
    cat a.lzd >&7
    equal "$(timeout 60 lzdcat --range=0:4 <input)" line
}

run_cases "$@"
