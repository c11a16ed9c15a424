#!/bin/bash
# dictionaries.sh - -D and --patch-from in every command, and the files that they must not cost
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# Make "old", "original", which has one line more, and its archive "a.lzd" with this flag.
archive_with() {
    text 3000 >old
    cat old <(echo added) >original
    lzdc "$1" <original >a.lzd
}

test_every_reader_takes_the_file_and_asks_for_it() {
    for flag in -Dold --patch-from=old; do
        archive_with "$flag"
        for reading in -c --range=0 --recover --follow; do
            lzdcat "$flag" "$reading" a.lzd | cmp - original
            complains 1 "with .*${flag:0:2}" lzdcat "$reading" a.lzd
            no_stdout
            not grep damage "$ERR"
        done
        expect 0 lzdgrep -c "$flag" added a.lzd a.lzd
        stdout_is $'a.lzd:1\na.lzd:1'
        complains 2 "with .*${flag:0:2}" lzdgrep -c added a.lzd
        no_stdout
    done
}

test_less_takes_it() {
    need less
    archive_with -Dold
    mv old 'the old one'
    lzdless -D 'the old one' a.lzd | cmp - original
    lzdless a.lzd --dictionary='the old one' | cmp - original
}

test_convert_takes_it() {
    need gzip
    archive_with -Dold
    gzip <original >b.gz
    silently lzdc -q --convert -D old b.gz
    cmp a.lzd b.lzd
}

test_dictionary_is_neither_compressed_away_nor_overwritten() {
    archive_with -Dold
    rm a.lzd
    complains 1 'old: is needed' lzdc -f -D old -o old original
    complains 2 'old: is needed' lzdc -rf -D old .
    files_are old original.lzd
    complains 1 'missing: cannot use it' unlzdc -D missing original.lzd
    silently unlzdc -D old original.lzd
}

test_patch_may_replace_its_old_file() {
    archive_with --patch-from=old
    silently unlzdc -f --patch-from=old -o old a.lzd
    cmp old original
}

test_training_costs_no_sample_and_no_old_dictionary() {
    sample_archive 3000
    echo old >dictionary
    complains 2 exists lzdc --train -o dictionary original
    complains 1 'same file' lzdc --train -f -o dictionary original dictionary
    complains 1 'nothing to train on' lzdc --train -f -o dictionary /dev/null
    equal "$(cat dictionary)" old
    complains 2 'a.lzd: is compressed' lzdc --train -f -o dictionary original a.lzd
    files_are a.lzd dictionary original
}

test_training_that_misses_a_sample_replaces_no_dictionary() {
    sample 3000
    echo old >dictionary
    complains 1 'dictionary: not replaced' lzdc --train -f -o dictionary a missing
    complains 1 'dictionary: is the same file' lzdc --train -f -o dictionary -r .
    equal "$(cat dictionary)" old
    files_are a dictionary original
}

test_making_a_patch_keeps_the_input() {
    sample 3000
    silently lzdc --patch-from=original a
    files_are a a.lzd original
    silently lzdc -f --rm --patch-from=original a
    files_are a.lzd original
}

test_input_is_kept_if_its_dictionary_changes() {
    for moment in write fsync; do
        for change in 'echo more >>original' 'rm original'; do
            sample 3000
            complains 2 changed with_fault "$moment" 1 "$change" lzdc -D original a
            rm a a.lzd
        done
    done
    sample 3000
    complains 2 'original: changed' with_fault write 1 ': >original' lzdc -c -D original a
}

test_input_is_kept_if_its_dictionary_is_a_pipe() {
    sample 3000
    silently lzdc --patch-from=<(cat original) a
    rm a.lzd
    complains 2 'a: kept' lzdc -D <(cat original) a
    files_are a a.lzd original
}

test_standard_input_cannot_be_both_dictionary_and_text() {
    sample 3000
    for command in '1 lzdc' '1 unlzdc' '2 lzdgrep x' '2 lzdfind -e x'; do
        for input in '<a' '< <(cat a)'; do
            complains "${command%% *}" 'cannot be both' in_shell "${command#* } -D /dev/stdin $input"
            no_stdout
        done
    done
    complains 1 'read as the dictionary' lzdc -c -D /dev/stdin /dev/stdin < <(cat a)
    lzdc -c -D /dev/stdin a < <(cat original) | lzdcat -D original | cmp - a
}

test_restoring_does_not_overwrite_its_dictionary() {
    archive_with -Dold
    complains 1 'old: is needed' unlzdc -f -D old -o old a.lzd
    complains 1 'old: is the same file' in_shell 'lzdc -c -D old original >>old'
    text 3000 | cmp - old
}

run_cases "$@"
