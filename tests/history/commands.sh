#!/bin/bash
# commands.sh - --long, --train, -D and --patch-from, as people use them
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/../cli/helpers.sh"

# two_versions: the files "old" and "original", and "a" as a copy of the second.
two_versions() {
    text 300000 >old
    sed '0~250s/$/ changed/;0~777d' old | tee a >original
}

xxh3() { xxhsum -H3 <"$1" | grep -o -E '[0-9a-f]{16}'; }

test_long_finds_a_second_copy_and_restores_without_a_flag() {
    two_versions
    cat old original >both
    lzdc -B64K -c both >plain.lzd
    silently lzdc -B64K --long -k both
    (($(size_of both.lzd) * 100 < $(size_of plain.lzd) * 60))
    holds both.lzd both
    lzdc -B64K --long -T3 <both | cmp - both.lzd
    lzdc -dc --range=500000:1000 both.lzd | cmp - <(part both 500000 1000)
    expect 0 lzdc -lv both.lzd
    stdout_has 'long\(128M\)'
}

window_of() { lzdc -lv "$@" | grep -o 'long([^)]*)'; }

test_bare_long_covers_a_file_and_a_small_number_is_a_power_of_two() {
    head -c 300000 /dev/urandom >noise
    cp noise far
    truncate -s 140M far
    cat noise >>far
    silently lzdc -1 -k --long far
    equal "$(window_of far.lzd)" 'long(141M)'
    (($(size_of far.lzd) < 400000))
    holds far.lzd far
    for value_and_window in 27:128M 31:2048M 10:64K 20M:20M 65536:64K; do
        equal "$(lzdc -B64K --long="${value_and_window%:*}" <noise | window_of)" \
            "long(${value_and_window#*:})"
    done
    for value in 9 32 27B 3G ''; do
        complains 1 'invalid value' lzdc --long="$value" noise
    done
}

test_window_that_does_not_fit_is_named() {
    need_plain_build lzdc
    truncate -s 3G huge
    complains 1 'window of 1024 MiB.*--long=256M' in_shell 'ulimit -v 500000; lzdc -1 --long huge'
    files_are huge
}

test_a_patch_is_small_and_needs_its_old_file() {
    two_versions
    silently lzdc --rm --patch-from=old a
    (($(size_of a.lzd) < 1000))
    complains 1 'patch' unlzdc a.lzd
    not grep -i damage "$ERR"
    complains 1 'another old file' lzdcat --patch-from=original a.lzd
    no_stdout
    files_are a.lzd old original
    silently unlzdc --patch-from=<(cat old) a.lzd
    cmp a original
}

test_a_trained_dictionary_serves_records_that_it_has_not_seen() {
    mkdir samples
    text 100000 | head -c 99000 | split -b 1000 - samples/
    text 100000 | tail -c 1000 | tee a >original
    silently lzdc --train=8K -o dictionary -r samples
    (($(size_of dictionary) <= 8192))
    equal "$(find samples -type f | wc -l)" 99
    silently lzdc -D dictionary a
    (($(size_of a.lzd) < $(lzdc <original | wc -c)))
    complains 1 'dictionary' lzdc -t a.lzd
    not grep -i damage "$ERR"
    expect 0 lzdc -lv a.lzd
    need xxhsum
    stdout_has "dictionary\($(xxh3 dictionary | tail -c 9)\)"
    silently lzdc -t -D dictionary a.lzd
    lzdcat -D dictionary a.lzd | cmp - original
}

test_any_file_serves_as_a_dictionary() {
    two_versions
    : >empty
    for file in empty old; do
        lzdc -D "$file" --long -B64K <original >a.lzd
        lzdcat -D "$file" a.lzd | cmp - original
    done
    (($(size_of a.lzd) < 2000))
}

test_exact_pairs_cannot_have_a_history() {
    two_versions
    for flag in --long -Dold --patch-from=old; do
        complains 1 'greedy' lzdc --parse=greedy "$flag" a
    done
    files_are a old original
}

run_cases "$@"
