#!/bin/bash
# traps.sh - the time that each level takes on trap inputs, per byte, over its time on English
#
# Usage: traps.sh BUILD_DIR ENGLISH_FILE [LEVELS]       (make bench-traps runs it)
set -euo pipefail

readonly mebibytes=16 kinds=(zeros periods fibonacci descents random)
build=$(realpath "$1")
levels=${3:-1-9}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

head -c "${mebibytes}M" "$2" >"$work/english"
cd "$work"
gzip -n <english >compressed
for kind in "${kinds[@]}"; do
    "$build/bench/traps" "$kind" "$mebibytes" >"$work/$kind"
done

"$build/lzdbench" --csv --raw --cpu --time=5 -c "lzdc:$levels" english "${kinds[@]}" compressed | awk -F, '
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
    $column["tool"] == "lzdc" {
        file = $column["file"]; level = $column["level"]; speed = $column["compress_mb_s"]
        if (file == "english") {
            english[level] = speed
            heading = heading " -" level " |"
            rule = rule "--:|"
        }
        if (!(file in row)) order[files++] = file
        row[file] = row[file] sprintf(" %.2f |", english[level] / speed)
    }
    END {
        print "| Time per byte over English |" heading "\n|---|" rule
        for (i = 1; i < files; i++) print "| " order[i] " |" row[order[i]]
    }'
