#!/bin/bash
# The archives of every format version in testdata/ open, whole, by every way of reading.
# shellcheck source=tests/cli/helpers.sh
. "${LZD_SOURCE:-$(dirname "$0")/../..}/tests/cli/helpers.sh"

readonly testdata=$LZD_SOURCE/testdata

# each_opens_with COMMAND...: it reads an archive on standard input and writes the text.
each_opens_with() {
    local folder archive name flag file
    for folder in "$testdata"/v*; do
        for archive in "$folder"/*.lzd; do
            name=${archive##*/}
            case $name in
            plain-dictionary*) flag=-D file=$testdata/prose.txt ;;
            trained-dictionary*) flag=-D file=$testdata/v2/trained.dictionary ;;
            patch*) flag=--patch-from file=$testdata/source.txt ;;
            *) flag='' file='' ;;
            esac
            [[ $1 != */small-decoder ]] || flag=''
            "$@" ${flag:+"$flag"} ${file:+"$file"} <"$archive" >"${name%.lzd}" || fail "on $archive"
        done
        sha256sum --check --quiet --strict "$folder/texts.sha256"
    done
}

test_the_stream_decoder() { each_opens_with unlzdc -T1; }
test_the_stream_decoder_on_threads() { each_opens_with unlzdc -T3; }
test_the_range_reader() { each_opens_with lzdcat --range=0: /dev/stdin; }
test_recovery() { each_opens_with lzdcat --recover; }
test_the_small_decoder() { each_opens_with "$LZD_BUILD/format/small-decoder"; }

test_frozen_parity_mends_damage() {
    for archive in "$testdata"/v{2,3}/protected.lzd; do
        cat "$archive" >damaged.lzd
        head -c 500 /dev/zero | overwrite damaged.lzd 3000
        not "$LZD_BUILD/format/small-decoder" <damaged.lzd >part
        lzdc --repair -c damaged.lzd >mended.lzd
        cmp mended.lzd "$archive"
    done
}

run_cases "$@"
