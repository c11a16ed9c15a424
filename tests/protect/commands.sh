#!/bin/bash
# commands.sh - --protect and --repair, and every way of reading a damaged archive that has parity
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/../cli/helpers.sh"


# Makes "original", its archive "sound" with 20% of parity, and a copy of that, "a.lzd".
protected_archive() {
    { text 399999 && echo; } >original
    lzdc -1 -B64K --protect=20 <original >sound
    cp sound a.lzd
}

# wipe OFFSET SIZE
wipe() { head -c "$2" /dev/zero | overwrite a.lzd "$1"; }

heals() {
    complains 0 'damaged; healed [0-9]+ bytes? from its parity' "${@:2}"
    cmp "$OUT" "$1"
}

every_reader_heals() {
    heals original lzdcat a.lzd
    heals original in_shell 'cat a.lzd | lzdc -d'
    complains 2 'damaged, but repairable.*--repair' lzdc -t a.lzd
    complains 2 'damaged; healed' unlzdc -k a.lzd
    cmp a original
    rm a
    expect 0 lzdc -c --recover a.lzd
    cmp "$OUT" original
    expect 0 lzdc --repair a.lzd
    cmp a.lzd sound
    files_are a.lzd original sound
}

test_a_sound_archive_is_read_in_silence_and_left_alone() {
    protected_archive
    holds a.lzd original
    silently lzdc -t a.lzd
    local before
    before=$(stat -c '%i %y' a.lzd)
    silently lzdc --repair a.lzd
    equal "$(stat -c '%i %y' a.lzd)" "$before"
    expect 0 lzdc -lv a.lzd
    stdout_has '\+protect\(20%\) +'"$(size_of sound)"' +400000 '
}

test_the_first_sector_heals() {
    protected_archive
    wipe 0 4096
    heals original lzdcat -f a.lzd
    heals original lzdgrep -h '' a.lzd
    heals original lzdcat --range=0 a.lzd
    complains 2 healed lzdc -l a.lzd
    stdout_has ' 400000 '
    every_reader_heals
}

test_a_burst_in_the_middle_heals() {
    protected_archive
    wipe 50000 6000
    heals original lzdcat --range=0 a.lzd
    heals original lzdcat -T2 a.lzd
    every_reader_heals
}

test_a_header_that_has_come_to_say_unprotected_heals_in_a_file() {
    protected_archive
    printf '\3' | overwrite a.lzd 4
    heals original lzdcat a.lzd
}

test_a_cut_end_heals() {
    protected_archive
    truncate -s -5000 a.lzd
    heals <(tail -c 100 original) lzdcat --range=-100 a.lzd
    complains 2 healed lzdc -l a.lzd
    stdout_has ' 400000 '
    every_reader_heals
}

test_a_removed_byte_heals() {
    protected_archive
    { head -c 50000 sound && tail -c +50002 sound; } >a.lzd
    heals <(tail -c +1001 original) lzdcat --range=1000 a.lzd
    every_reader_heals
}

test_repair_keeps_the_mode_and_can_write_elsewhere() {
    protected_archive
    flip_middle_bit a.lzd
    chmod 640 a.lzd
    cp a.lzd damaged
    complains 0 'mended 1 byte from' lzdc --repair -o copy a.lzd
    cmp copy sound
    cmp a.lzd damaged
    lzdc -q --repair <damaged | cmp - sound
    silently lzdc -q --repair a.lzd
    equal "$(stat -c %a a.lzd)" 640
}

test_too_much_damage_changes_nothing_and_points_to_recover() {
    protected_archive
    wipe 30000 50000
    cp a.lzd damaged
    complains 1 'not repairable.*--recover' lzdc -t a.lzd
    complains 1 'not repairable.*--recover' lzdc --repair a.lzd
    complains 1 'not repairable.*--recover' lzdc -d a.lzd
    cmp a.lzd damaged
    files_are a.lzd damaged original sound
    complains 2 'lost bytes' lzdc -c --recover a.lzd
    equal "$(size_of "$OUT")" 400000
}

test_an_archive_without_parity_is_not_repaired() {
    sample_archive 3000
    silently lzdc --repair a.lzd
    flip_middle_bit a.lzd
    complains 1 'no parity was found.*--recover' lzdc --repair a.lzd
}

test_a_live_stream_is_not_held_up() {
    mkfifo lines
    lzdc --protect --flush=line <lines | lzdc -d >out &
    exec 7>lines
    echo first >&7
    eventually grep -q first out
    echo second >&7
    end_feed
    wait $!
    equal "$(<out)" $'first\nsecond'
}

run_cases "$@"
