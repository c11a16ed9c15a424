#!/bin/bash
# flags.sh - gzip's flags, and what lzdc says about a mistyped one
# shellcheck source=tests/cli/helpers.sh
. "$(dirname "$0")/helpers.sh"

test_short_flags_combine_and_may_follow_names() {
    sample 3000
    echo old >a.lzd
    silently env POSIXLY_CORRECT=1 lzdc a -9kf
    lzdc -9 <original | cmp - a.lzd
    files_are a a.lzd original
}

test_long_flag_may_be_cut_to_a_unique_prefix() {
    sample_archive 3000
    lzdc --dec --std a.lzd | cmp - original
    complains 1 "ambiguous.*--recover or --recursive" lzdc --rec a.lzd
    complains 1 "ambiguous.*--progress or --protect" lzdc --pro original
}

test_every_level_round_trips() {
    sample 150000
    for level in 1 2 3 4 5 6 7 8 9; do
        lzdc "-$level" <a >"$level.lzd"
        holds "$level.lzd" a
    done
    [ "$(size_of 9.lzd)" -lt "$(size_of 1.lzd)" ]
    lzdc --fast <a | cmp - 1.lzd
    lzdc --best <a | cmp - 9.lzd
    lzdc <a | cmp - 6.lzd
    lzdc -9 -1 <a | cmp - 1.lzd
    lzdc -1dc 9.lzd | cmp - a
}

test_stdout_keeps_the_input_and_takes_any_name() {
    sample 3000
    ln -s a link.lzd
    lzdc -c link.lzd >plain-name
    lzdc -d --to-stdout plain-name | cmp - a
    lzdc --stdout <(cat a) | cmp - plain-name
    lzdc -c /dev/null | lzdcat | cmp - /dev/null
    files_are a link.lzd original plain-name
}

test_every_spelling_of_decompress() {
    for command in unlzdc 'lzdc -d' 'lzdc --decompress' 'lzdc --uncompress' 'lzdc -z -d'; do
        sample_archive 3000
        # shellcheck disable=SC2086 # a command and its flags
        silently $command a.lzd
        files_are a original
        cmp a original
        rm a
    done
}

test_last_of_compress_and_decompress_wins() {
    sample 3000
    silently unlzdc -d --compress a
    holds a.lzd original
}

test_force_takes_a_suffixed_name() {
    sample_archive 3000
    cp a.lzd original
    silently lzdc --force a.lzd
    holds a.lzd.lzd original
}

test_help_version_and_license_touch_no_file() {
    sample 3000
    for flag in -h --help -V --version -L --license; do
        for command in lzdc unlzdc lzdcat; do
            expect 0 "$command" a "$flag"
            stdout_has "$command"
            no_stderr
        done
    done
    files_are a original
}

test_keep() {
    sample 3000
    silently lzdc --keep a
    rm original
    mv a original
    silently unlzdc -k a.lzd
    cmp a original
    files_are a a.lzd original
}

test_name_flags_have_no_effect() {
    sample 3000
    touch -d @1000000000 a
    silently lzdc -n --no-name -N --name a
    lzdc <original | cmp - a.lzd
    equal "$(stat -c %Y a.lzd)" 1000000000
}

test_quiet_hides_warnings_but_not_errors() {
    mkdir directory
    for flag in -q --quiet --silent; do
        expect 2 lzdc "$flag" directory
        no_stderr
        complains 1 missing lzdc "$flag" missing
    done
}

test_quiet_and_verbose_never_change_the_status() {
    sample_archive 3000
    expect 2 lzdc -dq original
    head -c 100 /dev/zero >>a.lzd
    expect 0 lzdc -dv a.lzd
    expect 0 lzdc -drv original
}

test_verbose_prints_one_line_per_file() {
    sample 3000
    cp a b
    expect 0 lzdc --verbose a b
    no_stdout
    equal "$(wc -l <"$ERR")" 2
    stderr_has 'b: [0-9]+\.[0-9]% -- replaced with b.lzd$'
    complains 0 'a.lzd: OK$' lzdc -tv a.lzd
}

test_recursive_passes_over_the_wrong_suffix() {
    mkdir -p tree/deep
    sample_archive 3000
    cp original tree/deep/x
    mv a.lzd tree/y.lzd
    silently lzdc -rt tree
    lzdcat -r tree | cmp - original
    silently lzdc --recursive tree/
    files_are original tree tree/deep tree/deep/x.lzd tree/y.lzd
    cp original tree/z
    silently unlzdc -r tree
    files_are original tree tree/deep tree/deep/x tree/y tree/z
    cmp tree/deep/x original
}

test_suffix() {
    sample 3000
    cp a b
    lzdc -S .x a
    lzdc b
    files_are a.x b.lzd original
    silently unlzdc --suffix=.x a.x b.lzd
    cmp a b
    complains 1 "invalid value ''" lzdc -S '' a
    complains 1 slash lzdc -S /x a
    files_are a b original
}

test_suffix_is_recognised_in_capitals() {
    sample_archive 3000
    mv a.lzd A.LZD
    silently unlzdc A.LZD
    cmp A original
}

test_test_writes_and_deletes_nothing() {
    sample_archive 3000
    cp a.lzd any-name
    silently lzdc --test a.lzd any-name
    silently lzdc -t <a.lzd
    flip_middle_bit a.lzd
    complains 1 damaged lzdc -t a.lzd
    files_are a.lzd any-name original
}

test_rm_deletes_an_input_only_for_a_file_that_holds_all_of_it() {
    sample 3000
    silently lzdc --rm -k a
    lzdc --rm -c a >out
    silently lzdc --rm -o /dev/null a
    silently unlzdc --rm --range=5:5 -o part a.lzd
    files_are a a.lzd original out part
    silently lzdc -k --rm -f -o out a
    files_are a.lzd original out part
    holds out original
}

test_levels_of_other_compressors_are_refused() {
    sample 3000
    for flag in -12 -19 -22 -10 -k11 -99k; do
        complains 1 "'$flag': expected a level from -1 to -9" lzdc "$flag" a
    done
    files_are a original
    lzdc -1 -2 -cT12 a | cmp - <(lzdc -2 <a)
}

test_dash_is_standard_input_and_two_dashes_end_the_flags() {
    sample 3000
    lzdc - <a | unlzdc - | cmp - original
    mv a ./-k
    silently lzdc -- -k
    files_are -k.lzd original
}

test_output_file() {
    sample 3000
    chmod 640 a
    silently lzdc -o out a
    holds out a
    equal "$(stat -c %a out)" 640
    echo old >old
    complains 2 exists unlzdc -o old out
    equal "$(cat old)" old
    silently unlzdc -f --output=old out
    cmp old a
    lzdcat -o - out | cmp - a
    complains 1 'one input' lzdc -o two a old
    files_are a old original out
}

test_output_file_is_never_the_input() {
    sample 3000
    ln a hard
    ln -s a soft
    for name in a ./a hard soft; do
        complains 1 'same file' lzdc -f -o "$name" a
    done
    complains 1 'same file' in_shell 'lzdc -f -o a <a'
    complains 1 'same file' in_shell 'lzdc -c a >>a'
    cmp a original
}

test_output_fifo_is_written_to() {
    sample 3000
    mkfifo -m 622 fifo
    cat fifo >copy &
    silently lzdc -f -o fifo a
    wait $!
    holds copy a
    equal "$(stat -c '%F %a' fifo)" 'fifo 622'
}

test_output_device_is_written_to() {
    sample 3000
    ln -s /dev/null device
    silently lzdc -f -o device a
    [ -L device ]
}

test_output_link_to_standard_output_is_not_replaced() {
    sample 3000
    ln -s /dev/fd/1 link
    lzdc -f -o link a >out
    holds out a
    [ -L link ]
}

test_output_names_of_descriptors_are_written_through() {
    sample 3000
    ln -s /dev/fd/3 link
    for name in /dev/fd/3 /proc/self/fd/3 link; do
        silently lzdc -f -o "$name" a 3>out
        lzdc -o "$name" a 3>>out
        holds out <(cat a a)
    done
    complains 1 'not open for writing' lzdc -f -o /dev/fd/3 a 3<out
    files_are a link original out
}

test_sizes_are_powers_of_1024_and_may_have_a_fraction() {
    sample_archive 5000
    for size_and_bytes in 4KB:4096 4kib:4096 1.5K:1536 0.001M:1048 12B:12 1.5G:5000; do
        equal "$(lzdcat --range="0:${size_and_bytes%:*}" a.lzd | wc -c)" "${size_and_bytes#*:}"
    done
}

test_output_from_standard_input_follows_the_umask() {
    sample 3000
    umask 027
    silently lzdc -o out <a
    equal "$(stat -c %a out)" 640
}

test_no_variable_supplies_options() {
    sample 3000
    silently env GZIP=-k LZDC=-k LZD=-k lzdc a
    files_are a.lzd original
}

test_unknown_flags_touch_nothing() {
    sample 3000
    for flag in -a -b12 -H -m -M -0 -Z -10 --nonsense --keep=yes; do
        complains 1 "option '-" lzdc a "$flag"
        no_stdout
    done
    for flag in -S -T -B -o --range; do
        complains 1 "$flag.*missing value: expected" lzdc a "$flag"
    done
    files_are a original
}

test_mistakes_name_themselves_and_what_was_expected() {
    complains 1 "'--kepe'.*--keep" lzdc --kepe
    complains 1 "'-x'" lzdc --keep -kx
    for size in 4X 63K 257M '' -1M 1.M .5M 70000.5 1,5M 99999999999999999999 17179869185G; do
        complains 1 "--block-size.*'$size'.*64K to 256M" lzdc -B "$size"
    done
    complains 1 "'many'.*number of threads" lzdc -T many
    complains 1 "'-1'.*number of threads" lzdc -T-1
    complains 1 "'soon'.*milliseconds" lzdc --flush=soon
    complains 1 "'fast'.*tuned" lzdc --trie=fast
    complains 1 "'0'.*size" unlzdc --memlimit=0
    for range in '' : 1-2 1:-2 1:2:3 --1 x; do
        complains 1 "'$range'.*START:LENGTH" lzdcat --range="$range"
    done
}

test_flags_that_contradict_each_other() {
    complains 1 '-o cannot be used with -c' lzdc -c -o x
    complains 1 '--recover cannot be used with --follow' unlzdc --recover --follow
    complains 1 'greedy.*--long' lzdc --parse=greedy --long
    complains 1 '--train needs -o' lzdc --train
    complains 1 '-z cannot be used with --follow' lzdc -z --follow
    complains 1 'general makes the greedy parse' lzdc --parse=free --trie=general
}

run_cases "$@"
