#!/usr/bin/env bash
# lzdfind.sh - the command, from its samplings to its refusals
# shellcheck source=tests/cli/harness.sh
source "$(dirname "$0")/harness.sh"

# finds 'NUMBER:VALUE ...' ARGUMENT...: lzdfind succeeds, and prints just these lines.
finds() {
    expect 0 lzdfind "${@:2}"
    equal "$(tr '\t\n' ': ' <"$OUT")" "$1 "
    no_stderr
}

# refuses MESSAGE ARGUMENT...
refuses() {
    expect 2 lzdfind "${@:2}"
    no_stdout
    stderr_has "$1"
}

cats() { printf 'the cat\tconcatenates\r\ncats, cat' >text; }

# Every offset of each line of the file $1 in the one line of the file $2.
naive_search() {
    awk 'NR == FNR { pattern[++count] = $0; next }
        { for (p = 1; p <= count; p++)
            for (i = 1; i <= length($0); i++)
                if (substr($0, i, length(pattern[p])) == pattern[p]) print p "\t" i - 1 }' "$1" "$2"
}

test_every_occurrence_is_found_by_default() {
    cats
    finds '1:4 1:11 1:22 1:28 2:0' -e cat -e 'the c' text
    finds '1:9' -e oncatenat text
    lzdfind --save=index -e oncatenat text
    finds '1:5' -c --load=index -e a
    finds '1:4 1:22 1:28' --words -e cat text
}

test_delimiters_can_be_given() {
    cats
    finds '1:11 2:27' --words=,n -e cat -e ' cat' text
    finds '1:0' --words= -e '' text
    refuses 'single bytes' --words=$'\xe3\x80\x81' -e cat text
}

test_every_samples_the_multiples() {
    cats
    finds '1:4 1:28' --every=4 -e cat text
    finds '1:4 1:11 1:22 1:28' --every=1 -e cat text
}

test_utf8_samples_characters_and_stray_bytes() {
    printf 'a\xe3\x81\x82\x82\xe3\x81' >text
    finds '1:4 2:1 2:5 3:6' --utf8 -e $'\x82' -e $'\xe3\x81' -e $'\x81' text
}

test_a_code_samples_its_words_and_stray_bytes() {
    printf '0\r\n10\r\n\r\n110\r\n111' >code
    printf '0110x10111011' >text
    finds '1:0 1:1 1:4 1:5 1:7 1:10 1:11 1:12 2:5' --code=code -e '' -e 10 text
}

test_a_code_with_a_clash_is_refused_by_name() {
    cats
    printf 'abc\nx\n\nab\n' >code
    refuses "code: .*not prefix-free: 'ab' \(line 4\) is a prefix of 'abc' \(line 1\)" \
        --code=code -e a text
    printf 'x\ny\nx\n' >code
    refuses "'x' \(line 1\) is the same as 'x' \(line 3\)" --code=code -e a text
    printf '\n' >code
    refuses 'code: has no code words' --code=code -e a text
}

test_counts_cover_every_pattern() {
    cats
    finds '1:4 2:0 3:1' -c -e cat -e dog -e con text
    expect 1 lzdfind -c -e dog text
    stdout_is $'1\t0'
}

test_no_occurrence_is_status_1() {
    cats
    expect 1 lzdfind --words -e at text
    no_stdout
    expect 1 lzdfind -e '' /dev/null
    no_stderr
}

test_a_file_without_patterns_is_named() {
    cats
    local saved
    for saved in '' '\n\r\n' '\xef\xbb\xbf'; do
        printf '%b' "$saved" >patterns
        expect 1 lzdfind -f patterns text
        stderr_has 'patterns: has no patterns'
    done
}

test_delimiters_may_be_escapes() {
    printf 'a\tb,ctd\\e\0f\ng' >text
    finds '1:0 1:2 1:4' --words='\t,' -e '' text
    finds '1:0 1:8 1:10 1:12' --words='\\\0\x0A' -e '' text
    finds '1:0 1:4 1:8' --words=",\\" -e '' text
    refuses 'unknown escape' --words='\s' -e a text
    refuses 'unknown escape' --words='\011' -e a text
}

test_a_byte_order_mark_does_not_hide_the_first_word() {
    printf '\xef\xbb\xbfthe cat the' >text
    finds '1:2 2:1 3:3' --words -c -e the -e 'the c' -e '' text
    finds '1:2' -c --words=' \xbf' -e the text
    expect 0 lzdfind -e the text
    stdout_is $'1\t3\n1\t11'
    stderr_has 'text: starts with a byte-order mark'
    expect 1 lzdfind -c --every=4 -e the text
    stderr_has 'byte-order mark'
}

test_a_text_in_a_wide_encoding_is_refused() {
    local saved
    for saved in '\xff\xfet\0h\0' '\xfe\xff' '\0\0\xfe\xff\0\0\0t'; do
        printf '%b' "$saved" >text
        refuses 'text: is in UTF-(16|32); convert' -e th text
    done
    printf 't\0h\0' >text
    finds '1:2' -e h text
}

test_a_file_of_patterns_or_code_words_may_be_compressed() {
    need gzip
    cats
    printf 'the\r\n\r\ncats\r\n' >patterns
    gzip <patterns >packed
    lzdc patterns
    finds '1:0 3:22' -f packed text
    finds '1:0 3:22' -f patterns.lzd text
    finds '1:0 1:3 1:7' --code=packed -e '' <(printf thecatsx)
    printf 'PK\3\4' >patterns
    refuses 'patterns: is zip data' -f patterns text
}

test_all_equals_a_naive_search() {
    awk 'BEGIN { srand(1); for (i = 0; i < 3000; i++) printf (i > 2000 || rand() < 0.7 ? "a" : "b") }' >text
    printf '%s\n' aaaaaaa abaabaa aaabaaaabaaa bbbbbbbbbbbbbbbb "$(head -c 20 text)" >patterns
    naive_search patterns text >expected
    lzdfind -f patterns text | cmp - expected
    local every
    for every in 1 2 5 7; do
        lzdfind --every="$every" --all -f patterns text | cmp - expected
        lzdfind --every="$every" --all -c -f patterns text | awk '$2 { print $2, $1 }' >counts
        cut -f 1 expected | uniq -c | awk '{ print $1, $2 }' | cmp - counts
    done
}

test_all_refuses_a_short_pattern_by_name() {
    cats
    refuses "pattern 2, 'cat', is shorter than the 4 bytes" --every=4 --all -e cats -e cat text
    refuses 'needs --every' --words --all -e cats text
}

test_patterns_are_numbered_across_arguments_and_empty_lines() {
    cats
    printf '\nthe\n\ncon\n\n' >patterns
    finds '1:22 3:0 5:8 7:22' -e cats -f patterns -e cats text
    finds '2:1 4:1' -c -f - text <patterns
}

test_a_pattern_file_from_another_system_gives_the_same_answers() {
    cats
    local saved
    for saved in 'the\n\ncats\n' '\xef\xbb\xbfthe\r\n\r\ncats' 'the\r\n\r\ncats\r\n' 'the\r\rcats\r'; do
        printf '%b' "$saved" >patterns
        finds '1:0 3:22' -f patterns text
    done
}

test_wide_encodings_are_refused_by_name() {
    cats
    local saved
    for saved in '\xff\xfet\0h\0' '\xfe\xff\0t\0h'; do
        printf '%b' "$saved" >patterns
        refuses 'patterns: is in UTF-16' -f patterns text
    done
    printf '\xff\xfe\0\0t\0\0\0' >patterns
    refuses 'patterns: is in UTF-32' -f patterns text
}

test_patterns_and_text_may_hold_any_byte() {
    printf 'a\0\xff b a\0\xff\nc' >text
    printf 'a\0\xff\n' >patterns
    finds '1:0 1:6 2:4' -f patterns -e b text
    finds '1:8' --every=1 -e $'\xff\nc' text
}

test_pipes_and_archives_give_the_same_answers() {
    seq 60000 >text
    lzdfind -e 599 -e 17 text >expected
    equal "$(wc -l <expected)" 3020
    lzdc -k text
    lzdfind -e 599 -e 17 text.lzd | cmp - expected
    lzdfind -e 599 -e 17 - <text | cmp - expected
    { head -c 1 text.lzd && sleep 0.1 && tail -c +2 text.lzd; } | lzdfind -e 599 -e 17 | cmp - expected
    cat text.lzd text.lzd >twice
    finds '1:5600' -c -e 17 twice
}

test_an_archive_may_need_a_dictionary_or_an_old_file() {
    seq 3000 >old
    seq 3001 >text
    lzdc -D old -o with-dictionary.lzd text
    lzdc --patch-from=old -o patch.lzd text
    finds '1:3' --words -c -e 300 -D old with-dictionary.lzd
    finds '1:3' --words -c -e 300 --patch-from=old patch.lzd
    refuses 'patch.lzd: .*dictionary.*name it with -D' -e 300 patch.lzd
    refuses 'absent: .*No such file' -e 300 -D absent patch.lzd
}

test_a_faulty_archive_gives_no_answer() {
    seq 60000 | lzdc >whole.lzd
    head -c -1 whole.lzd >short.lzd
    refuses 'short.lzd: .*truncated' -e 1 short.lzd
    tail -c +2 whole.lzd >headless.lzd
    refuses 'headless.lzd: .*not an lzd archive' -e 1 headless.lzd
}

test_gzip_files_give_the_same_answers() {
    need gzip
    seq 60000 >text
    gzip <text >packed
    lzdfind -e 599 -e 17 packed | cmp - <(lzdfind -e 599 -e 17 text)
    { cat packed packed && head -c 100 /dev/zero; } >padded.gz
    finds '1:5600' -c -e 17 <padded.gz
    { cat packed && echo garbage; } >more.gz
    refuses 'more.gz: .*garbage' -e 17 more.gz
    head -c -1 packed >short.gz
    refuses 'short.gz: .*truncated' -e 1 short.gz
    { head -c -8 packed && printf 'CRC!' && tail -c 4 packed; } >wrong.gz
    refuses 'wrong.gz: .*damaged' -e 1 wrong.gz
}

test_a_saved_index_gives_the_same_answers() {
    seq 20000 >text
    printf '1\n23\n' >code
    local sampling
    for sampling in --words=1 --utf8 --code=code --every=3; do
        expect 0 lzdfind "$sampling" --save=index text
        no_stdout
        lzdfind --load=index -e 599 -e 17 | cmp - <(lzdfind "$sampling" -e 599 -e 17 text)
    done
    lzdfind --load=index --all -e 599 | cmp - <(lzdfind --every=1 -e 599 text)
    refuses 'shorter than the 3 bytes' --load=index --all -e 17
    finds '1:1111' --words --save=index -c -e 17 text
    refuses 'saved with --every' --load=index --all -e 17
    lzdfind --words --save=- text | lzdc >index.lzd
    finds '1:1111' --load=- -c -e 17 <index.lzd
    expect 1 lzdfind -e absent index
    stderr_has 'try --load'
}

test_a_faulty_index_is_refused() {
    seq 20000 >text
    lzdfind --save=index text
    refuses 'text: is not an index' --load=text -e 1
    head -c -1 index >short
    refuses 'short: the index is cut short' --load=short -e 1
    { head -c 50000 index && printf x && tail -c +50002 index; } >changed
    refuses 'changed: the index is damaged' --load=changed -e 1
    cat index text >long
    refuses 'long: other data follows' --load=long -e 1
}

test_saving_loses_no_file_and_shows_no_private_text() {
    cats
    cp text copy
    refuses 'text: exists and is not an index' --save=text text
    cmp text copy
    chmod 600 text
    lzdfind --save=index text
    equal "$(stat -c %a index)" 600
    cp index copy
    seq 20000 >text
    expect 2 sh -c 'trap "" XFSZ; ulimit -f 8; lzdfind --save=index text'
    stderr_has 'index: cannot save the index: File too large'
    ln -s index link
    expect 2 sh -c 'trap "" XFSZ; ulimit -f 8; lzdfind --save=link text'
    refuses 'index: is the same file' --save=index index
    cmp index copy
    equal "$(find . -type f | sort | xargs)" './copy ./index ./text'
    refuses 'absent/index: cannot create' --save=absent/index text
}

test_a_long_run_is_counted_without_leaves() {
    head -c 3000000 /dev/zero | tr '\0' a >text
    finds '1:2999998' --every=1 -c -e aaa text
}

test_a_text_that_is_too_long_is_refused() {
    truncate -s 4000000001 text || skip 'no room for a sparse file'
    refuses 'text: too large to index; the longest text is 4000000000 bytes' -e a text
}

test_progress_goes_to_standard_error() {
    seq 60000 >text
    expect 0 lzdfind --words --progress -c -e 17 text
    stdout_is $'1\t1111'
    stderr_has 'text'
}

test_mistakes_are_named() {
    cats
    refuses 'give a pattern' cat text
    refuses 'only one of' --utf8 --every=2 -e a text
    refuses "'0': expected a number from 1 to [0-9]+" --every=0 -e a text
    refuses "unknown option '--colour'" --colour -e a text
    refuses "unknown option '-x'" -xc -e a text
    refuses '-e/--pattern: missing value' text -e
    refuses 'did you mean --count' --cuont -e a text
    refuses 'more: only one file' -e a text more
    refuses 'only once' -f -
    refuses 'keeps the sampling' --load=index --utf8 -e a
    refuses 'text: no file is needed' --load=index -e a text
    refuses 'only one of --save and --load' --load=index --save=other
    refuses 'both the index and the answers' --save=- -e a text
    refuses 'absent: No such file' -e a absent
    refuses 'absent: No such file' -f absent text
    refuses 'Is a directory' -e a .
}

test_a_failed_write_is_status_2() {
    [ -w /dev/full ] || skip 'there is no /dev/full'
    cats
    expect 2 sh -c 'lzdfind -e cat text >/dev/full'
    stderr_has 'standard output: No space'
}

test_help_and_version() {
    expect 0 lzdfind --help
    stdout_has '^Usage: lzdfind'
    expect 0 lzdfind -V
    stdout_has '^lzdfind [0-9]'
}

run_cases "$@"
