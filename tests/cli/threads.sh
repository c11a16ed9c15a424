#!/bin/bash
# threads.sh - threads, block sizes and memory limits
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_bytes_are_the_same_for_any_number_of_threads() {
    sample_archive 500000
    for threads in 0 1 2 5 1000; do
        lzdc -B64K -T "$threads" <original | cmp - a.lzd
        lzdc -d --threads="$threads" < <(cat a.lzd) | cmp - original
    done
}

test_threads_start_only_when_they_are_of_use() {
    need_plain_build lzdc
    need taskset
    need_faults
    [ -d /proc/self/task ] || skip "there is no /proc"
    sample 1000000
    equal "$(threads_seen lzdc -c -T1 -B64K a)" 1
    equal "$(threads_seen lzdc -c -T4 a)" 1
    [ "$(threads_seen lzdc -c -T4 -B64K a)" -gt 1 ]
    first_core=$(taskset -cp $$ | sed 's/.*: \([0-9]*\).*/\1/')
    equal "$(threads_seen taskset -c "$first_core" lzdc -c -B64K a)" 1
    equal "$(threads_seen lzdc -c -T4 --memlimit=1K -B64K a)" 1
}

test_block_size() {
    sample 200000
    for size_and_blocks in 64K:4 65536:4 100000:2 1M:1 256M:1; do
        lzdc --block-size="${size_and_blocks%:*}" <a >a.lzd
        holds a.lzd a
        equal "$(lzdc -lv a.lzd | awk 'NR == 2 { print $2 }')" "${size_and_blocks#*:}"
    done
}

test_memory_limit_names_the_size_that_is_needed() {
    sample 300000
    lzdc -B16M a
    for flag in -k --range=5:5 --recover; do
        complains 1 'needs [0-9]+ MiB.*--memlimit=[0-9]+M' unlzdc --memlimit=1M "$flag" a.lzd
        files_are a.lzd original
    done
    advised=$(grep -o -e '--memlimit=[0-9]*M' "$ERR")
    lzdcat --recover "$advised" a.lzd | cmp - original
}

# on_small_machine COMMAND...: it is told that the machine has 16 MiB of memory and no swap.
on_small_machine() {
    printf 'MemTotal: 16384 kB\nSwapTotal: 0 kB\n' >"$CASE/meminfo"
    # shellcheck disable=SC2016 # for the inner shell
    local private=(unshare --map-root-user --mount
        sh -c 'mount --bind "$0" /proc/meminfo && exec "$@"' "$CASE/meminfo")
    "${private[@]}" true 2>/dev/null || skip "there are no namespaces"
    "${private[@]}" "$@"
}

test_only_what_the_machine_cannot_hold_is_refused() {
    sample 100000
    lzdc -1 -B256M <a >short.lzd
    head -c 20M /dev/zero | lzdc -1 -B256M >long.lzd
    on_small_machine lzdcat short.lzd short.lzd | cmp - <(cat a a)
    for flag in -k --range=19M:5 --recover; do
        complains 1 'needs [0-9]+ MiB.* has 16.0 MiB' on_small_machine unlzdc "$flag" long.lzd
    done
    files_are a long.lzd original short.lzd
    silently on_small_machine lzdc -t --memlimit=8G long.lzd
}

test_small_address_space_gives_the_same_bytes_or_a_message() {
    need_plain_build lzdc
    sample 3000000
    lzdc -B1M <a >expected
    succeeded=0 refused=0
    for kibibytes in 5000 8000 12000 20000 40000 80000; do
        limit="ulimit -v $kibibytes"
        in_shell "$limit; lzdc -V" >/dev/null 2>&1 || continue
        if in_shell "$limit; lzdc -B1M -T8 a" 2>log; then
            cmp a.lzd expected
            in_shell "$limit; unlzdc -T8 a.lzd"
            succeeded=$((succeeded + 1))
        else
            grep -q 'out of memory' log
            refused=$((refused + 1))
        fi
        cmp a original
        files_are a expected log original
    done
    [ "$succeeded" -gt 0 ]
    [ "$refused" -gt 0 ]
}

run_cases "$@"
