#!/bin/bash
# streams.sh - pipes, terminals, joined archives and damage
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_empty_input() {
    lzdc </dev/null >empty.lzd
    [ "$(size_of empty.lzd)" -le 32 ]
    holds empty.lzd /dev/null
    complains 1 'truncated archive at offset 0: [^;]*$' unlzdc </dev/null
}

test_joined_archives() {
    sample_archive 3000
    lzdc </dev/null >empty.lzd
    cat empty.lzd a.lzd empty.lzd a.lzd empty.lzd >joined.lzd
    holds joined.lzd <(cat original original)
    lzdc -c original original | lzdcat | cmp - <(cat original original)
}

test_trailing_zeros() {
    for count in 1 3 512 300000; do
        sample_archive 3000
        head -c "$count" /dev/zero >>a.lzd
        silently unlzdc -f a.lzd
        files_are a original
        cmp a original
    done
}

test_trailing_garbage_keeps_the_archive() {
    for garbage in x garbage '\0\0\0garbage'; do
        sample_archive 3000
        printf '%b' "$garbage" >>a.lzd
        complains 2 'trailing garbage at offset' unlzdc a.lzd
        cmp a original
        files_are a a.lzd original
        expect 2 lzdc -t a.lzd
        rm a
    done
}

test_trailing_garbage_keeps_an_old_target() {
    sample_archive 3000
    echo garbage >>a.lzd
    echo old >a
    complains 2 'a: not replaced' unlzdc -f a.lzd
    equal "$(cat a)" old
    files_are a a.lzd original
}

test_archive_after_zeros_or_with_a_damaged_magic_is_kept() {
    sample_archive 3000
    cat a.lzd <(head -c 10 /dev/zero) a.lzd >padded.lzd
    complains 2 trailing unlzdc padded.lzd
    cat a.lzd a.lzd >joined.lzd
    flip_bit joined.lzd $(($(size_of a.lzd) + 1))
    not unlzdc joined.lzd
    [ -e joined.lzd ]
    [ -e padded.lzd ]
}

test_errors_say_what_is_wrong_and_where() {
    sample_archive 200000
    head -c 30000 a.lzd >cut.lzd
    complains 1 'truncated archive at offset 30000.*--recover' unlzdc cut.lzd
    cp a.lzd newer.lzd
    printf '\x7f' | overwrite newer.lzd 4
    complains 1 'newer version' unlzdc newer.lzd
    flip_middle_bit a.lzd
    complains 1 'damaged archive at offset [1-9][0-9]+.*--recover' unlzdc a.lzd
    cp original plain.lzd
    complains 1 'foreign.* at offset 0' unlzdc plain.lzd
    files_are a.lzd cut.lzd newer.lzd original plain.lzd
}

test_only_sound_bytes_come_before_the_error() {
    sample_archive 300000
    flip_middle_bit a.lzd
    for threads in 1 3; do
        expect 1 lzdcat -T "$threads" a.lzd
        [ "$(size_of "$OUT")" -ge 65536 ]
        cmp "$OUT" <(head -c "$(size_of "$OUT")" original)
    done
}

test_every_truncation_and_a_flip_in_every_byte_are_refused() {
    sample_archive 40
    read -r -d '' -a bytes < <(od -A n -t u1 -v a.lzd) || true
    for offset in "${!bytes[@]}"; do
        flipped=("${bytes[@]}")
        flipped[offset]=$((bytes[offset] ^ 16))
        printf -v escapes '\\x%02x' "${flipped[@]}"
        printf '%b' "$escapes" >"flipped-$offset.lzd"
        printf '%b' "${escapes:0:4*offset}" >"cut-$offset.lzd"
    done
    expect 1 unlzdc ./*.lzd
    equal "$(wc -l <"$ERR")" $((2 * ${#bytes[@]}))
    equal "$(find . -type f ! -name '*.lzd' | sort | xargs)" './a ./original'
}

test_formats_that_are_not_read_are_named() {
    printf 'PK\x03\x04 and the rest' | tee other.bin >other.lzd
    hint='is zip data.*unzip opens'
    complains 1 "$hint" unlzdc other.lzd
    complains 2 "$hint" unlzdc other.bin
    complains 1 "$hint" lzdc -l other.bin
    complains 1 "$hint" lzdcat --recover other.bin
    complains 1 "$hint" unlzdc < <(cat other.bin)
}

test_forced_test_of_a_plain_file_fails() {
    sample 3000
    complains 1 'not an lzd archive' lzdc -tf a
    mv a a.lzd
    complains 1 'not an lzd archive' unlzdc -f a.lzd
}

test_forced_cat_copies_plain_input() {
    for size in 0 1 2 3 4 5 8 300000; do
        sample "$size"
        lzdc -cdfq -- a | cmp - a
        lzdc -cdfq -- - <a | cmp - original
    done
    printf '\x89LZ' >almost
    lzdcat -f almost | cmp - almost
}

test_forced_cat_copies_what_follows_an_archive_but_not_damage() {
    sample_archive 3000
    cat a.lzd original | lzdcat -f | cmp - <(cat original original)
    flip_middle_bit a.lzd
    complains 1 damaged lzdcat -f a.lzd
}

test_output_flows_before_endless_input_ends() {
    equal "$({ lzdc -1 </dev/zero | unlzdc || true; } | head -c 1000 | wc -c)" 1000
}

test_output_starts_within_64_MiB_however_many_threads_wait_for_input() {
    need_plain_build lzdc
    # shellcheck disable=SC2016 # for the shell that the fault starts
    stop='sed -n "s/^rchar: //p" /proc/$PPID/io >taken; kill $PPID'
    [ -r /proc/self/io ] || skip "the system does not count bytes read"
    dies_by TERM with_fault write 1 "$stop" lzdc -9 -T8 </dev/zero
    [ "$(cat taken)" -lt $((65 << 20)) ]
}

test_finished_blocks_come_out_while_the_input_waits() {
    sample 300000
    feed input
    lzdc -T4 -B64K <input 7>&- | unlzdc -T4 >out 7>&- &
    cat a >&7
    eventually cmp -s -n $((4 * 65536)) a out
    end_feed
    wait $!
    cmp a out
}

test_bytes_do_not_depend_on_how_the_input_arrives() {
    sample 200000
    lzdc -B64K a
    lzdc -B64K <original | cmp - a.lzd
    dd if=original bs=777 status=none | lzdc -B64K | cmp - a.lzd
    { head -c 100 original && sleep 0.2 && tail -c +101 original; } | lzdc -B64K | cmp - a.lzd
    dd if=a.lzd bs=77 status=none | unlzdc | cmp - original
}

test_fifo_with_a_late_writer() {
    sample 3000
    mkfifo fifo
    { sleep 0.2 && cat a >fifo; } &
    lzdc -c fifo | lzdcat | cmp - a
}

test_non_blocking_standard_input() {
    sample 3000
    { sleep 0.2 && cat a; } | { dd iflag=nonblock count=0 status=none && lzdc; } | lzdcat | cmp - a
}

test_non_blocking_standard_output_that_fills_up() {
    sample_archive 300000
    lzdc -d --factors a.lzd >factors
    unblock() { dd oflag=nonblock count=0 status=none; }
    { unblock && lzdcat a.lzd; } | { sleep 0.2 && cmp - original; }
    { unblock && lzdc -d --factors a.lzd; } | { sleep 0.2 && cmp - factors; }
}

test_standard_input_that_grows_is_read_to_its_end() {
    sample 3000
    expect 0 with_fault read 2 'echo more >>a' lzdc <a
    no_stderr
    holds "$OUT" a
}

test_terminal_takes_and_gives_no_compressed_data() {
    sample_archive 3000
    for command in 'lzdc <original' 'lzdc -c original' 'unlzdc >out' 'lzdc -t' 'lzdc -l'; do
        expect 1 on_terminal "$command"
        stdout_has 'a terminal'
    done
    expect 0 on_terminal 'lzdc -f <original'
    stdout_has LZD
    expect 0 on_terminal 'lzdcat a.lzd'
    stdout_has '^line 2:'
}

test_typed_input_ends_at_the_first_end_of_file() {
    expect 0 on_terminal 'lzdc >typed.lzd' <<<typed
    equal "$(lzdcat typed.lzd)" typed
}

test_reader_that_goes_away() {
    sample_archive 300000
    dies_by PIPE in_shell 'lzdcat a.lzd | true'
    no_stderr
    complains 1 'Broken pipe' in_shell 'trap "" PIPE; lzdcat a.lzd | true'
}

run_cases "$@"
