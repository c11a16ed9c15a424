#!/bin/bash
# privacy.sh - an output is readable by nobody who could not read every input whose text it holds
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

mode_is() { equal "$(stat -c %a "$1")" "$2"; }

set_list() {
    need setfacl getfacl
    setfacl "$@" || skip "the file system has no access lists"
}

# can_read USER GROUPS FILE
can_read() { setpriv --reuid="$1" --regid="${2%%,*}" --groups="$2" test -r "$3"; }

test_dictionary_is_as_private_as_each_sample() {
    text 9000 | split -b 3000 - sample-
    silently lzdc --train -o open sample-*
    mode_is open 644
    chmod 640 sample-ab
    silently lzdc --train -o shared sample-*
    mode_is shared 640
    chmod 604 sample-ac
    silently lzdc --train -o private sample-*
    mode_is private 600
}

test_standard_input_that_is_a_file_limits_the_output() {
    sample 3000
    chmod 600 a
    silently lzdc -o out <a
    mode_is out 600
    silently unlzdc -o back <out
    mode_is back 600
}

test_restored_text_is_as_private_as_its_old_file() {
    sample 3000
    chmod 600 original
    for flag in --patch-from=original -Doriginal; do
        chmod 644 a
        silently lzdc -f --rm "$flag" a
        mode_is a.lzd 644
        silently unlzdc "$flag" a.lzd
        mode_is a 600
    done
}

test_restored_text_is_not_given_to_an_owner_who_cannot_read_its_old_file() {
    need_root
    sample 3000
    chown 4001 a || skip "cannot give files away"
    lzdc --rm --patch-from=original a
    silently unlzdc --patch-from=original -o open a.lzd
    equal "$(stat -c %u open)" 4001
    chmod 600 original
    silently unlzdc --patch-from=original a.lzd
    equal "$(stat -c %u:%a a)" 0:600
}

test_new_file_gets_what_the_shell_would_give_it() {
    mkdir plain listed
    set_list -d -m u:4002:rwx,g::r,o::- listed
    for directory in plain listed; do
        umask 002
        echo text >"$directory/shell"
        echo text | lzdc -o "$directory/archive"
        echo text | lzdc --flush=line -o "$directory/live"
        echo text | lzdfind --save="$directory/index"
        for name in archive live index; do
            equal "$(getfacl -c "$directory/$name")" "$(getfacl -c "$directory/shell")"
        done
    done
}

test_private_file_that_is_replaced_from_a_pipe_stays_private() {
    install -m 600 /dev/null out
    echo text | lzdc -f -o out
    mode_is out 600
}

test_index_follows_its_link_but_not_the_rights_behind_it() {
    sample 3000
    lzdfind --save=real a
    ln -s real link
    chmod 600 a
    silently lzdfind --save=link a
    [ -L link ]
    mode_is real 600
}

# The system itself is asked, for users who are in each of the groups concerned, or in none.
test_no_denial_vanishes() {
    need_root
    need setpriv
    echo text >a
    hand_over
    local readers=(4002:4002 4002:5000 "4002:$NOBODY" 4003:4003 4003:5000 4003:5001 "4003:$NOBODY"
        "4003:$NOBODY,5000" "4003:$NOBODY,5001") allowed=0
    for list in g::-,o::r g::r,o::- g::r,o::r,u:4002:- g::r,o::r,g:5001:- g::-,o::-,u:4002:r; do
        chgrp 5000 a
        set_list --set "u::rw,$list" a
        silently unprivileged lzdc -k a
        silently unprivileged lzdc -o from-input <a
        silently unprivileged lzdfind --save=index a
        silently unprivileged lzdc --train -o dictionary a
        silently with_fault fsetxattr 0 ENOTSUP lzdc -o without-list a
        for reader in "${readers[@]}"; do
            if can_read "${reader%:*}" "${reader#*:}" a; then
                allowed=$((allowed + 1))
                continue
            fi
            for output in a.lzd from-input index dictionary without-list; do
                not can_read "${reader%:*}" "${reader#*:}" "$output"
            done
        done
        [[ $list != *u:4002:r ]] || can_read 4002 4002 a.lzd
        rm a.lzd from-input index dictionary without-list
    done
    ((allowed > 0))
}

run_cases "$@"
