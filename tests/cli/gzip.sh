#!/bin/bash
# gzip.sh - reading gzip's format, and --convert
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# sample_gzip SIZE: make the file "original", and "a.gz" from it.
sample_gzip() {
    need gzip
    text "$1" >original
    gzip -1 <original >a.gz
}

attributes() { stat -c '%a %u %g %y' "$1"; }

# ---- Reading ----

test_restoring_goes_by_content_and_names_by_the_suffix() {
    sample_gzip 3000
    cp original stored-name
    gzip -N -c stored-name >b.tgz
    rm stored-name
    cp a.gz c.lzd
    lzdc <original >d.GZ
    silently unlzdc -N a b.tgz c.lzd d.GZ
    files_are a b.tar c d original
    for name in a b.tar c d; do cmp "$name" original; done
}

test_every_reader_takes_it() {
    sample_gzip 300000
    holds a.gz original
    lzdcat -f < <(cat a.gz) | cmp - original
    silently lzdc -t a.gz
    lzdcat --range=270000:10 a.gz | cmp - <(part original 270000 10)
    lzdcat --range=-10 a.gz | cmp - <(tail -c 10 original)
    cat a.gz a.gz >joined.tgz
    expect 0 lzdc -lv joined.tgz
    stdout_has "^ +2 .* deflate +$(size_of joined.tgz) +600000 .* joined.tar$"
    complains 1 'is gzip data' lzdcat --recover a.gz
}

test_input_may_arrive_byte_by_byte() {
    sample_gzip 300
    cat a.gz a.gz | with_fault read 0 short unlzdc | cmp - <(cat original original)
}

test_tar_reads_it() {
    need tar gzip
    sample 3000
    tar -czf a.tgz a
    tar -I lzdc -xOf a.tgz | cmp - original
}

test_what_follows_a_member_is_treated_as_by_gzip() {
    sample_gzip 3000
    for ending in '' '\0' '\0\0\0\0\0' 'garbage' '\0\0x' '\x1f' '\x1fx' '\x1f\x8b'; do
        cat a.gz <(gzip </dev/null) a.gz <(printf '%b' "$ending") >b.gz
        for flags in -dc -dcf; do
            status=0
            gzip "$flags" b.gz >expected 2>/dev/null || status=$?
            expect "$status" lzdc "$flags" b.gz
            cmp "$OUT" expected
        done
    done
}

test_trailing_garbage_keeps_the_input() {
    sample_gzip 3000
    echo garbage | cat a.gz - | tee b.gz >c.gz
    complains 2 'trailing garbage' unlzdc b.gz
    cmp b original
    complains 1 'trailing garbage' lzdc --convert c.gz
    files_are a.gz b b.gz c.gz original
}

test_damage_leaves_no_output_and_keeps_the_input() {
    sample_gzip 3000
    size=$(size_of a.gz)
    head -c -1 a.gz >cut.gz
    tee crc.gz length.gz <a.gz >data.gz
    flip_bit crc.gz $((size - 8))
    flip_bit length.gz $((size - 1))
    flip_middle_bit data.gz
    for flag in -d -t --convert --range=0:1; do
        complains 1 'cut.gz: truncated' lzdc "$flag" cut.gz
        for name in crc data length; do complains 1 "$name.gz: damaged" lzdc "$flag" "$name.gz"; done
    done
    files_are a.gz crc.gz cut.gz data.gz length.gz original
}

# ---- Converting ----

test_convert_gives_what_compressing_gives_and_keeps_the_attributes() {
    sample_gzip 300000
    chmod 640 a.gz
    ((EUID != 0)) || chown 1234:5678 a.gz || true
    touch -d '2001-02-03 04:05:06.123456789' a.gz
    before=$(attributes a.gz)
    complains 0 'converted 1 file from [0-9.]+ KiB to [0-9.]+ KiB: saved [0-9.]+ KiB' \
        lzdc --convert -3 -B64K -T2 a.gz
    lzdc -3 -B64K <original | cmp - a.lzd
    equal "$(attributes a.lzd)" "$before"
    files_are a.lzd original
}

test_convert_walks_a_tree() {
    sample_gzip 3000
    mkdir -p tree/deep
    cat a.gz a.gz >tree/deep/b.tgz
    gzip </dev/null >tree/empty.gz
    cp original tree
    complains 0 'converted 2 files' lzdc --convert -r tree
    silently lzdc --convert -kq a.gz
    files_are a.gz a.lzd original tree tree/deep tree/deep/b.tar.lzd tree/empty.lzd tree/original
    holds tree/deep/b.tar.lzd <(cat original original)
    holds tree/empty.lzd /dev/null
    lzdc --convert <a.gz | cmp - a.lzd
}

test_convert_refuses_other_files() {
    sample_gzip 3000
    cp original plain.gz
    echo old >a.lzd
    complains 1 'plain.gz: is not gzip data' lzdc --convert plain.gz
    complains 2 'original: unknown suffix' lzdc --convert original
    complains 2 'a.lzd: already exists' lzdc --convert a.gz
    files_are a.gz a.lzd original plain.gz
}

test_convert_keeps_the_input_unless_the_archive_reads_back() {
    sample_gzip 3000
    echo other | lzdc >../other.lzd
    # The first two reads are of a.gz.
    for action in EIO 'truncate -s -9 .lzdc-*' 'cp ../other.lzd .lzdc-*'; do
        complains 1 'read (it )?back' with_fault read 3 "$action" lzdc --convert a.gz
        files_are a.gz original
    done
}

run_cases "$@"
