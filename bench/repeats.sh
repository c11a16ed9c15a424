#!/bin/bash
# repeats.sh - --long and --patch-from beside zstd -9, on one thread
#
#     repeats.sh LZDC long FILE...
#     repeats.sh LZDC patch OLD NEW [OLD NEW]...
#     repeats.sh LZDC edit TEXT                    its first 16 MiB, with one line in 250 edited
#
# Each prints rows of a table. Times are CPU seconds, the best of RUNS, or 3. It needs GNU time.
set -euo pipefail

lzdc=$1 mode=$2
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure OUTPUT COMMAND...: print its time and its peak memory.
measure() {
    for _ in $(seq "${RUNS:-3}"); do
        command time -f '%U %S %M' -o "$work/time" "${@:2}" >"$1" 2>"$work/errors" ||
            { cat "$work/errors" >&2 && exit 1; }
        cat "$work/time"
    done | awk 'NR == 1 || $1 + $2 < best { best = $1 + $2; peak = $3 }
        END { printf "%.2f s, %d MiB", best, peak / 1024 }'
}

# row FILE RESTORE_FLAG COMMAND...
row() {
    local compressing restoring
    compressing=$(measure "$work/archive" "${@:3}" -c "$1")
    restoring=$(measure "$work/restored" "$3" -T1 "$2" -dc "$work/archive")
    cmp "$work/restored" "$1"
    echo "| ${1##*/} | \`${3##*/} ${4%%=*}\` | $(stat -c %s "$work/archive") | $compressing | $restoring |"
}

patch_rows() {
    row "$2" --patch-from="$1" "$lzdc" --patch-from="$1" -T1
    row "$2" --patch-from="$1" zstd --patch-from="$1" -9 --single-thread
}

printf '| Input | Command | Bytes | Compress | Restore |\n|---|---|--:|--:|--:|\n'
case $mode in
long)
    for file; do
        row "$file" -q "$lzdc" -6 -T1
        row "$file" -q "$lzdc" --long -T1
        row "$file" -q zstd --long=27 -9 --single-thread
    done
    ;;
patch)
    for (( ; $# >= 2; )); do
        patch_rows "$1" "$2"
        shift 2
    done
    ;;
edit)
    head -c 16M "$1" >"$work/old"
    LC_ALL=C awk 'BEGIN { x = 1 } { x = x * 48271 % 2147483647 }
        x % 500 == 0 { next } x % 500 == 1 { $0 = "changed line " NR } { print }' \
        "$work/old" >"$work/edited"
    patch_rows "$work/old" "$work/edited"
    ;;
*) echo "repeats.sh: unknown mode $mode" >&2 && exit 2 ;;
esac
