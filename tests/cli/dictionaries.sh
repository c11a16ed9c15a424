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

run_cases "$@"
