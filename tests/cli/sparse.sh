#!/bin/bash
# sparse.sh - runs of zeros come back as holes
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

room_of() { echo $(($(stat -c '%b * %B' "$1"))); }

# Make "original", which starts and ends with a hole and has one inside, and its archive "a.lzd".
holey_archive() {
    truncate -s 3000001 original
    echo first | overwrite original 1000003
    echo second | overwrite original 2000000
    [ "$(room_of original)" -lt 300000 ] || skip "the file system has no holes"
    lzdc -1 <original >a.lzd
}

is_sparse_copy() {
    cmp "$1" original
    [ "$(room_of "$1")" -lt 300000 ]
}

test_holes_come_back_by_every_route() {
    holey_archive
    silently unlzdc -k a.lzd
    is_sparse_copy a
    for flag in -c --range=0 --recover; do
        lzdcat "$flag" a.lzd >out
        is_sparse_copy out
    done
    need gzip
    gzip -1 <original | unlzdc -o from-gzip
    is_sparse_copy from-gzip
}

test_no_sparse_writes_every_byte() {
    holey_archive
    silently unlzdc --no-sparse a.lzd
    cmp a original
    cp --sparse=never original full
    [ "$(room_of a)" -ge $(($(room_of full) / 2)) ]
}

test_pipes_appending_and_overwriting_get_their_zeros() {
    holey_archive
    holds a.lzd original
    echo old >out
    lzdcat a.lzd >>out
    cmp out <(echo old && cat original)
    text 100000 >out
    lzdcat a.lzd 1<>out
    cmp out original
}

test_next_writer_goes_on_after_a_final_hole() {
    holey_archive
    { lzdcat a.lzd a.lzd && echo end; } >out
    cmp out <(cat original original && echo end)
}

run_cases "$@"
