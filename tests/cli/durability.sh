#!/bin/bash
# durability.sh - no input goes before its output is on disk, alone or in a batch
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# steps COMMAND...: run it, and print the calls that sync, name and delete, without repeats.
steps() {
    # shellcheck disable=SC2016 # for the shell that the fault starts
    with_fault 'fsync syncfs renameat renameat2 linkat unlinkat' 0 'echo $FAULT_CALL >>../steps' "$@"
    touch ../steps
    sed 's/^\(renameat2*\|linkat\)$/name/' ../steps | uniq | xargs
    rm ../steps
}

# tree COUNT: that many small files in "tree", and a copy of it in "../before".
tree() {
    mkdir tree
    seq "$1" | split -l 1 - tree/
    cp -r tree ../before
}

test_output_and_name_are_synced_before_the_input_goes() {
    need gzip
    sample 3000
    gzip <a >b.gz
    for arguments in a '-d a.lzd' '-q --convert b.gz' '--rm -o out a'; do
        # shellcheck disable=SC2086 # several words
        equal "$(steps lzdc $arguments)" 'fsync name fsync unlinkat'
    done
    files_are b.lzd original out
}

test_what_is_synced_depends_on_what_is_at_stake() {
    sample 3000
    equal "$(steps lzdc -k a)" name
    equal "$(steps lzdc -kf a)" 'fsync name fsync'
    equal "$(steps lzdc --synchronous -o out a)" 'fsync name fsync'
    equal "$(steps lzdc --synchronous --no-sync -f a)" 'name unlinkat'
    holds a.lzd original
}

test_failed_sync_keeps_the_input() {
    sample 3000
    complains 1 'a.lzd: cannot sync' with_fault fsync 1 EIO lzdc a
    files_are a original
    complains 1 'cannot sync its directory' with_fault fsync 2 EIO lzdc a
    files_are a a.lzd original
}

test_many_files_share_their_syncs() {
    tree 12
    # Under load a batch may be cut short, but each part keeps the order.
    local batches='^(syncfs name syncfs unlinkat ?|fsync name fsync unlinkat ?)+$'
    for arguments in '-r tree' '-dr tree' 'tree/*'; do
        # shellcheck disable=SC2086 # several words
        seen=$(steps lzdc $arguments)
        [[ $seen =~ $batches && $seen == *syncfs* ]] || fail "the steps were: $seen"
    done
    silently unlzdc -r tree
    diff -r tree ../before
}

test_failed_sync_of_a_batch_keeps_every_input() {
    tree 12
    complains 1 'cannot sync' with_fault 'syncfs fsync' 0 EIO lzdc -r tree
    diff -r tree ../before
}

test_directory_that_cannot_be_read() {
    mkdir drop
    text 3000 | tee original >drop/a
    hand_over
    chmod 333 drop
    silently unprivileged lzdc drop/a
    chmod 755 drop
    files_are drop drop/a.lzd original
    holds drop/a.lzd original
}

test_signal_in_a_batch_leaves_each_file_once() {
    tree 12
    # shellcheck disable=SC2016 # for the shell that the fault starts
    local stop='kill $PPID'
    dies_by TERM with_fault write 8 "$stop" lzdc -r tree
    equal "$(find tree -type f | wc -l)" 12
    dies_by TERM with_fault linkat 3 "$stop" lzdc -r tree
    equal "$(find tree -type f | wc -l)" 12
    silently unlzdc -r tree
    diff -r tree ../before
}

test_no_signal_leaves_a_temporary_file() {
    sample 3000
    ulimit -c 0
    for signal in ABRT ALRM IO PROF PWR QUIT SYS TRAP USR1 VTALRM XCPU RTMIN RTMAX; do
        dies_by "$signal" with_fault write 1 "kill -$(kill -l "$signal") \$PPID" lzdc a
        files_are a original
    done
}

test_lack_of_descriptors_costs_nothing() {
    need_plain_build lzdc
    tree 40
    for limit in 4 5 6 7 8 9 10 11; do
        in_shell "exec $LOG_FD>&-; ulimit -n $limit; lzdc -rq tree; lzdc -q tree/a[ab]" || true
        silently unlzdc -r tree
        diff -r tree ../before
    done
    silently in_shell 'ulimit -n 32; lzdc -r tree'
    equal "$(find tree -name '*.lzd' | wc -l)" 40
}

test_later_operands_see_what_earlier_ones_did() {
    sample 3000
    complains 1 'a: No such file' lzdc a a
    lzdc -f a.lzd
    silently unlzdc a.lzd.lzd a
    files_are a original
    cmp a original
    tree 3
    silently lzdc -r tree tree
    files_are a original tree tree/a{a,b,c}.lzd
}

test_finished_files_do_not_wait_for_a_pipe() {
    sample 3000
    feed input
    lzdc a - <input >out 7>&- &
    eventually test ! -e a
    end_feed
    wait $!
    holds a.lzd original
}

test_walk_passes_over_the_temporary_file_of_another_run() {
    mkdir tree
    echo text | tee tree/.lzdc-1f-2e.tmp >tree/a
    silently lzdc -rf tree
    files_are tree tree/.lzdc-1f-2e.tmp tree/a.lzd
    expect 0 lzdgrep -rl text tree
    stdout_is tree/a.lzd
}

run_cases "$@"
