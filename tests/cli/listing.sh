#!/bin/bash
# listing.sh - -l, --factors and the progress line
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

# column ROW COLUMN: of what the last command printed.
column() { awk -v row="$1" -v column="$2" 'NR == row { print $column }' "$OUT"; }

test_list_has_a_heading_and_a_row() {
    sample_archive 200000
    expect 0 lzdc --list a.lzd
    no_stderr
    size=$(size_of a.lzd)
    saved=$(awk "BEGIN { printf \"%.1f%%\", 100 - 100 * $size / 200000 }")
    equal "$(xargs <"$OUT")" "compressed uncompressed ratio uncompressed_name $size 200000 $saved a"
    files_are a.lzd original
}

test_list_has_totals_for_several_files_unless_quiet() {
    sample_archive 3000
    lzdc </dev/null >empty.lzd
    expect 1 lzdc -l a.lzd missing empty.lzd a
    equal "$(column 3 2) $(column 3 3)" '0 0.0%'
    equal "$(column 5 1)" "$(cat a.lzd empty.lzd a.lzd | wc -c)"
    equal "$(column 5 2) $(column 5 4)" '6000 (totals)'
    expect 0 lzdc -lq a.lzd a.lzd
    equal "$(awk '{ print $2 }' "$OUT" | xargs)" '3000 3000'
}

test_list_sums_joined_archives_on_files_and_pipes() {
    sample_archive 200000
    cat a.lzd a.lzd <(head -c 100 /dev/zero) >joined.lzd
    expect 0 lzdc -lq joined.lzd - < <(cat joined.lzd)
    for row in 1 2; do
        equal "$(column "$row" 1) $(column "$row" 2)" "$(size_of joined.lzd) 400000"
    done
}

test_list_and_range_are_right_above_4_GiB() {
    head -c 16M /dev/zero | lzdc -1 >zeros.lzd
    for _ in {1..257}; do echo zeros.lzd; done | xargs cat >big.lzd
    echo end | lzdc >>big.lzd
    expect 0 lzdc -lq big.lzd - < <(cat big.lzd)
    equal "$(column 1 2) $(column 2 2)" '4311744516 4311744516'
    equal "$(lzdcat --range=4112M big.lzd)" end
    equal "$(lzdcat --range=4112M < <(cat big.lzd))" end
}

test_list_does_not_read_through_a_file() {
    sample_archive 300000
    expect 0 with_fault read 0 EIO lzdc -lq a.lzd
    equal "$(column 1 2)" 300000
}

test_verbose_list_adds_frames_blocks_and_codings() {
    sample_archive 200000
    head -c 5000 /dev/urandom | lzdc >>a.lzd
    expect 0 lzdc -lv a.lzd
    equal "$(column 1 1) $(column 1 2) $(column 1 3)" 'frames blocks codings'
    equal "$(column 2 1) $(column 2 2) $(column 2 5) $(column 2 7)" '2 5 205000 a'
    stdout_has ' stored,'
}

test_verbose_list_shows_the_hash_of_the_text() {
    need xxhsum
    for size in 0 3000 100000 200000; do
        sample "$size"
        lzdc -B128K <a >a.lzd
        expect 0 lzdc -lv < <(cat a.lzd)
        stdout_has "\\+xxh3\\($(xxhsum -H3 <a | grep -o -E '[0-9a-f]{16}')\\) "
    done
    expect 0 lzdc -lv < <(cat a.lzd a.lzd)
    not grep xxh3 "$OUT"
}

test_verbose_list_shows_the_parse_that_was_asked_for() {
    sample 70000
    for level in 1 6 9; do
        for parse in 'greedy:greedy|pairs:free' 'free:free:greedy|pairs'; do
            IFS=: read -r parse shown hidden <<<"$parse"
            lzdc "-$level" --parse="$parse" -kf a
            holds a.lzd a
            expect 0 lzdc -lv a.lzd
            stdout_has "$shown"
            not grep -E "$hidden" "$OUT"
        done
    done
}

test_list_of_a_broken_archive() {
    sample_archive 200000
    head -c -1 a.lzd >cut.lzd
    complains 1 truncated lzdc -l cut.lzd
    no_stdout
    echo garbage >>a.lzd
    complains 2 trailing lzdc -l a.lzd
    equal "$(column 2 2)" 200000
}

test_factors_of_a_worked_example() {
    printf abaaabababaabbabab >a
    expect 0 lzdc --factors a
    stdout_is "$(printf '%s\t%s\t%s\t%s\n' 0 2 97 98 2 2 97 97 4 4 256 256 8 4 256 257 \
        12 2 98 98 14 4 258 -)"
    files_are a
    silently lzdc --factors </dev/null
}

test_factors_of_an_archive_are_those_of_its_text() {
    sample_archive $((3 * 65536))
    lzdc --factors -B64K original >factors
    equal "$(awk '$1 != end { exit } { end += $2 } END { print end }' factors)" $((3 * 65536))
    lzdc -d --factors -B64K a.lzd | cmp - factors
    files_are a.lzd factors original
}

test_factors_are_those_of_the_whole_text_at_every_level() {
    awk 'BEGIN { a = "a"; b = "ab"; while (length(b) < 14000000) { c = b a; a = b; b = c }
                 printf "%s", b }' >fibonacci
    expect 0 lzdc -v --factors fibonacci
    equal "$(wc -l <"$OUT")" 33
    stderr_has '33 factors, grammar size 9[79]$'
    lzdc -9 --factors <fibonacci | cmp - "$OUT"
    lzdc -1 <fibonacci | lzdc -d --factors --trie=hashed | cmp - "$OUT"
}

test_factors_spell_the_text_as_it_was_before_any_filter() {
    seq 100000 >a
    lzdc --factors a >factors
    equal "$(wc -l <factors)" 99255
    for parse in auto greedy; do
        lzdc --parse="$parse" <a | lzdc -d --factors | cmp - factors
    done
    lzdc --parse=greedy <a | lzdc -lv >listing
    grep -q -F 'slots(greedy)+xxh3' listing
}

test_factors_refuse_a_text_past_their_limit_at_once() {
    truncate -s $((2 * 1024 * 1024 * 1024 + 1)) a
    complains 1 'up to 2 GiB; -B' lzdc --factors a
    no_stdout
}

test_the_other_tries_imply_the_greedy_parse_and_give_its_bytes() {
    sample 100000
    for level in 1 6 8; do
        lzdc "-$level" --parse=greedy -B64K <a >expected
        for trie in general hashed; do
            lzdc "-$level" --trie="$trie" -B64K <a | cmp - expected
        done
    done
}

test_a_second_v_tells_how_each_block_was_coded() {
    sample 100000
    expect 0 lzdc -vv -k -B64K a
    stderr_has '^lzdc: a: block at 0: 65536 -> [0-9]+ bytes, coding 5, LZD with escapes: it is too short'
    stderr_has '^lzdc: a: block at 65536: 34464 -> '
    expect 0 lzdc -vv -f -k --parse=greedy a
    stderr_has 'coding 3, exact LZD: it was asked for'
    expect 0 lzdc -v -f a
    [ "$(wc -l <"$ERR")" = 1 ]
}

test_progress_appears_after_a_second_on_a_terminal_and_is_erased() {
    sample 300000
    expect 0 on_terminal 'lzdc -k a'
    no_stdout
    need_faults
    export -f with_fault need_faults
    expect 0 on_terminal "with_fault read 3 'sleep 1.4' lzdc -fT1 -B64K a"
    stdout_has $'\ra: [0-9]+%, [0-9.]+ KiB, ratio [0-9.]+, [0-9.]+ .?i?B/s, 0:[0-9]{2} left'
    stdout_has $'\r +\r$'
}

test_progress_stays_away_when_it_is_not_wanted() {
    expect 0 on_terminal 'sleep 1.3 | tee >(lzdc --no-progress >1) >(lzdc -q >2) | lzdc >3 2>log'
    no_stdout
    [ ! -s log ]
}

test_progress_can_be_forced_and_gives_way_to_messages() {
    sample 3000
    expect 0 lzdc -v --progress a
    stderr_has $'^\ra: 0%, .*\r +\rlzdc: a: .*replaced'
}

run_cases "$@"
