#!/bin/bash
# Programs that were built against release 1.0 run on this library without being rebuilt.
# 1.0/lzd holds that release's headers, which never change; all else is derived from them.
# shellcheck source=tests/cli/harness.sh
. "$(dirname "$0")/../cli/harness.sh"

read -r -a compiler <<<"${CC:-cc} ${CFLAGS:-} ${LDFLAGS:-}"
old=$LZD_SOURCE/tests/install/1.0 new=$LZD_SOURCE/lib/include

includes() { printf '#include <%s>\n' lzd/lzd.h lzd/sst.h lzd/trie.h stdio.h; }

# All that the old headers declare, on one line.
declarations() { includes | "${compiler[@]}" -I"$old" -E -P - | tr -s '\n ' ' '; }

prototypes() { declarations | grep -o -E '(visibility\("default"\)\)\)|typedef) [^;{]*\blzd_\w+\([^;]*;'; }
functions() { prototypes | grep -v ^typedef | grep -o -E '\blzd_\w+\(' | tr -d '('; }

# A statement for each size, offset and constant of the old headers.
facts() {
    local type fields field
    declarations | grep -o -E 'struct lzd_\w+ \{[^}]*' | while IFS='{' read -r type fields; do
        # The library alone makes a summary, so that one may grow at its end.
        [ "$type" = 'struct lzd_summary ' ] || echo "SHOW(sizeof($type));"
        for field in $(sed -E 's/\(\*(\w+)\)\([^)]*\)/\1/g; s/\[[^]]*\]//g' <<<"$fields" |
            grep -o -E '\w+[,;]' | tr -d ',;' | grep -v -x reserved); do
            echo "SHOW(offsetof($type, $field)); SHOW(sizeof((($type *)0)->$field));"
        done
    done
    grep -h -o -E '\bLZD_\w+' "$old"/lzd/*.h | grep -v -E '_API$|_H$' | sort -u | sed 's/.*/SHOW(&);/'
}

test_structs_and_constants_are_as_they_were() {
    {
        includes
        printf '%s\n' '#define SHOW(x) printf("%s %llu\n", #x, (unsigned long long)(x))'
        echo "int main(void) { $(facts) }"
    } >facts.c
    "${compiler[@]}" -I"$old" -o old facts.c
    "${compiler[@]}" -I"$new" -o new facts.c
    expect 0 ./old
    stdout_has 'lzd_recovery_io , on_loss'
    ./new | diff "$OUT" -
}

test_functions_have_the_types_that_they_had() {
    { includes && prototypes | sed 's/^visibility[^ ]*//'; } >again.c
    equal "$(functions | wc -l)" 48
    "${compiler[@]}" -std=c11 -I"$new" -fsyntax-only again.c
}

# The linker sees a stand-in with the old library's name, symbols and version; the loader sees ours.
test_an_old_program_runs_on_the_shared_library() {
    [ -e "$LZD_BUILD/.libs/liblzd.so" ] || skip 'no shared library'
    functions | sed 's/.*/void &(void) {}/' >stand-in.c
    echo 'LZD_1.0 { global: lzd_*; local: *; };' >stand-in.map
    "${compiler[@]}" -shared -fPIC -Wl,-soname,liblzd.so.1,--version-script=stand-in.map \
        -o liblzd.so stand-in.c
    { includes && functions | sed 's/.*/void (*use_&)(void) = (void (*)(void))&;/'; } >all.c
    "${compiler[@]}" -I"$old" -o program "$old/program.c" all.c -L. -llzd
    seq 30000 >text
    LD_BIND_NOW=1 LD_LIBRARY_PATH=$LZD_BUILD/.libs expect 0 ./program <text
    stdout_is '168894 bytes in 3 blocks
it ends with 30000
key of 9 letters is 42
11 words start with 999'
}

run_cases "$@"
