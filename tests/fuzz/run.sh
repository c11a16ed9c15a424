#!/bin/bash
# run.sh SECONDS SEED JOBS TARGET... - `make fuzz` runs this in the build directory
#
# Each target keeps its inputs, its log and its finds in fuzz-work/, so a later run goes on from there.
set -euo pipefail

seconds=$1 seed=$2 jobs=$3
shift 3
programs=$PWD/tests/fuzz
frozen=$(cd "$(dirname "$0")/../../testdata" && pwd)

# fuzz TARGET
fuzz() {
    local seeds=choices
    [[ $1 != @(decoder|range|recovery) ]] || seeds=archives
    [[ $1 != protect ]] || seeds=protected
    [[ $1 != reader ]] || seeds=members
    mkdir -p "$1"
    # The frozen archives hold every coding and filter.
    [[ $seeds != archives ]] || for archive in "$frozen"/v*/*.lzd; do
        cat "$archive" >"$1/$(basename "${archive%/*}")-${archive##*/}"
    done
    [[ $1 != index ]] || for archive in "$frozen"/v*/indexed*.lzd; do
        cat "$archive" >"$1/${archive##*/}"
    done
    [[ $1 != tar ]] || for format in gnu pax ustar; do
        rm -rf tree && mkdir -p "tree/$(printf %090d 0)/$(printf %090d 0)"
        echo text >tree/file && ln tree/file tree/link && truncate -s 4K tree/sparse
        tar -c -b 1 --format=$format "$([ $format = ustar ] && echo tree/file || echo -S)" tree \
            >"$1/$format"
    done
    (cd "$1" && "$programs/seeds" "$seeds")
    "$programs/$1" -seed="$seed" -max_total_time="$seconds" -timeout=60 -max_len=16384 \
        -artifact_prefix="$PWD/$1-" "$1"
}

mkdir -p fuzz-work
cd fuzz-work
for target; do
    while (($(jobs -pr | wc -l) >= jobs)); do wait -n || true; done
    fuzz "$target" >"$target.log" 2>&1 &
done
wait

failed=0
for target; do
    if grep -q '^Done [0-9]* runs' "$target.log"; then
        echo "PASS: $target: $(grep '^Done' "$target.log")"
    else
        grep -v '^#[0-9]' "$target.log" | tail -n 40
        echo "FAIL: $target"
        failed=$((failed + 1))
    fi
done
printf '# PASS: %d\n# FAIL: %d\n' $(($# - failed)) "$failed"
((failed == 0))
