#!/bin/bash
# recovery.sh - --recover
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

BLOCK=65536
SIZE=$((5 * BLOCK))

# only_reported_bytes_are_lost FILE MOST: it is the original with zeros just where $ERR says.
only_reported_bytes_are_lost() {
    local first last lost=0
    cp original expected
    while IFS=- read -r first last; do
        head -c $((last - first + 1)) /dev/zero | overwrite expected "$first"
        lost=$((lost + last - first + 1))
    done < <(sed -n 's/.*lost bytes \([0-9]*-[0-9]*\) .*/\1/p' "$ERR")
    cmp "$1" expected
    [ "$lost" -gt 0 ]
    [ "$lost" -le "$2" ]
}

test_sound_archive_is_restored_and_kept() {
    sample_archive "$SIZE"
    silently unlzdc --recover a.lzd
    cmp a original
    files_are a a.lzd original
    lzdc </dev/null >empty.lzd
    silently lzdcat --recover empty.lzd
}

test_flipped_bit_costs_one_block() {
    sample_archive "$SIZE"
    flip_middle_bit a.lzd
    expect 2 unlzdc --recover a.lzd
    only_reported_bytes_are_lost a "$BLOCK"
    [ -e a.lzd ]
}

test_zeroed_sectors_on_a_pipe() {
    sample_archive "$SIZE"
    head -c 4096 /dev/zero | overwrite a.lzd 4096
    head -c 512 /dev/zero | overwrite a.lzd $(($(size_of a.lzd) * 7 / 10))
    expect 2 unlzdc --recover < <(cat a.lzd)
    only_reported_bytes_are_lost "$OUT" $((2 * BLOCK))
}

test_inserted_and_missing_bytes() {
    sample_archive "$SIZE"
    middle=$(($(size_of a.lzd) / 2))
    cat <(head -c "$middle" a.lzd) <(echo inserted) <(tail -c +$((middle + 1)) a.lzd) >longer.lzd
    cat <(head -c "$middle" a.lzd) <(tail -c +$((middle + 100)) a.lzd) >shorter.lzd
    for archive in longer.lzd shorter.lzd; do
        expect 2 lzdcat --recover "$archive"
        only_reported_bytes_are_lost "$OUT" "$BLOCK"
    done
}

test_repeated_stretch_gives_the_original() {
    sample_archive "$SIZE"
    fifth=$(($(size_of a.lzd) / 5))
    cat <(head -c $((4 * fifth)) a.lzd) <(tail -c +"$fifth" a.lzd) >repeated.lzd
    expect 0 lzdcat --recover repeated.lzd
    cmp "$OUT" original
}

test_swapped_stretches_go_to_their_offsets_where_the_output_can_seek() {
    sample_archive $((10 * BLOCK))
    tenth=$(($(size_of a.lzd) / 10))
    for stretch in 0:3 9:8 3:6 17:9; do
        part a.lzd $((${stretch%:*} * tenth / 2)) $((${stretch#*:} * tenth / 2))
    done >swapped.lzd
    { echo before && not lzdcat --recover swapped.lzd 2>"$ERR"; } >out
    tail -c +8 out >saved
    only_reported_bytes_are_lost saved $((3 * BLOCK))
    lzdcat --recover swapped.lzd 2>"$ERR" | cat >piped || true
    only_reported_bytes_are_lost piped $((6 * BLOCK))
}

test_range_of_a_sound_and_of_a_lost_block() {
    sample_archive "$SIZE"
    silently lzdcat --recover --range=5:0 a.lzd
    silently lzdcat --recover --range=1G a.lzd
    flip_bit a.lzd 1000
    complains 2 'lost bytes' lzdcat --recover --range=$((BLOCK - 10)):20 a.lzd
    cmp "$OUT" <(head -c 10 /dev/zero && part original "$BLOCK" 10)
}

test_lost_header() {
    sample_archive "$SIZE"
    tail -c +1000 a.lzd >headless.lzd
    complains 1 --recover lzdcat headless.lzd
    expect 2 lzdcat --recover headless.lzd
    only_reported_bytes_are_lost "$OUT" "$BLOCK"
}

test_lost_end() {
    sample_archive "$SIZE"
    head -c $(($(size_of a.lzd) / 2)) a.lzd >cut.lzd
    complains 2 "unknown number of bytes from byte $((2 * BLOCK))" lzdcat --recover cut.lzd
    cmp "$OUT" <(head -c $((2 * BLOCK)) original)
}

test_nothing_saved_is_an_error_and_leaves_no_output() {
    sample_archive 3000
    flip_middle_bit a.lzd
    cp original plain.lzd
    touch empty.lzd
    echo old >a
    for archive in a.lzd plain.lzd empty.lzd; do
        complains 1 'nothing could be saved' unlzdc -f --recover "$archive"
    done
    equal "$(cat a)" old
    files_are a a.lzd empty.lzd original plain.lzd
}

test_recovery_can_only_report() {
    sample_archive "$SIZE"
    flip_middle_bit a.lzd
    complains 2 'lost bytes' lzdc -t --recover a.lzd
    no_stdout
    expect 2 lzdc -tq --recover a.lzd
    no_stderr
    files_are a.lzd original
}

test_archive_inside_the_archive_is_not_mistaken_for_it() {
    head -c 200000 /dev/urandom | lzdc -B64K >inner.lzd
    cat inner.lzd <(text 200000) >original
    lzdc -B128K <original >a.lzd
    flip_bit a.lzd 1000
    expect 2 lzdcat --recover a.lzd
    only_reported_bytes_are_lost "$OUT" $((2 * BLOCK))
}

test_tar_goes_on_after_the_hole() {
    need tar
    sample 20000
    for name in {10..29}; do cp a "$name"; done
    tar -cf - {10..29} | lzdc -B64K >backup.lzd
    rm {10..29}
    flip_middle_bit backup.lzd
    expect 2 lzdcat --recover backup.lzd
    tar -xif "$OUT" || true
    cmp 10 a
    cmp 29 a
}

run_cases "$@"
