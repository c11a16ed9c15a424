#!/bin/bash
# The installed copy, as a packager and a programmer see it.
# shellcheck source=tests/cli/harness.sh
. "$(dirname "$0")/../cli/harness.sh"

read -r -a compiler <<<"${CC:-cc} ${CFLAGS:-} ${LDFLAGS:-}"
warnings=(-pedantic -Wall -Wextra -Wconversion -Werror)

make_in_build() { MAKEFLAGS='' "${MAKE:-make}" --silent -C "$LZD_BUILD" "$@"; }

# Install once for all cases, below $stage, and point pkg-config and the loader there.
use_installed_copy() {
    need pkg-config
    stage=$SCRATCH/stage
    [ -d "$stage" ] || make_in_build install DESTDIR="$stage"
    PKG_CONFIG_LIBDIR=$(dirname "$(find "$stage" -name liblzd.pc)")
    export PKG_CONFIG_LIBDIR
    unset PKG_CONFIG_SYSROOT_DIR
    libdir=$stage$(pkg-config --variable=libdir liblzd)
    includedir=$stage$(pkg-config --variable=includedir liblzd)
    export PKG_CONFIG_SYSROOT_DIR=$stage LD_LIBRARY_PATH=$libdir
}

has_library() { "$LZD_BUILD/libtool" --features | grep -x "enable $1 libraries"; }

# need_library shared|static: skip the case if configure was told not to build that form.
need_library() { has_library "$1" || skip "no $1 library"; }

# build_example NAME [--static]
build_example() {
    local flags
    use_installed_copy
    has_library shared || set -- "$1" --static
    read -r -a flags < <(pkg-config "${@:2}" --cflags --libs liblzd)
    [ $# = 1 ] || flags=("${flags[@]/#-llzd/-l:liblzd.a}")
    "${compiler[@]}" -std=c99 "${warnings[@]}" -o "$1" "$LZD_SOURCE/examples/$1.c" "${flags[@]}"
}

# The names of the functions that the installed headers declare.
declared_functions() {
    cat "$includedir"/lzd/*.h | grep -v -E '^ */?\*|^typedef' | grep -o -E '\blzd_\w+\(' |
        tr -d '(' | sort -u
}

test_everything_is_installed_and_runs() {
    use_installed_copy
    find "$stage" \( -type f -o -type l \) -printf '%f\n' >installed
    for command in lzdc unlzdc lzdcat lzdgrep lzdless lzdfind lzdbench; do
        grep -x "$command.1" installed
        "$(find "$stage" -path "*/bin/$command")" --version
    done
    test -f "$(find "$stage" -path '*/bash-completion/completions/lzdc')"
    test -f "$(find "$stage" -path '*/fish/vendor_completions.d/unlzdc.fish')"
    test -f "$(find "$stage" -path '*/zsh/site-functions/_lzd')"
    diff <(ls "$LZD_SOURCE/lib/include/lzd") <(ls "$includedir/lzd")
    expect 0 lzdc --version
    stdout_has " $(pkg-config --modversion liblzd)\$"
}

test_uninstall_leaves_no_file() {
    make_in_build install DESTDIR="$PWD/root"
    test -n "$(find . -type f)"
    make_in_build uninstall DESTDIR="$PWD/root"
    equal "$(find . ! -type d)" ''
}

test_each_header_compiles_alone_as_c99_and_as_cxx() {
    need c++
    use_installed_copy
    for header in "$includedir"/lzd/*.h; do
        printf '#include <lzd/%s>\n' "${header##*/}" "${header##*/}" >alone.c
        "${compiler[@]}" -std=c99 "${warnings[@]}" -I"$includedir" -fsyntax-only alone.c
        c++ -x c++ -std=c++11 "${warnings[@]}" -I"$includedir" -fsyntax-only alone.c
    done
}

test_cxx_sees_every_function_with_c_linkage() {
    need c++ nm
    use_installed_copy
    (cd "$includedir" && printf '#include <%s>\n' lzd/*.h) >all.cc
    declared_functions | sed 's/.*/auto use_& = &;/' >>all.cc
    c++ -I"$includedir" -c all.cc
    diff <(declared_functions) <(nm --undefined-only --format=just-symbols all.o | sort)
}

test_the_shared_library_exports_those_alone() {
    need nm readelf
    need_library shared
    use_installed_copy
    nm --dynamic --defined-only --format=just-symbols "$libdir/liblzd.so" >exported
    diff <(declared_functions) <(sort exported)
    expect 0 readelf --dynamic "$libdir/liblzd.so"
    stdout_has 'SONAME.*\[liblzd\.so\.2\]'
}

test_the_static_library_has_no_other_prefix_and_no_writable_data() {
    need nm
    need_library static
    need_plain_build lzdc
    use_installed_copy
    nm --defined-only --extern-only "$libdir/liblzd.a" | awk 'NF == 3 { print $3 }' >symbols
    grep -x lzd_encode symbols
    not grep -v -E '^(lzd_|__)' symbols
    nm --defined-only --format=sysv "$libdir/liblzd.a" >sections
    not grep -E '\|\.(bss|data|data\.rel|data\.rel\.local)$' sections
}

test_the_compress_example_writes_what_lzdc_does() {
    build_example compress
    for lines in 0 100000; do
        seq "$lines" >text
        ./compress <text | cmp - <(lzdc -7 <text)
    done
    not ./compress <text >/dev/full
}

test_the_static_library_links_by_pkg_config() {
    need_library static
    build_example compress --static
    equal "$(echo text | LD_LIBRARY_PATH='' ./compress | unlzdc)" text
    need_plain_build lzdc
    # shellcheck disable=SC2046
    "${compiler[@]}" -static -o alone "$LZD_SOURCE/examples/compress.c" \
        $(pkg-config --static --cflags --libs liblzd)
    equal "$(echo text | ./alone | unlzdc)" text
}

test_the_range_example_reads_across_blocks() {
    build_example range
    seq 100000 >text
    lzdc -k -B 64K text
    ./range text.lzd 131050 >range.out
    cmp range.out <(head -c $((131050 + 64)) text | tail -c 64)
    expect 1 ./range text 0
}

# example_prints NAME LINE...
example_prints() {
    build_example "$1"
    expect 0 "./$1"
    stdout_is "$(printf '%s\n' "${@:2}")"
}

test_the_other_examples_print_the_right_answers() {
    example_prints factors 'ab = 97 + 98' 'aa = 97 + 97' 'abab = 256 + 256' 'abaa = 256 + 257' \
        'bb = 98 + 98' 'abab = 258'
    example_prints records 'first record' 'second record' third
    example_prints trie 'longest /docs/ = 1' 'below /docs/ = 1' 'below /docs/api/ = 2' \
        'below /download/ = 3'
    # Only the starts of words are indexed, so the "the" in "other" does not count.
    example_prints suffix-tree 'count 1, last at 0' 'count 3, last at 19' 'count 4, last at 23'
}

test_the_lines_example_filters_an_archive() {
    build_example lines
    seq 100000 | lzdc >text.lzd
    ./lines 777 text.lzd some.lzd
    lzdcat some.lzd | cmp - <(seq 100000 | grep 777)
    expect 1 ./lines 777 text.lzd /dev/full
}

run_cases "$@"
