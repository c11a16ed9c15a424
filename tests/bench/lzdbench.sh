#!/bin/bash
# lzdbench: its figures against the real tools, and its conduct against stand-ins.
# shellcheck source=tests/cli/harness.sh
. "$(dirname "$0")/../cli/harness.sh"

# stand_in NAME COMPRESS DECOMPRESS: a tool first on PATH that logs its arguments to `calls`.
stand_in() {
    mkdir -p bin
    PATH=$PWD/bin:$PATH
    cat >"bin/$1" <<EOF
#!/bin/sh
echo $1 "\$@" >>'$PWD/calls'
if [ "\$2" = -d ]; then $3; else $2; fi
EOF
    chmod +x "bin/$1"
}

# cell TOOL COLUMN: that column of each of the tool's rows in the CSV output.
cell() {
    awk -F, -v tool="$1" -v name="$2" '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
        $2 == tool { printf "%s%s", rows++ ? " " : "", $column[name] }' "$OUT"
}

# holds CONDITION: an awk expression is true.
holds() { awk "BEGIN { exit !($1) }" || fail "not true: $1"; }

test_sizes_and_ratios_are_those_of_the_tools() {
    seq 20000 >text
    expect 0 lzdbench --csv -r 1 -c lzdc:1 text
    no_stderr
    local ours gzip
    ours=$(lzdc -1 <text | wc -c)
    gzip=$(gzip -6 -n <text | wc -c)
    equal "$(cell lzdc bytes)" "$(wc -c <text)"
    equal "$(cell lzdc compressed_bytes)" "$ours"
    equal "$(cell gzip compressed_bytes)" "$gzip"
    equal "$(cell lzdc ratio_vs_gzip)" "$(awk "BEGIN { printf \"%.4f\", $gzip / $ours }")"
    equal "$(cell gzip compress_mb_s_vs_gzip)" 1.0000
    holds "$(cell lzdc decompress_mb_s) > 0 && $(cell lzdc compress_mib) > 0.1"
}

test_a_quick_look_takes_every_tool_that_is_installed() {
    seq 1000 >text
    touch -d @0 text # gzip warns about this time, unless it is told not to store it.
    expect 0 lzdbench -r 1 text
    no_stderr
    stdout_has '^lzdc --parse=greedy .*x$'
    for tool in lzdc gzip pigz libdeflate-gzip zstd lz4 bzip2 xz; do
        if command -v "$tool"; then stdout_has "^$tool -[0-9] .*x\$"; fi
    done
}

test_missing_peers_are_left_out_unless_asked_for() {
    seq 1000 >text
    expect 0 env PATH=/nonexistent "$LZD_BUILD/lzdbench" --csv -r 1 text
    equal "$(cut -d, -f2,3 "$OUT" | xargs)" 'tool,level lzdc,1 lzdc,6 lzdc,9 lzdc --parse=greedy,'
    expect 1 env PATH=/nonexistent "$LZD_BUILD/lzdbench" -c zstd text
    stderr_has 'zstd is not installed'
}

test_lzdc_is_found_beside_it_first_and_then_on_path() {
    seq 1000 >text
    stand_in lzdc cat cat
    expect 0 lzdbench -r 1 -c lzdc text
    not test -e calls
    cp "$LZD_BUILD/lzdbench" .
    expect 0 ./lzdbench -r 1 -c lzdc text
    test -s calls
    expect 1 env PATH=/nonexistent ./lzdbench text
    stderr_has 'lzdc is neither'
}

test_contenders_take_turns_and_each_archive_is_checked() {
    seq 1000 >text
    stand_in gzip cat cat
    stand_in xz cat cat
    expect 0 lzdbench -r 2 -T 3 -c xz:2 text
    local turn='gzip -cn -6;gzip -cn -d;gzip -cn -d;xz -c -2 -T3;xz -c -d -T3;xz -c -d -T3;'
    equal "$(tr '\n' ';' <calls)" "$turn$turn"
}

test_each_peer_gets_one_thread_and_what_it_would_know_of_a_named_file() {
    seq 1000 >text
    stand_in zstd cat cat
    # shellcheck disable=SC2016
    stand_in lz4 'echo "workers $LZ4_NBWORKERS" >>calls; cat' cat
    LZ4_NBWORKERS=8 expect 0 lzdbench -r 1 --sample=1000 -c zstd,zstd@2,lz4 text
    equal "$(grep -v -e ' -d' calls | tr '\n' ';')" \
        "$(printf 'zstd -c -3 %s --stream-size=1000;' --single-thread -T2)lz4 -c -1;workers 1;"
    not grep -e '-d .*size' calls
}

test_the_files_lost_stand_beside_each_mean() {
    seq 1000 >short
    seq 30000 >long
    head -c 9000 /dev/zero >zeros
    printf x >tiny
    stand_in xz cat cat
    local times
    times=$(awk "BEGIN { print 9000 / $(gzip -n <zeros | wc -c) }")
    expect 0 lzdbench --csv -s -r 1 -c xz short zeros long tiny
    equal "$(cell xz files_larger_than_gzip) $(cell gzip files_larger_than_gzip)" '3 0'
    holds "($(cell xz worst_size_vs_gzip) - $times) ^ 2 < 1e-5"
    expect 0 lzdbench -s -r 1 -c xz short zeros long tiny
    stdout_has '^xz -6 .*x  3, worst zeros \(\+[0-9.]+%\)$'
    expect 0 lzdbench --markdown -s -r 1 -c xz short tiny
    stdout_has '^\| xz -6 .* \| 1, short \(\+[0-9.]+%\) \|$'
}

test_the_best_run_counts() {
    head -c 1000000 /dev/zero >text
    # Only the second of three runs is free of a two-second delay, so only it can pass 0.5 MB/s.
    # shellcheck disable=SC2016
    stand_in xz '[ "$(grep -c -e "-6 -T" calls)" = 2 ] || sleep 2; cat' cat
    expect 0 lzdbench --csv -r 3 -c xz text
    holds "$(cell xz compress_mb_s) > 0.5"
}

test_a_slow_contender_gets_fewer_runs() {
    seq 1000 >text
    stand_in xz 'sleep 1; cat' cat
    expect 0 lzdbench -c xz text
    equal "$(grep -c -e -6 calls)" 1
}

test_a_wrong_round_trip_or_a_failure_is_reported() {
    seq 100000 >text
    for fault in 'sed s/99999/99990/' 'head -c 1000' 'cat; echo' 'cat; exit 1' yes; do
        stand_in xz cat "$fault"
        expect 1 lzdbench -r 1 -c xz text
        stderr_has 'text: xz -6 failed the round trip'
        stdout_has '^xz -6 +failed'
        stdout_has '^gzip -6 .*1.00x'
    done
    stand_in xz 'exit 3' cat
    expect 1 lzdbench --csv -c xz text
    stderr_has 'xz -6 failed to compress'
    equal "$(cell xz ratio)" ''
}

test_means_are_geometric_and_losses_are_named() {
    seq 1000 >short
    seq 30000 >long
    cp "$LZD_BUILD/lzdbench" .
    stand_in lzdc cat cat
    expect 0 lzdbench --csv -r 1 -c gzip short long
    read -r first second <<<"$(cell gzip ratio)"
    expect 0 lzdbench --csv -r 1 -c gzip --summary short long
    holds "($(cell gzip ratio) - sqrt($first * $second)) ^ 2 < 1e-7"
    printf x >tiny
    expect 0 ./lzdbench -r 1 -c lzdc tiny long
    stdout_has '^- lzdc -6 is larger than gzip -6 on long \(\+[0-9.]+%\)$'
}

test_a_sample_is_shared_fairly() {
    head -c 1000 /dev/zero >small
    head -c 90000 /dev/zero >large
    head -c 50000 /dev/zero >medium
    expect 0 lzdbench --csv -r 1 -c gzip --sample=21000 small large medium
    equal "$(cell gzip bytes)" '1000 10000 10000'
    truncate -s 1T huge || skip 'no sparse files'
    expect 0 lzdbench -r 1 -c gzip --sample=1K huge
    stdout_has '^huge: a sample of 1.0 KiB, spread over 1.0 TiB'
}

test_a_sample_is_spread_and_the_same_however_the_text_comes() {
    # Its start gives a ratio of 1000, and the whole about 4. It outgrows what is kept of a stream.
    { head -c 30M /dev/zero; head -c 26M /dev/urandom; head -c 50M /dev/zero; } >text
    expect 0 lzdbench --csv -r 1 -c gzip --sample=1M text
    holds "$(cell gzip ratio) > 3.5 && $(cell gzip ratio) < 4.5"
    local sizes
    sizes=$(tail -n 1 "$OUT" | cut -d, -f5,6,19)
    equal "${sizes/,*,/ }" "$((1 << 20)) $((106 << 20))"
    lzdc -1 <text | (ulimit -f $((96 << 10)) && expect 0 lzdbench --csv -r 1 -c gzip --sample=1M)
    equal "$(tail -n 1 "$OUT" | cut -d, -f5,6,19)" "$sizes"
}

test_slow_contenders_get_less_and_are_compared_on_the_same_bytes() {
    seq 400000 >text
    stand_in gzip cat cat
    stand_in xz '[ -e tried ] || sleep 2; touch tried; cat' cat
    expect 0 lzdbench --csv -r 1 --plot=plot.svg text
    holds "$(cell xz bytes) < $(cell gzip bytes) && $(cell gzip bytes) == $(wc -c <text)"
    equal "$(cell xz ratio_vs_gzip) $(cell lzdc level)" '1.0000 1 6 9'
    grep -q '>9\*<' plot.svg
    rm tried
    expect 0 lzdbench -r 1 text
    stdout_has '^The slow ones.* a sample of'
    equal "$(grep -c -E '^(gzip|lzdc) -6 ' "$OUT")" 4
}

test_a_compressed_file_stands_for_its_text() {
    seq 20000 >text
    for tool in lzdc gzip zstd xz bzip2 lz4; do
        command -v "$tool" || continue
        "$tool" -c <text >packed
        expect 0 lzdbench --csv -r 1 -c gzip packed
        equal "$(cell gzip bytes) $(cell gzip compressed_bytes)" \
            "$(wc -c <text) $(gzip -n <text | wc -c)"
        expect 0 lzdbench --csv -r 1 -c gzip --raw packed
        equal "$(cell gzip bytes)" "$(wc -c <packed)"
        truncate -s -3 packed
        expect 1 lzdbench --csv -r 1 -c gzip packed text
        stderr_has '^lzdbench: packed: '
        equal "$(cell gzip file)" text
    done
}

test_folders_pipes_and_standard_input_are_taken() {
    mkdir -p top/inner
    seq 100 | tee top/b >top/inner/a
    ln -s b top/link
    expect 0 lzdbench --csv -r 1 -c gzip top - <(seq 9) <top/b
    equal "$(cell gzip bytes)" '292 292 292 18'
    stdout_has '^top/inner/a,'
    { read -r _ && expect 0 lzdbench --csv -r 1 -c gzip; } <top/b
    equal "$(cell gzip file) $(cell gzip bytes)" 'standard input 290'
    for name in {1..38}; do echo "$name" >"top/$name"; done
    expect 0 env PATH=/nonexistent "$LZD_BUILD/lzdbench" -s -r 1 top
    stdout_has '^A quick look at 32 of 40 files'
}

# shellcheck disable=SC2016
test_a_contender_may_have_flags_and_be_any_filter() {
    seq 20000 >text
    expect 0 lzdbench --csv -r 1 -c 'lzdc --parse=greedy, gzip  -1' text
    equal "$(cell 'lzdc --parse=greedy' compressed_bytes)" "$(lzdc --parse=greedy <text | wc -c)"
    equal "$(cell 'gzip  -1' level) $(cell 'gzip  -1' compressed_bytes)" "1 $(gzip -n1 <text | wc -c)"
    mkdir bin
    printf '#!/bin/sh\nprintf "[%%s]" "$@" >>calls; echo >>calls; cat\n' >bin/filter
    chmod +x bin/filter
    local item='bin/filter:3 "a, b" c\,d $(id) <i>|&'
    expect 0 lzdbench -r 1 --markdown --plot=plot.svg -c "$item" text
    equal "$(uniq calls)" $'[-3][a, b][c,d][$(id)][<i>|&]\n[a, b][c,d][$(id)][<i>|&][-d]'
    stdout_has '^\| bin/filter -3 .* &lt;i&gt;\\\|&amp; \|'
    grep -q -F '&#60;i&#62;|&#38;</text>' plot.svg
    expect 0 lzdbench -r 1 --csv -c 'bin/filter "a,b"' text
    stdout_has '^text,"bin/filter ""a,b""",,,108894,'
    expect 1 lzdbench -r 1 -c 'tr 1' text
    stderr_has 'tr 1 failed to compress'
}

test_bad_files_do_not_stop_the_others() {
    seq 1000 >text
    mkdir folder
    mkfifo fifo
    touch empty
    expect 1 lzdbench --csv -r 1 -c gzip absent folder fifo text
    equal "$(cell gzip file)" text
    equal "$(wc -l <"$ERR")" 3
    expect 0 lzdbench -r 1 -c gzip empty text
    stderr_has 'empty: is empty'
}

test_odd_names_stay_text() {
    seq 1000 | tee 'a,"b"' $'c\033d' >./-e
    expect 0 lzdbench --csv -r 1 -c gzip -- 'a,"b"' $'c\033d' -e
    stdout_has '^"a,""b""",gzip,'
    stdout_has '^c\\x1[bB]d,gzip,'
    stdout_has "^'-e,gzip,"
    seq 1000 | tee '=1+1' >'a|<b>*'
    expect 0 lzdbench --csv -r 1 -c gzip '=1+1'
    stdout_has "^'=1\+1,gzip,"
    stand_in xz cat cat
    expect 0 lzdbench --markdown -r 1 -c xz 'a|<b>*' 'a|<b>*'
    stdout_has '^a\\\|&lt;b&gt;\\\*: '
    stdout_has '^\| xz .* a\\\|&lt;b&gt;\\\* '
}

test_the_plot_has_a_dot_for_each_contender_and_nothing_is_left_behind() {
    seq 1000 >text
    mkdir scratch
    TMPDIR=scratch expect 0 lzdbench -r 1 -c gzip:1-3 --plot=plot.svg text
    equal "$(grep -c '<circle' plot.svg)" $((2 * 4 + 1))
    not grep -E 'nan|inf' plot.svg
    rmdir scratch
    expect 1 lzdbench -r 1 -c gzip --plot=text text
    seq 1000 | cmp - text
    cp text other
    expect 1 lzdbench -r 1 -c gzip --plot other text
    stderr_has 'other: exists and is not a plot'
    no_stdout
    cmp other text
    expect 0 lzdbench -r 1 -c gzip --plot=plot.svg text
    equal "$(grep -c '<circle' plot.svg)" 3
    expect 1 lzdbench -r 1 -c gzip --plot=/dev/full text
    stderr_has 'No space'
}

test_a_mistake_names_itself() {
    seq 1000 >text
    for mistake in --fast -x -r0 --threads=many --sample=3Q -cnosuch -czstd:20 -cgzip:5-2 -cxz@ -ccat@2; do
        expect 1 lzdbench "$mistake" text
        no_stdout
        stderr_has "${mistake: -1}[:' ]"
    done
    for mistake in 'xz "-e:not closed' 'xz,:empty item' "$(seq -s ' ' 200):more than 510"; do
        expect 1 lzdbench -c "${mistake%:*}" text
        stderr_has "${mistake##*:}"
    done
    expect 1 lzdbench -c 'xz:2 -3' text
    stderr_has 'names a level twice'
    expect 1 lzdbench
    stderr_has 'at least one file'
}

run_cases "$@"
