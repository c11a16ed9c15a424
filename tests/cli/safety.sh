#!/bin/bash
# safety.sh - failures, signals and changing files never cost data
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# shellcheck disable=SC2016 # $PPID is for the shell that the fault starts.
signal_self() { printf 'kill -%s $PPID' "$1"; }

test_output_is_private_and_unnamed_while_it_is_written() {
    sample 3000
    chmod 666 a
    umask 0
    silently with_fault write 1 'ls >../names; stat -c %a .lzdc-* >../mode' lzdc a
    equal "$(cat ../mode)" 600
    equal "$(xargs <../names)" 'a original'
}

test_every_write_may_fail() {
    sample 300000
    with_fault write 0 'echo >>../writes' lzdc -T1 -B64K -k a
    echo old >a.lzd
    for nth in $(seq "$(wc -l <../writes)"); do
        complains 1 'a.lzd: cannot write: No space' with_fault write "$nth" ENOSPC lzdc -fT1 -B64K a
    done
    files_are a a.lzd original
    equal "$(cat a.lzd)" old
}

test_failed_write_when_restoring() {
    sample_archive 3000
    complains 1 'a: cannot write' with_fault write 1 ENOSPC unlzdc a.lzd
    files_are a.lzd original
}

test_failed_close() {
    sample 3000
    complains 1 'a.lzd: cannot write' with_fault close 1 EIO lzdc a
    complains 1 'standard output: cannot write' with_fault close 1 EIO lzdc -c a
    files_are a original
}

test_failed_read_is_not_the_end() {
    sample_archive 3000
    cp original b
    for nth in 1 2; do
        complains 1 'b: cannot read' with_fault read "$nth" EIO lzdc b
        complains 1 'a.lzd: cannot read' with_fault read "$nth" EIO unlzdc a.lzd
        complains 1 'a.lzd: cannot read' with_fault read "$nth" EIO unlzdc --recover a.lzd
    done
    files_are a.lzd b original
    complains 1 'Is a directory' in_shell 'lzdc <.'
}

test_short_and_interrupted_transfers_change_nothing() {
    sample 3000
    lzdc <a >expected
    with_fault 'read write' 0 short lzdc <a | cmp - expected
    with_fault 'read write' 0 short unlzdc <expected | cmp - a
    with_fault read 1 EINTR lzdc <a | cmp - expected
    with_fault write 1 EINTR lzdc <a | cmp - expected
}

test_full_standard_output() {
    [ -w /dev/full ] || skip "there is no /dev/full"
    sample_archive 3000
    for arguments in '-c original original' '-dc a.lzd' '-l a.lzd a.lzd' '--factors original' \
        --help '--range=5:5 a.lzd' '-c --recover a.lzd'; do
        complains 1 'No space' in_shell "lzdc $arguments >/dev/full"
        equal "$(wc -l <"$ERR")" 1
    done
}

test_file_size_limit() {
    sample 100000
    dies_by XFSZ in_shell 'ulimit -c 0 -f 4; lzdc a'
    complains 1 'too large' in_shell 'ulimit -f 4; trap "" XFSZ; lzdc a'
    files_are a original
}

test_signals_remove_the_output_and_keep_the_old_one() {
    sample 300000
    echo old >a.lzd
    for signal in INT TERM HUP; do
        dies_by "$signal" with_fault read 3 "$(signal_self "$signal")" lzdc -f -T2 -B64K a
        files_are a a.lzd original
    done
    equal "$(cat a.lzd)" old
}

test_process_1_ends_at_a_signal_too() {
    need_plain_build lzdc
    need unshare
    local contained=(unshare --map-root-user --pid --fork)
    "${contained[@]}" true || skip "there are no namespaces"
    sample 3000
    need_faults
    dies_by TERM "${contained[@]}" env LD_PRELOAD="$FAULTS" FAULT_CALLS=write FAULT_NTH=1 \
        FAULT_ACTION="$(signal_self TERM)" lzdc a
    files_are a original
}

test_files_are_closed_before_they_are_deleted() {
    [ -d /proc/self/fd ] || skip "there is no /proc"
    # shellcheck disable=SC2016 # for the shell that the fault starts
    local list_open_files='ls -l /proc/$PPID/fd >>../open'
    sample 3000
    silently with_fault unlinkat 0 "$list_open_files" lzdc a
    flip_middle_bit a.lzd
    expect 1 with_fault unlinkat 0 "$list_open_files" unlzdc a.lzd
    equal "$(grep -c '^total' ../open)" 2
    not grep -E 'work/(a$|\.lzdc)' ../open
}

test_ignored_signal_stays_ignored() {
    sample 3000
    silently with_fault write 1 "$(signal_self HUP)" env --ignore-signal=HUP lzdc a
    holds a.lzd original
}

test_signal_while_the_output_gets_its_name_leaves_one_good_file() {
    sample 3000
    dies_by TERM with_fault renameat2 1 "$(signal_self TERM)" lzdc a
    files_are a.lzd original
    holds a.lzd original
}

test_kill_leaves_nothing_under_the_final_name() {
    sample 3000
    dies_by KILL with_fault write 1 "$(signal_self KILL)" lzdc a
    equal "$(stat -c %a .lzdc-*.tmp)" 600
    equal "$(echo *)" 'a original'
    silently lzdc a
}

test_walk_is_as_safe_as_a_single_file() {
    mkdir tree
    text 3000 | tee original >tree/a
    complains 1 'cannot write' with_fault write 1 ENOSPC lzdc -r tree
    complains 1 'cannot write' with_fault close 1 EIO lzdc -r tree
    dies_by TERM with_fault write 1 "$(signal_self TERM)" lzdc -r tree
    files_are original tree tree/a
    complains 2 exists with_fault write 1 'echo theirs >tree/a.lzd' lzdc -r tree
    equal "$(cat tree/a.lzd)" theirs
    rm tree/a.lzd
    chmod 440 tree/a
    touch -d @5 tree/a
    silently lzdc -r tree
    equal "$(stat -c '%a %Y %h' tree/a.lzd)" '440 5 1'
    holds tree/a.lzd original
    files_are original tree tree/a.lzd
}

test_damage_keeps_the_old_target() {
    sample_archive 200000
    flip_middle_bit a.lzd
    echo old >a
    complains 1 damaged unlzdc -f a.lzd
    equal "$(cat a)" old
    files_are a a.lzd original
}

test_input_that_changes_is_kept() {
    for change in 'echo more >>a' ': >a' 'touch -d @5 a' 'cp -p a b; mv b a' \
        'sleep 0.02; printf X 1<>a; touch -r original a'; do
        sample 3000
        touch -r original a
        complains 2 'a: changed' with_fault read 2 "$change" lzdc a
        files_are a a.lzd original
        rm a.lzd
    done
}

test_archive_that_grows_is_kept() {
    sample_archive 3000
    complains 2 'a.lzd: changed' with_fault close 1 'lzdc <original >>a.lzd' unlzdc a.lzd
    files_are a a.lzd original
}

test_input_that_changes_during_the_last_sync_is_kept() {
    sample 3000
    complains 2 'a: changed' with_fault fsync 2 'echo more >>a' lzdc --synchronous a
    files_are a a.lzd original
}

test_input_that_changes_does_not_replace_an_old_target() {
    sample 3000
    echo old >a.lzd
    complains 2 'a.lzd: not replaced' with_fault write 1 'echo more >>a' lzdc -f a
    equal "$(cat a.lzd)" old
}

test_link_that_is_turned_elsewhere_is_kept() {
    sample 3000
    ln -s a link
    complains 2 'link: changed' with_fault write 1 'ln -sf original link' lzdc -f link
    [ -L link ]
}

test_output_that_appears_meanwhile_is_not_overwritten() {
    sample 3000
    complains 2 exists with_fault write 1 'echo theirs >a.lzd' lzdc a
    equal "$(cat a.lzd)" theirs
    files_are a a.lzd original
}

test_file_systems_without_exclusive_rename_or_links() {
    sample 3000
    silently with_fault renameat2 0 EINVAL lzdc a
    files_are a.lzd original
    silently with_fault 'renameat2 linkat' 0 EINVAL unlzdc a.lzd
    files_are a original
    cmp a original
}

test_in_place_with_all_standard_descriptors_closed() {
    sample 3000
    silently in_shell 'lzdc -v --progress a <&- >&- 2>&-'
    lzdc <original | cmp - a.lzd
    silently in_shell 'unlzdc -v a.lzd <&- >&- 2>&-'
    cmp a original
}

test_closed_descriptor_that_is_needed() {
    sample 3000
    complains 1 'standard input' in_shell 'lzdc <&-'
    no_stdout
    complains 1 'standard output' in_shell 'lzdc -c a >&-'
}

run_cases "$@"
