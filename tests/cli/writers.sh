#!/bin/bash
# writers.sh - other writers, and outputs that would cost a file of the same run
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# Skips the case where a file that is open for writing cannot be told.
need_leases() {
    [[ $(cat /proc/sys/fs/leases-enable) == 1 && $(stat -f -c %T .) != @(nfs*|smb*|cifs|fuse*) ]] ||
        skip "there are no leases here"
}

# Makes "sound", and "a.lzd" as a copy with damage that its parity mends.
repairable_archive() {
    text 30000 | lzdc --protect=20 >sound
    cp sound a.lzd
    flip_middle_bit a.lzd
}

archive_has() { grep -q "$2" <(lzdcat "$1" 2>/dev/null); }

test_input_that_is_open_for_writing_is_kept() {
    need_leases
    exec 7>>log
    echo one >&7
    silently lzdc -k log
    complains 2 'log.lzd: not replaced' lzdc -f log
    rm log.lzd
    complains 2 'log: is open for writing; kept' lzdc log
    echo two >&7
    equal "$(xargs <log)" 'one two'
    exec 7>>log.lzd 8<log
    rm log
    complains 2 'log.lzd: is open for writing; kept' unlzdc -r .
    exec 7>&- 8<log
    silently lzdc -f log
    files_are log.lzd
}

test_archive_that_is_open_for_writing_is_not_replaced_by_its_repair() {
    need_leases
    repairable_archive
    exec 7>>a.lzd
    complains 2 'a.lzd: is open for writing' lzdc --repair a.lzd
    [ a.lzd -ef /dev/fd/7 ]
}

test_second_appender_waits_for_the_first() {
    feed input
    exec 8>>log.lzd # One open file for both is the harder case.
    lzdc --flush=line <input >&8 7>&- &
    first=$!
    echo one >&7
    eventually archive_has log.lzd one
    echo three | lzdc --flush=line >&8 7>&- &
    sleep 0.2
    echo two >&7
    end_feed
    wait "$first"
    wait $!
    equal "$(lzdcat log.lzd | xargs)" 'one two three'
}

test_second_appender_gives_up_before_it_reads() {
    feed input
    lzdc --flush=line -o log.lzd <input 7>&- &
    first=$!
    echo one >&7
    eventually archive_has log.lzd one
    echo unread >text
    expect 0 in_shell '{ lzdc >>log.lzd; echo $?; cat; } <text'
    stdout_is $'1\nunread'
    stderr_has 'locked by another writer'
    end_feed
    wait "$first"
    equal "$(lzdcat log.lzd)" one
}

test_two_inputs_with_one_output_lose_neither_text() {
    need gzip
    for flag in --synchronous --no-sync; do
        for old in '' a; do
            [ -z "$old" ] || echo old | tee a >a.tar.lzd
            echo one | gzip | tee a.gz >a.tgz
            echo two | gzip >a.tar.gz
            echo two | lzdc >a.lzd
            complains 2 'this run wrote it' lzdc -f "$flag" --convert a.tgz a.tar.gz
            complains 2 'this run wrote it' unlzdc -f "$flag" a.gz a.lzd
            files_are a a.lzd a.tar.gz a.tar.lzd
            equal "$(lzdcat -f a a.lzd a.tar.lzd a.tar.gz | xargs)" 'one two one two'
            rm ./*
        done
    done
}

test_input_whose_turn_is_yet_to_come_is_not_overwritten() {
    for arguments in 'a a.lzd' '-r .'; do
        echo one >a
        echo two >a.lzd
        # shellcheck disable=SC2086 # several words
        complains 1 'a.lzd: is the same file as one of the inputs' lzdc -f $arguments
        equal "$(lzdcat -f a a.lzd.lzd | xargs)" 'one two'
        rm a.lzd.lzd
    done
    echo one | lzdc | lzdc >b.lzd.lzd
    echo two | lzdc >b.lzd
    complains 1 'b.lzd: is the same file' unlzdc -f b.lzd.lzd b
    equal "$(cat b)" two
}

test_file_that_takes_the_name_meanwhile_is_not_overwritten_by_force() {
    sample 3000
    echo old >a.lzd
    complains 2 'another writer' with_fault write 1 'echo theirs >b; mv b a.lzd' lzdc -f a
    equal "$(cat a.lzd)" theirs
    files_are a a.lzd original
}

test_input_stays_if_its_output_is_replaced_during_the_sync() {
    sample 3000
    complains 2 'a: kept' with_fault fsync 2 'echo theirs >b; mv b a.lzd' lzdc a
    cmp a original
}

test_lossy_recovery_replaces_no_file() {
    sample_archive 300000
    cp original a
    silently unlzdc -f --recover a.lzd
    flip_middle_bit a.lzd
    complains 2 'a: not replaced' unlzdc -f --recover a.lzd
    complains 2 'a: not replaced' unlzdc -f --recover --range=0 -o a a.lzd
    cmp a original
    files_are a a.lzd original
}

test_repair_mends_the_file_behind_a_link() {
    repairable_archive
    mkdir links
    ln -s "$PWD/a.lzd" links/first
    ln -s first links/second.lzd
    complains 0 mended lzdc --repair -fr links/second.lzd
    cmp a.lzd sound
    [ -L links/first ]
    [ -L links/second.lzd ]
}

test_repair_tells_of_a_hard_link_that_stays_damaged() {
    repairable_archive
    ln a.lzd other
    complains 2 'other hard links keep' lzdc --repair -f a.lzd
    cmp a.lzd sound
}

test_protecting_an_archive_is_refused() {
    repairable_archive
    mkdir tree
    mv sound tree/protected.lzd
    silently lzdc --protect -r tree
    echo text | lzdc >tree/plain.lzd
    complains 1 'plain.lzd: .*--convert' lzdc --protect tree/plain.lzd
    complains 1 'plain.lzd: .*--convert' lzdc --protect -r tree
}

run_cases "$@"
