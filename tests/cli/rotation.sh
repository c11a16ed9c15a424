#!/bin/bash
# rotation.sh - logs that are unfinished, restarted and rotated, for their writer and their readers
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

SETTINGS=('--flush=line' '--flush=10 -T2 -B64K' '--flush=line --protect' '--flush=line --long -B64K'
    '--flush=10 --index -B64K' '--flush=line -T3 -B64K --protect --index')

rotate() {
    need logrotate
    printf '%s\n' "$PWD/log.lzd {" 'rotate 9' "$@" '}' >../rules
    logrotate -f -s ../state ../rules
}

tell() {
    say "$1"
    eventually cmp -s said out
}

stop_writer() {
    end_feed
    wait "$writer"
}

follow_name() {
    : >out # The background job empties it too late for the checks that come next.
    lzdcat --follow=name "$@" log.lzd >out 2>log 7>&- &
    follower=$!
}

test_end_of_a_log_that_is_being_written() {
    for flags in "${SETTINGS[@]}"; do
        rm -f log.lzd said
        # shellcheck disable=SC2086 # several words
        start_writer $flags
        say "$(text 200000)\n"
        for state in 'still being written' 'unfinished or truncated' 'restarted' 'finished'; do
            eventually archive_shows log.lzd said
            for part in --range=-2K:'-c 2K' --lines=-40:-40; do
                complains 2 unfinished lzdcat "${part%:*}" log.lzd
                not grep -i damage "$ERR"
                # shellcheck disable=SC2086
                tail ${part#*:} said | cmp - "$OUT"
                complains 2 unfinished lzdcat "${part%:*}" < <(cat log.lzd)
                # shellcheck disable=SC2086
                tail ${part#*:} said | cmp - "$OUT"
            done
            complains 1 unfinished lzdcat log.lzd
            not grep -i damage "$ERR"
            # shellcheck disable=SC2086
            case $state in
            still*) stderr_has "$state" && kill_writer ;;
            unfinished*) stderr_has "$state" && start_writer $flags && say 'a new run\n' ;;
            restarted) stop_writer ;;
            esac
        done
    done
}

test_damage_in_an_unfinished_log_is_still_damage() {
    sample_archive 400000
    head -c -2000 a.lzd >log.lzd
    flip_bit log.lzd "$(grep -a -b -o -P '\x85LZD' log.lzd | sed -n '2s/:.*//p')"
    complains 2 'is damaged' lzdcat --range=-10 log.lzd
}

test_copytruncate_leaves_two_readable_files_and_all_the_text() {
    for flags in "${SETTINGS[@]}"; do
        for output in '>>' '>' '-o'; do
            rm -f log.lzd* said input
            feed input
            in_shell "exec lzdc $flags <input $output log.lzd" 7>&- &
            writer=$!
            for _ in 1 2; do
                say "$(text 150000)\n"
                eventually archive_shows log.lzd said
                rotate copytruncate
                archive_shows log.lzd.1 said
                rm said
            done
            say "$(text 150000)\n"
            stop_writer
            holds log.lzd said
            silently lzdc -t log.lzd
        done
    done
}

test_truncation_costs_no_begun_line_and_no_end() {
    start_writer --flush=line
    printf 'first\nhalf ' >&7
    eventually test -s log.lzd
    rotate copytruncate
    echo 'a line' >&7
    echo 'half a line' >said
    eventually archive_shows log.lzd said
    rotate copytruncate
    stop_writer
    silently lzdcat log.lzd
}

test_truncation_just_before_a_write_loses_nothing() {
    text 1000000 >said
    for nth in 2 3; do
        with_fault write "$nth" 'cp log.lzd copy; : >log.lzd' \
            lzdc --flush=line -T1 -B64K < <(cat said) >log.lzd
        expect 1 lzdcat copy
        cat "$OUT" <(lzdcat log.lzd) | cmp - said
    done
}

test_follow_name_goes_through_restarts_and_rotation() {
    for flags in "${SETTINGS[@]}"; do
        read -r -a flags <<<"$flags"
        rm -f log.lzd* said
        follow_name
        eventually grep -q 'waiting for it' log
        start_writer "${flags[@]}"
        tell 'first run\n'
        stop_writer
        start_writer "${flags[@]}"
        tell 'after a clean end\n'
        kill_writer
        start_writer "${flags[@]}"
        tell 'after a crash\n'
        rotate copytruncate
        tell 'after copytruncate\n'
        rotate create
        tell 'still to the renamed file\n'
        stop_writer
        start_writer "${flags[@]}"
        tell 'to the new file\n'
        kill_writer
        rm log.lzd
        start_writer "${flags[@]}"
        tell 'after a removal\n'
        stop_writer
        kill "$follower"
        not grep -i damage log
    done
}

test_follow_name_sees_a_truncated_file_that_has_grown_again() {
    echo first | tee said | lzdc >log.lzd
    follow_name
    eventually cmp -s said out
    kill -STOP "$follower"
    text 3000 | tee -a said | lzdc >log.lzd
    kill -CONT "$follower"
    eventually cmp -s said out
}

test_follow_name_takes_a_part() {
    for part in --lines=-1:2 --range=-4:9 --lines=2:2 --range=4:9; do
        rm -f log.lzd* said
        start_writer --flush=line
        say 'old\nnew\n'
        eventually archive_shows log.lzd said
        follow_name "$part"
        eventually grep -q new out
        rotate copytruncate
        say 'next\nbeyond\n'
        expect 2 wait "$follower"
        equal "$(xargs <out)" 'new next'
        stop_writer
    done
}

test_follow_name_starts_right_after_a_run_that_broke_off_inside_a_chunk() {
    start_writer --flush=line
    for _ in 1 2; do
        say "$(text 300)\n"
        eventually archive_shows log.lzd said
    done
    kill_writer
    mv log.lzd whole
    for lost in 1 5 100; do
        head -c "-$lost" whole >log.lzd
        start_writer --flush=line
        say 'a new run\n'
        eventually in_shell "{ lzdcat log.lzd || true; } 2>/dev/null | grep 'a new run'"
        for part in --range=-10:10 --lines=-1:1; do
            equal "$(lzdcat --follow=name "$part" log.lzd)" 'a new run'
        done
        stop_writer
    done
}

test_last_lines_of_an_empty_log_are_followed() {
    : >log.lzd
    follow_name --lines=-5
    start_writer --flush=line
    tell 'a line\n'
}

test_follow_name_needs_one_name() {
    complains 1 'name of one file' lzdcat --follow=name
    complains 1 'name of one file' lzdcat --follow=name a b
    complains 1 'cannot be used with -o' lzdcat --follow=name -o out a
    complains 1 "expected 'name'" lzdcat --follow=file a
}

run_cases "$@"
