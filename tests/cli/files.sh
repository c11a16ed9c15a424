#!/bin/bash
# files.sh - which files are converted in place, and what they keep
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

attributes() { stat -c '%a %u %g %y' "$1"; }

test_output_replaces_input_and_keeps_mode_and_time() {
    sample 3000
    chmod 751 a
    touch -d '2001-02-03 04:05:06.123456789' a
    before=$(attributes a)
    silently in_shell 'umask 777; lzdc a'
    files_are a.lzd original
    equal "$(attributes a.lzd)" "$before"
    silently unlzdc a.lzd
    files_are a original
    equal "$(attributes a)" "$before"
    cmp a original
}

test_owner_and_group_are_copied() {
    need_root
    sample 3000
    chown 1234:5678 a || skip "cannot give files away"
    silently lzdc a
    equal "$(stat -c %u:%g a.lzd)" 1234:5678
}

test_foreign_group_gets_no_more_than_others() {
    need_root
    sample 3000
    hand_over
    chgrp 5678 a
    chmod 674 a
    silently unprivileged lzdc a
    equal "$(stat -c %a:%g a.lzd)" "644:$NOBODY"
}

test_refused_change_of_owners_narrows_the_mode_only_for_a_wrong_group() {
    sample 3000
    chmod 660 a
    for error in EPERM ENOSYS; do
        silently with_fault fchown 0 "$error" lzdc -kf a
        equal "$(stat -c %a a.lzd)" 660
    done
    chown 1234:5678 a || skip "cannot give files away"
    silently with_fault fchown 0 EPERM lzdc -f a
    equal "$(stat -c %a a.lzd)" 600
}

test_file_system_without_extended_attributes_changes_nothing() {
    sample 3000
    chmod 660 a
    for error in ENOSYS ENOTSUP EPERM; do
        silently with_fault 'fgetxattr fsetxattr fremovexattr' 0 "$error" lzdc -kf a
        equal "$(stat -c %a a.lzd)" 660
    done
}

test_refused_access_list_leaves_the_group_just_its_own_rights() {
    need setfacl
    sample 3000
    chmod 600 a
    setfacl -m u:1234:rw,g::r a || skip "the file system has no access lists"
    silently with_fault fsetxattr 0 EPERM lzdc a
    equal "$(stat -c %a a.lzd)" 640
}

test_access_list_is_copied_and_not_inherited() {
    need setfacl getfacl
    sample 3000
    cp a b
    chmod 640 a b
    setfacl -m u:1234:rw,g::- a || skip "the file system has no access lists"
    setfacl -d -m u:5678:rw .
    before=$(getfacl -c a b)
    silently lzdc a b
    equal "$(getfacl -c a.lzd b.lzd)" "$before"
}

test_extended_attributes_are_carried_both_ways() {
    need setfattr getfattr
    sample 3000
    setfattr -n user.origin -v 0x00ff0a a || skip "the file system has no extended attributes"
    setfattr -n user.empty a
    chmod 444 a
    before=$(getfattr -d a)
    complains 2 'a: its extended attributes .*kept' with_fault fsetxattr 0 ENOSPC lzdc a
    rm -f a.lzd
    hand_over
    (
        unprivileged lzdc -V # The copy of the program is made under the usual umask.
        umask 777
        unprivileged lzdc a
        unprivileged lzdc -d a.lzd
    )
    files_are a original
    equal "$(getfattr -d a)" "$before"
}

test_odd_times_are_no_warning() {
    for time in 0 8000000000; do
        sample 3000
        touch -d "@$time" a || skip "the system cannot hold such a time"
        before=$(stat -c %Y a)
        silently lzdc -f a
        equal "$(stat -c %Y a.lzd)" "$before"
    done
}

test_existing_output_is_kept() {
    sample 3000
    echo old >a.lzd
    complains 2 'a.lzd: already exists' lzdc a
    equal "$(cat a.lzd)" old
    ln -sf nowhere a.lzd
    complains 2 exists lzdc a
    files_are a a.lzd original
}

test_existing_output_is_asked_about_on_a_terminal() {
    sample 3000
    echo old >a.lzd
    expect 2 on_terminal 'lzdc a' <<<n
    stdout_has 'overwrite it'
    equal "$(cat a.lzd)" old
    expect 0 on_terminal 'lzdc a' <<<yes
    holds a.lzd original
}

test_force_replaces_a_link_without_following_it() {
    sample 3000
    echo precious >other
    ln -s other a.lzd
    silently lzdc -f a
    [ ! -L a.lzd ]
    equal "$(cat other)" precious
}

test_force_does_not_replace_a_directory() {
    sample 3000
    mkdir a.lzd
    complains 1 directory lzdc -f a
    files_are a a.lzd original
}

test_force_does_not_replace_the_file_behind_the_input_link() {
    echo precious >a.lzd
    ln -s a.lzd a
    complains 1 'same file' lzdc -kf a
    equal "$(cat a)" precious
}

test_missing_input() {
    complains 1 'missing: No such file' lzdc missing
    complains 1 'missing: No such file' unlzdc missing
    complains 1 'No such file' lzdc ''
    files_are
}

test_unreadable_input() {
    sample 3000
    hand_over
    chmod 0 a
    complains 1 'a: Permission denied' unprivileged lzdc a
    files_are a original
}

test_unwritable_directory() {
    sample 3000
    hand_over
    chmod 555 .
    complains 1 'a.lzd: cannot create' unprivileged lzdc a
    files_are a original
}

test_input_that_cannot_be_deleted() {
    need_root
    sample 3000
    chmod 1777 .
    complains 2 'a: cannot delete' unprivileged lzdc a
    files_are a a.lzd original
    holds a.lzd a
}

test_directory_fifo_and_set_id_files_are_skipped_even_with_force() {
    mkdir directory
    mkfifo fifo
    touch setgid setuid
    chmod g+s setgid
    chmod u+s setuid
    for name in directory fifo setgid setuid; do
        complains 2 "$name: .*skipped" lzdc "$name"
        complains 2 "$name: .*skipped" lzdc -f "$name"
    done
    files_are directory fifo setgid setuid
}

test_device_is_skipped_even_with_force() {
    ln -s /dev/null device
    complains 2 'not a regular file' lzdc -f device
    files_are device
}

test_hard_linked_and_sticky_files_need_force() {
    sample 3000
    ln a other
    cp a sticky
    chmod +t sticky
    complains 2 'hard links' lzdc -k a
    complains 2 'sticky bit' lzdc -k sticky
    silently lzdc -f a sticky
    files_are a.lzd original other sticky.lzd
}

test_symbolic_link_needs_force() {
    sample 3000
    ln -s a link
    complains 1 'symbolic link' lzdc link
    silently lzdc -f link
    files_are a link.lzd original
    holds link.lzd a
}

test_walk_goes_on_after_a_link_or_a_fifo() {
    mkdir tree
    mkfifo tree/fifo
    echo text >tree/z
    complains 2 'tree/fifo' lzdc -r tree
    ln -s z.lzd tree/link
    echo text >tree/y
    complains 1 'tree/link' lzdc -r tree
    files_are tree tree/fifo tree/link tree/y.lzd tree/z.lzd
}

test_walk_stays_in_its_tree_and_opens_no_fifo() {
    mkdir outside tree
    echo text >outside/file
    ln -s ../outside tree/link
    complains 2 'link to a directory' lzdc -rf tree
    complains 2 'link to a directory' lzdc -rc tree
    no_stdout
    files_are outside outside/file tree tree/link
    rm tree/link
    mkfifo tree/fifo
    complains 2 'tree/fifo' lzdc -rc tree
}

test_walk_goes_deeper_than_a_path_can() {
    printf -v name '%0200d' 0
    (for _ in {1..25}; do mkdir "$name" && cd "$name" || exit; done && echo text >file)
    silently lzdc -r "$name"
    equal "$(find . -type f -printf %f)" file.lzd
}

test_name_with_the_suffix_is_left_with_a_notice() {
    sample_archive 3000
    complains 0 'already has the suffix' lzdc a.lzd
    files_are a.lzd original
}

test_unknown_suffix_is_a_warning() {
    sample_archive 3000
    cp a.lzd a.tld
    mv a.lzd .lzd
    complains 2 'unknown suffix' unlzdc a.tld
    complains 2 'unknown suffix' unlzdc -f .lzd
    files_are .lzd a.tld original
}

test_suffix_may_be_left_out() {
    sample_archive 3000
    lzdcat a | cmp - original
    silently unlzdc a
    files_are a original
}

test_any_bytes_in_a_name() {
    sample 3000
    for name in 'two words' $'new\nline' $'\xff\xfe' -dash '%s%n' "$(printf '%0251d' 0)"; do
        cp -- original "$name"
        silently lzdc -- "$name"
        silently unlzdc -- "$name.lzd"
        cmp -- "$name" original
    done
}

test_name_too_long_for_the_suffix() {
    printf -v name '%0252d' 0
    echo text >"$name"
    complains 1 'too long' lzdc -f "$name"
    files_are "$name"
}

test_control_characters_in_names_are_escaped() {
    name=$'é\e[2J\n\x7f\x9b\xc2\x9b\xe0\x82\x9b.'
    shown='é\\x1b\[2J\\n\\x7f\\x9b\\xc2\\x9b\\xe0\\x82\\x9b\.'
    complains 1 "^lzdc: $shown: " lzdc "$name"
    complains 1 "'--$shown'" lzdc "--$name"
    echo text >"$name"
    complains 0 "^lzdc: $shown: .* $shown\.lzd$" lzdc -v "$name"
    expect 0 lzdc -l --progress "$name.lzd"
    stdout_has " $shown$"
    not grep -q $'\e' "$ERR"
}

test_backslash_in_a_name_is_not_taken_for_an_escape() {
    echo text | lzdc | tee $'a\nb.lzd' >'a\nb.lzd'
    equal "$(lzdc -lq $'a\nb.lzd' 'a\nb.lzd' | awk '{ print $4 }')" $'a\\nb\na\\\\nb'
}

test_error_outranks_warning_and_the_batch_goes_on() {
    sample 3000
    mkdir directory
    expect 1 lzdc missing directory a
    files_are a.lzd directory original
}

run_cases "$@"
