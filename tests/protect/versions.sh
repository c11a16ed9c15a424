#!/bin/bash
# versions.sh - pieces of two versions, restarts and swaps, through whole commands: status 0 is given,
# and an input is removed, only for a text that somebody wrote
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/../cli/helpers.sh"

RECORD=16384 RECORDS=24


# change_record FILE NUMBER LETTER: that record starts with the letter, and ends in its own CRC-32.
change_record() {
    printf %s "$3" | overwrite "$1" $(($2 * RECORD))
    part "$1" $(($2 * RECORD)) $((RECORD - 4)) | gzip | tail -c 8 | head -c 4 >crc
    overwrite "$1" $((($2 + 1) * RECORD - 4)) <crc
}

# two_versions FLAG...: v1 and v2, which differ in two records and have one CRC-32, and their archives.
two_versions() {
    need gzip
    text $((8 * RECORD * RECORDS)) | gzip -1 >noise
    for version in 1 2; do
        part noise 10 $((RECORD * RECORDS)) >"v$version"
        change_record "v$version" $((RECORDS / 6 + 1)) "$version"
        change_record "v$version" $((RECORDS * 5 / 6)) "$version"
        lzdc -1 "$@" <"v$version" >"v$version.lzd"
    done
    cmp <(gzip <v1 | tail -c 8) <(gzip <v2 | tail -c 8)
    SIZE=$(size_of v1.lzd)
}

# splice A B P Q: the first P bytes of A, and then B from byte Q on.
splice() { cat <(head -c "$3" "$1") <(tail -c +$(($4 + 1)) "$2"); }

is_one_of() { cmp -s "$1" "$2" || cmp -s "$1" "$3"; }

# Every command on a.lzd gives one version, or says that it has not.
is_honest() {
    local command status
    for command in 'lzdcat a.lzd' 'cat a.lzd | lzdcat' 'lzdcat --range=0 a.lzd' \
        'lzdcat --recover a.lzd'; do
        if in_shell "$command" >"$OUT" 2>"$ERR"; then
            is_one_of "$OUT" v1 v2 || fail "$1: a wrong text from: $command"
        fi
    done
    if lzdc --repair -c a.lzd >"$OUT" 2>"$ERR"; then
        is_one_of "$OUT" v1.lzd v2.lzd || fail "$1: a wrong repair"
    fi
    unlzdc -f --no-sync a.lzd 2>"$ERR" && status=0 || status=$?
    if [ ! -e a.lzd ] || ((status == 0)); then
        is_one_of a v1 v2 || fail "$1: a wrong text in place of the archive"
    fi
}

gives_v1_by_healing() {
    for command in 'lzdcat a.lzd' 'cat a.lzd | lzdcat' 'lzdcat --range=0 a.lzd'; do
        complains 0 healed in_shell "$command"
        cmp "$OUT" v1
    done
    expect 0 lzdcat --recover a.lzd
    cmp "$OUT" v1
    complains 2 repairable lzdc -t a.lzd
    expect 0 lzdc --repair --no-sync a.lzd
    cmp a.lzd v1.lzd
}

test_seeded_splices_never_pass_for_sound() {
    local protect=--protect=10
    lzdc "$protect" </dev/null >/dev/null 2>&1 || protect=-1
    RANDOM=${LZD_TEST_SEED:-1}
    for flags in "$protect -B64K" -B192K; do
        # shellcheck disable=SC2086 # several flags
        two_versions $flags
        for _ in {1..4}; do
            at=$((SIZE * RANDOM / 32768))
            splice v1.lzd v2.lzd "$at" "$at" >a.lzd
            is_honest "$flags, at $at"
        done
    done
}

test_blocks_of_two_versions_are_an_error_for_every_reader() {
    two_versions -B64K
    at=$(grep -a -b -o $'\x85LZD' v1.lzd | awk -F: 'NR == 3 { print $1 }')
    splice v1.lzd v2.lzd "$at" "$at" >a.lzd
    for flags in -t -d '-c --range=0' '-c --range=80000:260000'; do
        # shellcheck disable=SC2086 # several flags
        complains 1 'two different archives' lzdc $flags a.lzd
    done
    complains 1 'two different archives' lzdcat --range=80000:260000 < <(cat a.lzd)
    complains 1 'pieces of different texts' unlzdc --recover a.lzd
    equal "$(size_of a)" "$(size_of v1)"
    [ -e a.lzd ]
}

test_a_patch_refuses_an_old_file_that_has_the_same_crc() {
    two_versions
    cp v1 new
    change_record new 1 3
    lzdc -B64K --patch-from=v1 -o a.lzd new
    complains 1 'another old file' unlzdc --patch-from=v2 a.lzd
    [ -e a.lzd ]
    not test -e a
    complains 1 'pieces of different texts' lzdcat --recover --patch-from=v2 a.lzd
}

test_recovery_saves_what_passes_with_an_old_file_that_is_nearly_right() {
    two_versions
    lzdc -B64K --patch-from=v1 -o a.lzd v2
    cp v2 expected
    head -c 65536 /dev/zero | overwrite expected 131072
    printf oops | overwrite v1 150000
    complains 2 'lost bytes 131072-196607' lzdcat --recover --patch-from=v1 a.lzd
    cmp "$OUT" expected
    text 1000 >useless
    lzdc --patch-from=v1 -o same.lzd v1
    complains 1 'another old file' lzdcat --recover --patch-from=useless same.lzd
    no_stdout
}

test_a_restarted_download_gives_the_text_once() {
    two_versions --protect=10
    for places in "$((SIZE - 10000)) 0" '250000 0' "$((SIZE - 10000)) 200000"; do
        # shellcheck disable=SC2086 # two numbers
        splice v1.lzd v1.lzd $places >a.lzd
        gives_v1_by_healing
    done
    for again in 'head -c 250000 v1.lzd; cat v1.lzd' 'splice v1.lzd v1.lzd 9000 8000'; do
        { head -c -10000 v1.lzd && eval "$again"; } >a.lzd
        gives_v1_by_healing
    done
    cat <(head -c -10000 v1.lzd) <(head -c 250000 v1.lzd) <(echo between | lzdc) v1.lzd >a.lzd
    complains 2 lost lzdcat --recover a.lzd
    grep -q between "$OUT"
    cat v1.lzd v1.lzd >a.lzd
    silently lzdc -t a.lzd
    holds a.lzd <(cat v1 v1)
}

test_recovery_gives_a_restarted_plain_archive_once() {
    two_versions -B64K
    splice v1.lzd v1.lzd $((SIZE - 20)) 0 >a.lzd
    expect 0 lzdcat --recover a.lzd
    cmp "$OUT" v1
    is_honest 'a restart'
}

test_recovery_reports_a_lost_frame_however_little_is_left_of_it() {
    two_versions -B64K
    echo hi | lzdc >short.lzd
    flip_middle_bit short.lzd
    for remains in 'head -c 9 short.lzd' 'cat short.lzd' 'lzdc <noise | head -c 27' \
        'head -c 15 /dev/zero'; do
        cat <(in_shell "$remains") v1.lzd >a.lzd
        complains 2 'lost' lzdcat --recover a.lzd
        tail -c "$(size_of v1)" "$OUT" | cmp - v1
    done
}

test_a_short_frame_is_not_taken_for_the_missing_start_of_the_next() {
    two_versions --protect=10
    echo hi | lzdc >short.lzd
    cat short.lzd <(tail -c +1000 v1.lzd) >a.lzd
    cat short.lzd v1.lzd >both && mv both v1.lzd
    cat <(echo hi) v1 >both && mv both v1
    complains 0 healed lzdcat a.lzd
    cmp "$OUT" v1
    expect 0 lzdc --repair --no-sync a.lzd
    cmp a.lzd v1.lzd
}

test_the_first_sector_heals_where_it_has_changed_places_with_a_late_one() {
    two_versions --protect=10
    cp v1.lzd a.lzd
    part v1.lzd 0 4096 | overwrite a.lzd $((90 * 4096))
    part v1.lzd $((90 * 4096)) 4096 | overwrite a.lzd 0
    gives_v1_by_healing
}

# line_records ARCHIVE NAME: cut it into NAME.0 to NAME.4: its header, three short chunks, the rest.
line_records() {
    local at=10 size
    head -c 10 "$1" >"$2.0"
    for number in 1 2 3; do
        size=$((7 + $(od -A n -t u1 -j $((at + 2)) -N 1 "$1")))
        part "$1" "$at" "$size" >"$2.$number"
        at=$((at + size))
    done
    tail -c +$((at + 1)) "$1" >"$2.4"
}

test_interleaved_logs_give_only_lines_that_were_written() {
    printf '%s\n' 'alpha one' 'alpha two and more' 'alpha three' >v1
    printf '%s\n' 'beta number one' 'beta two' 'beta the third' >v2
    for log in v1 v2; do
        feed lines
        lzdc --protect=100 --flush=line <lines >"$log.lzd" 7>&- &
        while read -r line; do
            echo "$line" >&7
            eventually in_shell "{ lzdcat $log.lzd 2>/dev/null || true; } | grep -q '$line'"
        done <"$log"
        end_feed
        wait $!
        rm lines
        line_records "$log.lzd" "$log"
    done
    for order in 'v1.0 v1.1 v2.0 v2.1 v1.2 v2.2 v1.3 v2.3 v1.4 v2.4' \
        'v1.0 v1.1 v2.0 v2.1 v2.2 v1.2 v2.3 v1.3 v2.4 v1.4' 'v1.0 v1.1 v2.0 v2.1 v2.2 v2.3 v2.4'; do
        # shellcheck disable=SC2086 # several files
        cat $order >a.lzd
        lzdcat a.lzd >out 2>"$ERR" || true
        not grep -v -x -F -f v1 -f v2 out
    done
}

test_tar_reads_an_archive_that_heals() {
    need tar
    sample 200000
    tar -cf - original | lzdc --protect=10 >a.lzd
    flip_middle_bit a.lzd
    rm original
    complains 0 healed tar -I lzdc -xf a.lzd
    cmp a original
}

test_a_range_calls_a_later_version_unsupported() {
    sample_archive 200000
    cat a.lzd a.lzd a.lzd >three.lzd
    printf '\4' | overwrite three.lzd $(($(size_of a.lzd) + 4))
    lzdcat --range=0:1000 three.lzd | cmp - <(head -c 1000 original)
    for range in 199990:20 350000:10 500000:10 -10; do
        complains 1 'unsupported' lzdcat --range="$range" three.lzd
        not grep damaged "$ERR"
        complains 1 'unsupported' lzdcat --range="$range" < <(cat three.lzd)
    done
}

run_cases "$@"
