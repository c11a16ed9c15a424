#!/bin/bash
# huge.sh - over 4 GiB through pipes in constant memory; run by make check-huge
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

PIECE=$((16 << 20))
PIECES=260 # 64 MiB past the 32-bit mark
KIB_PER_THREAD=$((48 << 10))
KIB_FOR_TWO_THREADS=$((640 << 10)) # lzdc plans to take only a quarter of its limit.

# piece NUMBER: they differ, so that an offset that wrapped around cannot pass.
piece() {
    printf '%015d\n' "$1"
    cat filler
}

huge_text() { for ((number = 0; number < PIECES; number++)); do piece "$number"; done; }

test_round_trip_list_and_ranges() {
    need_plain_build lzdc
    text $((PIECE - 16)) >filler
    for limit in $((3 * KIB_PER_THREAD)) "$KIB_FOR_TWO_THREADS"; do
        (
            ulimit -d "$limit"
            huge_text | lzdc -T2 | tee huge.lzd | unlzdc -T2
        ) | cmp - <(huge_text)
    done

    expect 0 lzdc -lq huge.lzd - < <(cat huge.lzd)
    equal "$(awk '{ print $2 }' "$OUT" | uniq)" $((PIECE * PIECES))

    across_the_mark=$(((1 << 32) - 100)):200
    cat <(tail -c 100 filler) <(printf '%015d\n' 256) <(head -c 84 filler) >expected
    lzdcat --range="$across_the_mark" huge.lzd | cmp - expected
    lzdcat --range="$across_the_mark" < <(cat huge.lzd) | cmp - expected
    lzdcat --range=-16M huge.lzd | cmp - <(piece $((PIECES - 1)))
    lzdcat --range=-16M < <(cat huge.lzd) | cmp - <(piece $((PIECES - 1)))
}

CASE_TIME_LIMIT=3600 run_cases "$@"
