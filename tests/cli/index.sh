#!/bin/bash
# index.sh - --index, --lines, --members and --member, against head, tail and tar
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# every_kind FILE: archives of it that are indexed, plain, joined and foreign.
every_kind() {
    lzdc -B64K --index <"$1" >indexed.lzd
    lzdc -B64K <"$1" >plain.lzd
    { head -c 70001 "$1" | lzdc --index && tail -c +70002 "$1" | lzdc --index; } >joined.lzd
    { head -c 70001 "$1" | lzdc --index && tail -c +70002 "$1" | gzip; } >mixed.lzd
    ARCHIVES=(indexed.lzd plain.lzd joined.lzd mixed.lzd)
}

# both_ways ARCHIVE FLAG...: from the file and from a pipe, the output is the file "expected".
both_ways() {
    expect 0 lzdcat "${@:2}" "$1"
    no_stderr
    cmp "$OUT" expected || fail "$*"
    lzdcat "${@:2}" < <(cat "$1") | cmp - expected || fail "$* on a pipe"
}

# note_at FILE SUBJECT [NTH]
note_at() { LC_ALL=C grep -a -b -o "LZD$2" "$1" | sed -n "${3-1}s/:.*//p"; }

make_tree() {
    LONG=$(printf 'long-name-%.0s' {1..9})
    mkdir -p tree/etc/deep "tree/$LONG/$LONG" tree/etcetera
    text 200000 >tree/big
    echo fstab >tree/etc/fstab
    echo other >tree/etcetera/other
    echo deep >"tree/$LONG/$LONG/file"
    echo odd >tree/etc/deep/$'é \\ \t \n \xff \x01'
    ln tree/big tree/etc/link
    ln -s fstab tree/etc/symbolic
    for hole in {1..30}; do echo data | overwrite tree/sparse $((hole << 16)); done
}

test_lines_are_those_of_head_and_tail() {
    text 200000 >original
    every_kind original
    for archive in "${ARCHIVES[@]}"; do
        for first in 1 1200 9999; do
            sed -n "$first,$((first + 2))p" original >expected
            both_ways "$archive" --lines="$first":3
        done
        for count in 0 1 2000 9999; do
            tail -n "$count" original >expected
            both_ways "$archive" --lines=-"$count"
        done
        tail -n +3000 original >expected
        both_ways "$archive" --lines=3000
        tail -n 20 original | sed -n 1,2p >expected
        both_ways "$archive" --lines=-20:2
    done
}

test_empty_lines_and_an_empty_text() {
    for content in '' '\n' '\n\na\n\n' 'a'; do
        printf '%b' "$content" | tee original | lzdc --index >a.lzd
        for count in 1 3 4 5; do
            tail -n "$count" original >expected
            both_ways a.lzd --lines=-"$count"
        done
    done
}

test_lines_stop_an_endless_stream_and_follow_a_live_one() {
    equal "$(lzdcat --lines=5:2 < <(yes | lzdc -1 2>/dev/null))" $'y\ny'
    feed pipe
    lzdc --index --flush=line <pipe >live.lzd 7>&- &
    seq 5 >&7
    eventually in_shell '(lzdcat live.lzd 2>/dev/null || true) | grep -q 5'
    lzdcat --follow --lines=-2 live.lzd >followed 7>&- &
    eventually grep -q 5 followed
    echo 6 >&7
    end_feed
    wait
    equal "$(xargs <followed)" '4 5 6'
    silently lzdc -t live.lzd
}

test_flags_that_make_no_sense_are_refused() {
    complains 1 'counted from 1' lzdcat --lines=0:3
    complains 1 'cannot be used with --range' lzdcat --lines=1 --range=1
    complains 1 'cannot be used with --members' lzdcat --member=a --members
    sample_archive 1000
    complains 1 'holds no tar' lzdc --members a.lzd
    complains 1 'holds no tar' lzdc --members < <(yes | lzdc -1 2>/dev/null)
}

test_members_are_listed_as_by_tar() {
    make_tree
    for format in gnu oldgnu 'pax --sparse-version=0.0' 'pax --sparse-version=0.1' \
        'pax --pax-option=comment=global' ustar v7; do
        # shellcheck disable=SC2086 # a format and its flags
        case $format in
        ustar) tar --format=ustar -cf a.tar -C tree . ;;
        v7) tar --format=v7 -cf a.tar -C tree big etc ;;
        *) tar -S --format=$format -cf a.tar -C tree . ;;
        esac
        every_kind a.tar
        for locale in C C.UTF-8; do
            LC_ALL=$locale tar -tf a.tar >expected
            for archive in "${ARCHIVES[@]}"; do LC_ALL=$locale both_ways "$archive" --members; done
        done
    done
}

test_a_member_or_a_folder_comes_out_as_a_tar() {
    make_tree
    tar -S --format=pax --no-recursion -cf a.tar -C tree ./big ./etcetera/other ./etc/fstab \
        ./sparse ./etc/link ./etc/symbolic "./$LONG/$LONG/file"
    every_kind a.tar
    for archive in "${ARCHIVES[@]}"; do
        rm -rf out && mkdir out
        lzdcat --member=etc --member=/sparse --member="$LONG/" "$archive" | tar -x -C out
        equal "$(cd out && echo * etc/*)" "big etc $LONG sparse etc/fstab etc/link etc/symbolic"
        [ out/big -ef out/etc/link ]
        for name in big etc/fstab sparse "$LONG/$LONG/file"; do cmp "out/$name" "tree/$name"; done
        complains 1 'has no member et$' lzdcat --member=et "$archive"
        no_stdout
    done
    complains 1 'left out ./etc/link.*add --member=./big' lzdcat --member=etc < <(cat indexed.lzd)
    equal "$(tar -t <"$OUT" | xargs)" './etc/fstab ./etc/symbolic'
    lzdcat --member=etc --member=big indexed.lzd >expected
    both_ways plain.lzd --member=etc --member=big
}

test_a_size_past_8_gib_is_read() {
    truncate -s 9G huge
    for format in gnu pax; do
        (tar --format="$format" -c huge || true) | head -c 20480 | lzdc --index >a.lzd
        complains 1 'ends inside a member' lzdc --members a.lzd
        equal "$(cat "$OUT")" huge
    done
}

test_a_bad_tar_is_compressed_whole_and_reported() {
    for name in a b c; do echo "$name" >"$name"; done
    tar -cf good.tar a b c
    { cat good.tar good.tar && text 3000; } >more.tar
    every_kind more.tar
    holds indexed.lzd more.tar
    printf '%s\n' a b c a b c >expected
    for archive in "${ARCHIVES[@]}"; do both_ways "$archive" --members; done
    flip_bit good.tar 1030
    every_kind good.tar
    holds indexed.lzd good.tar
    for archive in indexed.lzd plain.lzd; do
        complains 1 'header that makes no sense' lzdc --members "$archive"
        equal "$(xargs <"$OUT")" 'a c'
    done
}

test_a_damaged_index_gives_a_warning_and_the_right_answer() {
    make_tree
    tar -cf a.tar -C tree .
    lzdc -B64K --index <a.tar >sound.lzd
    tar -tf a.tar >names
    for place in Open:5 Summ:-1 Summ:7 Summ:40 Memb:0 Memb:30 Cata:3 Cata:40; do
        cp sound.lzd a.lzd
        flip_bit a.lzd $(($(note_at a.lzd "${place%:*}") + ${place#*:}))
        complains 1 'search index is damaged' lzdc -t a.lzd
        complains 0 'search index is damaged' lzdcat a.lzd
        cmp "$OUT" a.tar
        expect 0 lzdc --members a.lzd
        cmp "$OUT" names
        [[ $place != @(Memb|Cata)* ]] || stderr_has 'search index is damaged'
        lzdcat -q --lines=2000:3 a.lzd | cmp - <(sed -n 2000,2002p a.tar)
    done
    complains 1 'not repairable' lzdc --repair a.lzd
    expect 0 lzdc --convert a.lzd
    cmp a.lzd sound.lzd
}

test_parity_mends_the_index_too() {
    text 200000 | lzdc --index --protect=30 | tee sound.lzd >a.lzd
    flip_bit a.lzd $(($(note_at a.lzd Summ) + 40))
    complains 2 'repairable' lzdc -t a.lzd
    expect 0 lzdc --repair a.lzd
    cmp a.lzd sound.lzd
}

test_testing_many_small_archives_finds_a_foreign_index() {
    for name in a b; do { echo "$name" && seq 9; } | lzdc --index >"$name".lzd; done
    start=$(note_at a.lzd Cata)
    part b.lzd "$start" $(($(size_of b.lzd) - start - 10)) | overwrite a.lzd "$start"
    complains 1 'a.lzd: its search index' lzdc -t -T2 b.lzd b.lzd a.lzd b.lzd
}

test_convert_adds_an_index_and_keeps_one() {
    sample_archive 300000
    expect 0 lzdc --convert --index a.lzd
    lzdc -B64K --index <original | cmp - a.lzd
    expect 0 lzdc --convert --protect a.lzd
    lzdc -lv a.lzd | grep -e '+index.*+protect'
    silently lzdc -t a.lzd
    complains 2 'only --index keeps' lzdc --convert --protect < <(cat a.lzd)
}

test_a_dictionary_is_needed_only_for_text() {
    make_tree
    tar -c -C tree etc | lzdc --index -D tree/big >a.lzd
    equal "$(lzdc --members a.lzd | wc -l)" 6
    silently lzdc -t -D tree/big a.lzd
    complains 1 'dictionary' lzdcat --member=etc/fstab a.lzd
}

test_recovery_names_the_members_that_are_touched() {
    for name in a b c d; do text 65024 >"$name"; done
    tar -c a b c d | lzdc -B64K --index >a.lzd
    flip_bit a.lzd $(($(note_at a.lzd Summ 3) - 100))
    truncate -s -30 a.lzd
    expect 2 lzdc -t --recover a.lzd
    equal "$(sed -n 's/.*lost all or part of member //p' "$ERR" | xargs)" 'b c'
}

test_the_frozen_indexes_still_answer() {
    for archive in "$LZD_SOURCE"/testdata/v3/indexed*.lzd; do
        silently lzdc -t "$archive"
        lzdcat "$archive" | tail -n 3 >expected
        both_ways "$archive" --lines=-3
    done
    lzdcat "$LZD_SOURCE/testdata/v3/indexed-tar.lzd" | tar -t >expected
    both_ways "$LZD_SOURCE/testdata/v3/indexed-tar.lzd" --members
}

run_cases "$@"
