#!/bin/bash
# formats.sh - the one reader, through every command: formats, members, layers and what is not read
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

SUFFIXES=(lzd gz xz lzma lz zst bz2 lz4)

# pack SUFFIX: standard input in that format.
pack() {
    case $1 in
    lzd) lzdc ;;
    gz) gzip ;;
    xz) xz -0 ;;
    lzma) xz -0 --format=lzma ;;
    lz) lzip -0 ;;
    zst) zstd -q ;;
    bz2) bzip2 -1 ;;
    lz4) lz4 -q -B4 ;;
    esac
}

# members: make "original", and a.SUFFIX of it in each format.
members() {
    need gzip xz lzip zstd bzip2 lz4
    seq 1000 >original
    for suffix in "${SUFFIXES[@]}"; do pack "$suffix" <original >"a.$suffix"; done
}

zeros() { head -c "$1" /dev/zero; }

# all_find COUNT FILE: the searchers count so many lines "1000", in the file and from a pipe.
all_find() {
    expect 0 lzdgrep -cx 1000 "$2"
    stdout_is "$1"
    no_stderr
    expect 0 lzdgrep -c '' < <(cat "$2")
    stdout_is $(($1 * 1000))
    expect 0 lzdfind -c -e 1000 "$2"
    stdout_is $'1\t'"$1"
}

# all_refuse PATTERN FILE
all_refuse() {
    complains 2 "$2: .*($1)" lzdgrep -c absent "$2"
    complains 2 "$2: .*($1)" lzdfind -e absent "$2"
    not lzdc --all-layers -t "$2"
}

test_every_command_reads_every_format() {
    members
    for suffix in "${SUFFIXES[@]}"; do
        all_find 1 "a.$suffix"
        silently lzdc -t "a.$suffix"
        lzdcat --range=100:10 "a.$suffix" | cmp - <(part original 100 10)
        with_fault read 0 short unlzdc <"a.$suffix" | cmp - original
        silently unlzdc "a.$suffix"
        cmp a original
        rm a
    done
}

test_any_member_may_follow_any_other() {
    members
    for first in "${SUFFIXES[@]}"; do
        for second in "${SUFFIXES[@]}"; do cat "a.$first" "a.$second"; done
    done >joined
    for _ in {1..128}; do cat original; done >expected
    all_find 128 joined
    for flag in -c -cf; do
        unlzdc "$flag" joined | cmp - expected
        with_fault read 0 short unlzdc "$flag" <joined | cmp - expected
    done
    lzdcat --range=3000:9000 joined | cmp - <(part expected 3000 9000)
    lzdcat --range=300000:9000 joined | cmp - <(part expected 300000 9000)
    lzdcat --range=-10 joined | cmp - <(tail -c 10 expected)
    expect 0 lzdc -l joined
    stdout_has " $(size_of expected) "
}

test_a_long_member_may_follow_a_protected_archive() {
    need gzip
    sample 3000000
    lzdc --protect -B64K <original >joined || skip 'there is no parity in this build'
    gzip -1 <original >>joined
    for flag in -T1 -T2 -f; do
        lzdcat "$flag" < <(cat joined) | cmp - <(cat original original)
    done
}

test_a_member_that_follows_frames_does_not_wait_for_more() {
    need gzip
    feed endless
    { echo one | lzdc && echo two | gzip; } >&7
    silently timeout 60 lzdgrep -q two <endless
}

test_rarer_forms_are_read() {
    members
    printf '\x5a\x2a\x4d\x18\2\0\0\0hi' | cat - a.zst >skippable
    zstd -q --long=31 < <(cat original) >long
    lz4 -q -l <original >legacy
    xz --format=lzma --lzma1=lc=1,dict=5000 <original >odd.lzma
    for name in skippable long legacy odd.lzma; do
        expect 0 lzdgrep -c '' "$name"
        stdout_is 1000
    done
    cat legacy legacy a.zst >joined
    all_find 3 joined
    need compress
    seq 300000 | compress >b.Z
    lzdcat b.Z | cmp - <(seq 300000)
    silently lzdgrep -q 1 b.Z
    complains 1 'needs gzip' env PATH=nowhere "$LZD_BUILD/lzdcat" b.Z
}

test_a_search_drops_the_padding_of_compress_and_keeps_its_text() {
    need compress gzip
    seq 1000 | compress | cat - <(zeros 300000) >padded.Z
    all_find 1 padded.Z
    lzdcat padded.Z | cmp - <(gzip -dc padded.Z)
    cat <(zeros 400000) <(seq 1000) <(zeros 400000) >original
    compress -c original | lzdc --all-layers | cmp - original
}

test_parity_tells_an_archive_that_has_lost_its_start_and_its_name() {
    seq 1000 | lzdc --protect >wiped || skip 'there is no parity in this build'
    zeros 16 | overwrite wiped 0
    expect 0 lzdgrep -c '' <wiped
    stdout_is 1000
    cat <(zeros 512) <(echo plain) >image
    silently lzdgrep -q plain image
}

test_a_member_with_a_broken_magic_number_is_not_restored_by_half() {
    members
    for suffix in xz lz zst bz2 lz4; do
        cat "a.$suffix" <(tail -c +2 "a.$suffix") >"half.$suffix"
        complains 1 'trailing garbage' unlzdc -q "half.$suffix"
        not test -e half
    done
}

test_searching_takes_off_every_layer_and_restoring_one() {
    members
    pack xz <a.gz | lzdc >b.gz.xz.lzd
    all_find 1 b.gz.xz.lzd
    lzdc --all-layers b.gz.xz.lzd original | cmp - <(cat original original)
    lzdc -c a.gz | lzdcat | cmp - a.gz
    cp original deep
    for _ in {1..8}; do lzdc <deep >next && mv next deep; done
    all_find 1 deep
    lzdc deep
    all_refuse 'more than 8 layers' deep.lzd
    head -c -1 a.gz | lzdc >cut.lzd
    all_refuse 'truncated.*inner gzip' cut.lzd
    tail -c +2 a.gz | lzdc >headless.gz.lzd
    all_refuse 'not gzip data' headless.gz.lzd
}

test_padding_is_no_text() {
    members
    for suffix in "${SUFFIXES[@]}"; do
        cat "a.$suffix" <(zeros 10000) "a.$suffix" <(zeros 3) >padded
        all_find 2 padded
    done
    cat a.lzd <(zeros 100) >padded
    lzdcat -f padded | cmp - <(cat original <(zeros 100))
}

test_what_follows_an_archive_is_no_text() {
    members
    for suffix in "${SUFFIXES[@]}"; do
        cat "a.$suffix" <(echo absent) >longer
        all_refuse 'trailing garbage' longer
        lzdcat -f longer | cmp - <(cat original <(echo absent))
        cat "a.$suffix" <(head -c 1 "a.$suffix") >short
        all_refuse truncated short
        cat "a.$suffix" "a.$suffix" >flipped
        flip_bit flipped $(($(size_of "a.$suffix") + 1))
        all_refuse 'trailing garbage|damaged' flipped
    done
}

test_what_stands_under_an_archives_name_is_no_text() {
    members
    for suffix in "${SUFFIXES[@]}" br; do
        cat <(zeros 512) <(echo absent) >"b.$suffix"
        all_refuse 'not|truncated|damaged' "b.$suffix"
        : >"empty.$suffix"
        all_refuse 'truncated|not read' "empty.$suffix"
    done
    printf 'PK\3\4absent' >zipped.gz
    all_refuse 'is zip data' zipped.gz
    cp zipped.gz b.zip
    complains 1 'is zip data' unlzdc -q b.zip
    printf 'x\x9cabsent' >deflated
    all_refuse 'is zlib data' deflated
    cp original axis_z
    all_find 1 axis_z
}

test_a_broken_magic_number_is_known_however_slowly_it_comes() {
    sample_archive 1000
    flip_bit a.lzd 3
    complains 2 'broken magic' lzdgrep absent < <(head -c 5 a.lzd && sleep 0.2 && tail -c +6 a.lzd)
}

test_a_zstd_frame_must_hold_its_stated_size() {
    local header='\x28\xb5\x2f\xfd\x80\x50' megabyte='\0\0\x10\0' last_empty_block='\1\0\0'
    printf %b "$header$megabyte$last_empty_block" >short.zst
    all_refuse damaged short.zst
}

test_a_line_is_not_found_before_its_check() {
    need gzip
    sample 3000000
    gzip -1 <original >a.gz
    flip_bit a.gz $(($(size_of a.gz) - 6))
    lzdc <a.gz >a.gz.lzd
    for flag in -q -l -m1; do
        complains 2 damaged lzdgrep "$flag" line a.gz
        complains 2 damaged lzdgrep "$flag" line a.gz.lzd
        complains 2 damaged lzdgrep "$flag" line < <(cat a.gz)
    done
}

test_a_test_of_a_tree_knows_all_suffixes() {
    members
    for name in b.z b-gz b-z b_z b.taz b.txz b.tzst b.tbz2 b.br; do
        mkdir tree
        head -c -1 a.gz >"tree/$name"
        complains 1 "tree/$name: " lzdc -tr tree
        rm -r tree
    done
}

test_the_memory_limit_holds_for_every_format() {
    members
    for suffix in xz lzma lz zst bz2 lz4; do
        seq 100000 | pack "$suffix" >packed
        complains 1 'needs [0-9]+ MiB.*over the limit' lzdcat --memlimit=60K packed
        silently lzdc -t --memlimit=10M packed
    done
    zeros 30M | lzdc -1 -B64K >long.lzd
    complains 1 'needs 20 MiB' lzdcat --memlimit=10M --range=-20M < <(cat long.lzd)
    lzdcat --memlimit=10M --range=-20M < <(cat a.gz) | cmp - original
}

# ---- Converting ----

test_convert_takes_every_format_and_counts_what_it_passes_over() {
    members
    mkdir tree
    for suffix in "${SUFFIXES[@]}"; do cp "a.$suffix" "tree/$suffix.$suffix"; done
    cp a.xz tree/b.txz
    cp a.xz tree/nameless
    cp original tree
    echo PK >tree/c.zip
    head -c -1 a.zst >tree/cut.zst
    complains 1 'converted 8 files' lzdc --convert -r tree
    stderr_has "passed over 5 files: 1 in lzd's format already, 1 not compressed, 1 compressed but \
without a known suffix, 1 in a format that is not read, 1 for the reasons above"
    for name in "${SUFFIXES[@]}" b.tar; do cmp "tree/$name.lzd" a.lzd; done
}

test_convert_rewrites_an_archive_and_keeps_what_was_not_named() {
    sample 200000
    lzdc --protect=5 --long=1M <original >a.lzd || skip 'there is no parity in this build'
    lzdc -1 <original >>a.lzd
    cat original original >text
    chmod 640 a.lzd
    touch -d 2001-02-03 a.lzd
    before=$(stat -c '%a %y' a.lzd)
    complains 0 'converted 1 file' lzdc --convert -9 a.lzd
    lzdc -9 --protect=5 --long=1M <text | cmp - a.lzd
    equal "$(stat -c '%a %y' a.lzd)" "$before"
    flip_middle_bit a.lzd
    complains 2 healed lzdc --convert --protect=2 a.lzd
    lzdc -9 --protect=2 --long=1M <text | cmp - a.lzd
    complains 1 'would be replaced' lzdc --convert -k a.lzd
    files_are a a.lzd original text
}

test_convert_keeps_short_blocks() {
    sample 600000
    sizes=(64K 512K 6M 128K)
    for size in "${sizes[@]}"; do lzdc -1 "-B$size" <original >"$size.lzd"; done
    silently lzdc -q --convert -3 "${sizes[@]/%/.lzd}"
    for size in 64K 512K 128K; do lzdc -3 "-B$size" <original | cmp - "$size.lzd"; done
    lzdc -3 <original | cmp - 6M.lzd
}

test_convert_leaves_a_damaged_archive_alone() {
    sample_archive 200000
    head -c -9 a.lzd >cut.lzd
    cat a.lzd original >more.lzd
    flip_middle_bit a.lzd
    before=$(cksum ./*)
    for name in a cut more; do complains 1 'passed over 1 file' lzdc --convert -3 "$name.lzd"; done
    equal "$(cksum ./*)" "$before"
    files_are a.lzd cut.lzd more.lzd original
}

test_a_walk_rewrites_archives_only_for_a_flag() {
    sample_archive 200000
    cp a.lzd ../before
    complains 0 "1 in lzd's format" lzdc --convert -r .
    cmp a.lzd ../before
    complains 0 'converted 1 file' lzdc --convert -r -2 .
    lzdc -2 -B64K <original | cmp - a.lzd
}

test_a_walk_says_when_it_packs_what_is_packed() {
    need gzip
    echo text | gzip >a.gz
    printf 'PK\3\4' >b.zip
    complains 0 'a.gz: is gzip data already.*--convert packs' lzdc -r .
    stderr_has 'b.zip: is zip data already'
    files_are a.gz.lzd b.zip.lzd
}

test_a_name_may_lack_any_suffix_that_gzip_tries() {
    need gzip
    for suffix in .gz .z -z .Z; do
        echo "text$suffix" | gzip >"a$suffix"
        expect 0 lzdcat a
        stdout_is "text$suffix"
        rm "a$suffix"
    done
}

run_cases "$@"
