#!/bin/bash
# live.sh - --flush, --follow and --rsyncable
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_timed_flush_passes_every_byte_through_a_pipeline() {
    for level in 1 6 9; do
        rm -f input said
        feed input
        lzdc "-$level" --flush=20 <input 7>&- | unlzdc >out 7>&- &
        for piece in 'first line\n' 'half a ' 'line\n'; do
            say "$piece"
            eventually cmp -s said out
        done
        end_feed
        wait $!
    done
}

test_timed_flush_is_not_put_off_by_steady_input() {
    while echo tick; do sleep 0.01; done | lzdc --flush=100 | unlzdc >out &
    eventually grep -q tick out
}

test_line_flush_waits_for_the_end_of_a_line() {
    start_writer --flush=line
    say 'first\n'
    eventually archive_shows log.lzd said
    cp said lines
    say 'half a '
    sleep 0.2
    archive_shows log.lzd lines
    say 'line\nand the start of'
    echo 'half a line' >>lines
    eventually archive_shows log.lzd lines
    end_feed
    wait "$writer"
    holds log.lzd said
}

test_flush_keeps_the_dictionary() {
    start_writer --flush=line
    line=$(head -c 300 /dev/urandom | base64 -w 0)
    for _ in {1..8}; do
        before=$(size_of log.lzd)
        say "$line\n"
        eventually archive_shows log.lzd said
    done
    [ $(($(size_of log.lzd) - before)) -lt 100 ]
}

test_flush_loses_nothing_of_fast_input() {
    sample 400000
    for flush in 0 10 line; do
        lzdc -B64K -T2 --flush="$flush" < <(cat a) | unlzdc --flush="$flush" | cmp - a
    done
}

test_killed_writer_and_an_appended_run() {
    start_writer --flush=10
    say 'before the crash\n'
    eventually archive_shows log.lzd said
    kill_writer
    complains 1 truncated lzdcat log.lzd
    cmp "$OUT" said
    start_writer --flush=10
    say 'after it\n'
    end_feed
    wait "$writer"
    for flag in -c --follow; do
        complains 1 'unfinished.*going on' lzdcat "$flag" log.lzd
        cmp "$OUT" said
    done
    complains 2 unfinished lzdgrep after log.lzd
    stdout_is 'after it'
    complains 1 --recover unlzdc log.lzd
    files_are input log.lzd said
    expect 2 lzdcat --recover log.lzd
    cmp "$OUT" said
}

test_follow_goes_on_when_a_new_run_starts_inside_a_half_written_chunk() {
    sample_archive 200000
    head -c 300 a.lzd >log.lzd
    lzdcat --follow log.lzd >out 2>log &
    echo 'new run' | lzdc --flush=line >>log.lzd
    expect 1 wait $!
    equal "$(cat out)" 'new run'
    grep -q unfinished log
}

test_live_output_file_has_its_name_at_once_and_outlives_a_signal() {
    feed input
    lzdc --flush=line -o log.lzd <input 7>&- &
    writer=$!
    say 'a line\n'
    eventually archive_shows log.lzd said
    kill "$writer"
    dies_by TERM wait "$writer"
    holds log.lzd said
    files_are input log.lzd said
}

test_request_to_stop_finishes_the_archive_with_all_that_was_handed_over() {
    for flush_and_signal in line:TERM 10:HUP; do
        start_writer --flush="${flush_and_signal%:*}"
        say 'first\n'
        eventually archive_shows log.lzd said
        kill -STOP "$writer"
        say 'a line\nand half a'
        kill "-${flush_and_signal#*:}" "$writer"
        kill -CONT "$writer"
        dies_by "${flush_and_signal#*:}" wait "$writer"
        holds log.lzd said
    done
}

test_request_to_stop_saves_what_a_pipe_gave_and_leaves_the_archive_open() {
    text 400000 >said
    for flags_and_signal in -T1:TERM '-T2 -B64K:INT' '-9 --long:HUP'; do
        rm -f log.lzd
        # shellcheck disable=SC2086 # several words
        start_writer ${flags_and_signal%:*}
        cat said >&7 # It is more than the pipe holds, so the writer is reading.
        kill "-${flags_and_signal#*:}" "$writer"
        end_feed
        dies_by "${flags_and_signal#*:}" wait "$writer"
        complains 1 truncated lzdcat log.lzd
        cmp "$OUT" said
    done
}

test_request_to_stop_keeps_a_named_output_and_replaces_no_file() {
    text 400000 >said
    for name in log.lzd log.lzd.part log.lzd.part2; do
        rm -f input
        feed input
        env --default-signal lzdc -f -o log.lzd <input 7>&- 2>log &
        cat said >&7 # It is more than the pipe holds, so the writer is reading.
        kill $!
        dies_by TERM wait $!
        complains 1 truncated lzdcat "$name"
        cmp "$OUT" said
        [ -e good ] || echo good | lzdc | tee good >log.lzd
    done
    grep -q 'kept as log.lzd.part2' log
    cmp good log.lzd
    files_are good input log log.lzd log.lzd.part log.lzd.part2 said
}

test_stream_that_breaks_keeps_what_it_gave() {
    complains 1 'cannot read' with_fault read 2 EIO lzdc -o log.lzd < <(echo said)
    complains 1 truncated lzdcat log.lzd
    stdout_is said
}

test_request_to_stop_saves_what_was_converted() {
    need gzip
    text 1000000 >said
    start_writer --convert
    gzip <said >&7
    kill "$writer"
    dies_by TERM wait "$writer"
    complains 1 truncated lzdcat log.lzd
    cmp "$OUT" said
}

test_second_request_ends_a_writer_whose_output_is_stuck() {
    mkfifo stuck
    exec 8<>stuck
    feed input
    lzdc <input >stuck 7>&- 8>&- &
    head -c 300000 /dev/urandom >&7
    kill $!
    head -c 1 <&8 >/dev/null
    sleep 0.1
    kill -HUP $!
    dies_by TERM wait $!
}

test_follow_reads_as_the_archive_grows_and_ends_with_it() {
    start_writer --flush=line
    lzdcat --follow log.lzd >out 7>&- &
    for line in one two; do
        say "$line\n"
        eventually cmp -s said out
    done
    say 'the last, with no newline'
    end_feed
    wait $!
    cmp said out
}

test_follow_of_finished_archives_ends_at_once() {
    sample_archive 3000
    cat a.lzd a.lzd >joined.lzd
    timeout 60 unlzdc --follow joined.lzd | cmp - <(cat original original)
    timeout 60 unlzdc --follow < <(cat a.lzd) | cmp - original
    files_are a.lzd joined.lzd original
}

test_follow_waits_inside_the_header_of_a_later_archive() {
    sample_archive 3000
    cat a.lzd <(head -c 2 a.lzd) >log.lzd
    lzdcat --follow log.lzd >out &
    eventually cmp -s out original
    sleep 0.1
    tail -c +3 a.lzd >>log.lzd
    wait $!
    cmp out <(cat original original)
}

test_follow_from_near_the_end() {
    start_writer --flush=line
    say 'old\nnew\n'
    eventually archive_shows log.lzd said
    lzdcat --follow --range=-4 log.lzd >out 7>&- &
    eventually grep -q new out
    say 'newer\n'
    end_feed
    wait $!
    equal "$(xargs <out)" 'new newer'
}

test_follow_ends_when_the_archive_is_cut_or_the_reader_leaves() {
    start_writer --flush=line
    say 'a line\n'
    dies_by PIPE in_shell 'timeout 60 lzdcat --follow log.lzd | head -n 1'
    lzdcat --follow log.lzd >out 2>log 7>&- &
    eventually cmp -s said out
    : >log.lzd
    expect 1 wait $!
    grep -q truncated log
}

test_rsyncable_keeps_an_edit_local() {
    need rsync
    sample 3000000
    lzdc --rsyncable -B64K <a >old.lzd
    cat <(printf x) a | lzdc --rsyncable -B64K >new.lzd
    holds old.lzd a
    expect 0 rsync --no-whole-file --ignore-times --stats new.lzd old.lzd
    literal=$(sed -n 's/^Literal data: //p' "$OUT" | tr -cd 0-9)
    [ "$literal" -lt $(($(size_of new.lzd) / 4)) ]
}

run_cases "$@"
