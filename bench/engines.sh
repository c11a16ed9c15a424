#!/usr/bin/env bash
# engines.sh LZDC FILE...: compression speed of lzdc --trie=general beside gzip -6
#
# Whole processes take turns, and the least CPU time of three counts. The archives of the two tries
# are compared on the way.
set -o errexit -o nounset -o pipefail
export LC_ALL=C
readonly ROUNDS=${ROUNDS:-3} TIMEFORMAT='%U %S'

lzdc=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# times_for FILE: a line for each round, with the user and system seconds of gzip and then of lzdc.
times_for() {
    local round
    for ((round = 0; round < ROUNDS; round++)); do
        { time gzip -6 <"$1" >"$scratch/archive"; } 2>"$scratch/gzip"
        { time "$lzdc" -T1 --trie=general <"$1" >"$scratch/archive"; } 2>"$scratch/lzdc"
        paste "$scratch/gzip" "$scratch/lzdc"
    done
    "$lzdc" -T1 --parse=greedy <"$1" | cmp - "$scratch/archive" >&2
}

echo '| File | gzip -6, MB/s | General trie, MB/s | Ratio |'
echo '|---|--:|--:|--:|'
for file; do
    times_for "$file" | awk -v name="${file##*/}" -v size="$(wc -c <"$file")" '
        NR == 1 || $1 + $2 < gzip { gzip = $1 + $2 }
        NR == 1 || $3 + $4 < lzdc { lzdc = $3 + $4 }
        END { printf "| %s | %.1f | %.1f | %.2f |\n", name, size / gzip / 1e6, size / lzdc / 1e6, gzip / lzdc }'
done | awk '{ print; logs += log($(NF - 1)) } END { printf "| Geometric mean | | | **%.2f** |\n", exp(logs / NR) }'
