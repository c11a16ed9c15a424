#!/bin/bash
# The archives of format version 1 in testdata/ open, whole, by every way of reading.
# shellcheck source=tests/cli/harness.sh
. "${LZD_SOURCE:-$(dirname "$0")/../..}/tests/cli/harness.sh"

readonly frozen=$LZD_SOURCE/testdata/v1

# each_opens_with COMMAND...: it reads an archive on standard input and writes the text.
each_opens_with() {
    local archive name
    for archive in "$frozen"/*.lzd; do
        name=${archive##*/}
        "$@" <"$archive" >"${name%.lzd}"
    done
    sha256sum --check --quiet --strict "$frozen/texts.sha256"
}

test_the_stream_decoder() { each_opens_with unlzdc -T1; }
test_the_stream_decoder_on_threads() { each_opens_with unlzdc -T3; }
test_the_range_reader() { each_opens_with lzdcat --range=0: /dev/stdin; }
test_recovery() { each_opens_with lzdcat --recover; }
test_the_small_decoder() { each_opens_with "$LZD_BUILD/format/small-decoder"; }

run_cases "$@"
