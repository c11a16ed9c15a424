#!/bin/bash
# compare.sh [aarch64|s390x|i686]... - cross builds must write the native archives, and read them
#
# `make check-portable` runs this in the build directory. It needs Debian's qemu-user,
# gcc-ARCH-linux-gnu and libc6-dev-ARCH-cross. The libraries for each target are unpacked from
# Debian's packages into portable/; nothing is installed, and root is not needed.
set -euo pipefail

declare -A debian_name=([aarch64]=arm64 [s390x]=s390x [i686]=i386)
declare -A emulator=([aarch64]=qemu-aarch64 [s390x]=qemu-s390x [i686]=qemu-i386)
architectures=("$@")
(($# > 0)) || architectures=(aarch64 s390x i686)
settings=(-1 -2 -3 -4 -5 -6 -7 -8 -9 '-6 --parse=greedy' '-6 --parse=greedy --trie=general'
    '-9 --parse=greedy' '-6 -T2 -B64K' '-6 --rsyncable -B64K' '-3 --index -B64K')
# These are tried on two samples only.
history_settings=('-3 -B64K --long=1M' '-7 -B64K --long=1M' '-6 -D short' '-3 -D ../trained'
    '-9 -D ../trained' '-1 --patch-from=text' '-7 --patch-from=text')
samplings=(--words --utf8 --every=5)

source=$(cd "$(dirname "$0")/../.." && pwd)
native=$PWD
work=$PWD/portable
passed=0 failed=0

check_tools() {
    for architecture in "${architectures[@]}"; do
        for tool in "$architecture-linux-gnu-gcc" "${emulator[$architecture]}"; do
            command -v "$tool" >/dev/null && continue
            echo "$tool is missing. Install qemu-user, gcc-$architecture-linux-gnu and" \
                "libc6-dev-${debian_name[$architecture]}-cross." >&2
            exit 1
        done
    done
}

# fetch_libraries ARCHITECTURE: apt gets package lists of its own, so the system's stay as they are.
fetch_libraries() (
    apt=(apt-get --quiet=2 -o Dir::State::Lists="$PWD/apt/lists" -o Dir::Cache="$PWD/apt"
        -o APT::Architecture="${debian_name[$1]}" -o APT::Architectures="${debian_name[$1]}"
        -o Dir::State::Status=/dev/null -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)")
    mkdir -p apt/lists/partial
    "${apt[@]}" update || echo 'Going on with the package lists that there are.' >&2
    cd apt
    "${apt[@]}" download zlib1g-dev lib{acl1,attr1,bz2,lz4,lzma,xxhash,zstd}-dev
    "${apt[@]}" download libisal-dev libisal2 || echo "Debian has no ISA-L for $1." >&2
    for package in *.deb; do dpkg-deb --extract "$package" ../libraries; done
    rm -rf ../apt
    find ../libraries -xtype l -delete # These lead to shared libraries; the static ones serve.
)

# The sources are copied, since configure refuses a tree that holds the native build.
copy_sources() {
    rm -rf "$work/source"
    make --silent distdir distdir="$work/source"
}

# build ARCHITECTURE
build() (
    mkdir -p "$work/$1"
    cd "$work/$1"
    [ -d libraries ] || fetch_libraries "$1"
    local folder=$PWD/libraries/usr/lib/${1/i686/i386}-linux-gnu linking=--static
    [ ! -e "$folder/libisal.so" ] || linking=-Wl,-rpath,$folder # Debian has no static ISA-L.
    ../source/configure --quiet --host="$1-linux-gnu" --build="$(../source/build-aux/config.guess)" \
        --disable-shared CFLAGS='-O2 -Werror' CPPFLAGS="-I$PWD/libraries/usr/include" \
        LDFLAGS="$linking -L$folder"
    make --silent lzdc lzdfind
)

# Something for every coding and filter: text, machine code, numbers, noise, runs, and very little.
make_samples() {
    mkdir -p "$work/samples"
    cd "$work/samples"
    cat "$source"/lib/*/*.c >text
    truncate --size='<600K' text # long enough for a trial of both parses
    head -c 150K "$native/lzdc" >program
    head -c 2000 text >short
    : >empty
    { head -c 300K text | gzip -n && head -c 100K /dev/zero && seq 20000; } >mixed
    LC_ALL=C awk 'BEGIN { for (i = 0; i < 40000; i++) {
        level = 20000 + int(9000 * sin(i / 300) + 40 * sin(i * i))
        printf "%c%c", level % 255 + 1, level / 255 } }' >signal
    split --lines=100 text ../piece-
    "$native/lzdc" --train=8K -f -o ../trained ../piece-*
}

# verdict DESCRIPTION COMMAND...
verdict() {
    if "${@:2}"; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAIL: $1"
    fi
}

# same_output ARCHITECTURE INPUT COMMAND ARGUMENT...: the native output stays in $work/expected.
same_output() {
    "$native/$3" "${@:4}" <"$2" >"$work/expected" &&
        "${emulator[$1]}" "$work/$1/$3" "${@:4}" <"$2" | cmp - "$work/expected"
}

# same_archive ARCHITECTURE SAMPLE FLAG...
same_archive() {
    same_output "$1" "$2" lzdc "${@:3}" &&
        "${emulator[$1]}" "$work/$1/lzdc" -d "${@:3}" <"$work/expected" | cmp - "$2"
}

# The frozen texts call for every filter.
compare_frozen() {
    local archive
    for archive in "$source"/testdata/v2/filter-*.lzd; do
        "$native/lzdc" -d <"$archive" >"$work/frozen"
        verdict "$1: the text of ${archive##*/}" same_archive "$1" "$work/frozen" -7
    done
    for archive in "$source"/testdata/v*/{filter,flushed,free,huffman,model,protected,slots}*.lzd; do
        verdict "$1: reading $archive" same_output "$1" "$archive" lzdc -d
    done
}

compare_history() {
    for setting in "${history_settings[@]}"; do
        read -r -a flags <<<"$setting"
        for sample in short mixed; do
            verdict "$1: lzdc $setting on $sample" same_archive "$1" "$sample" "${flags[@]}"
        done
    done
    verdict "$1: training" same_output "$1" empty lzdc --train=8K -c ../piece-*
}

compare_parity() {
    for sample in empty short text; do
        verdict "$1: parity for $sample" same_archive "$1" "$sample" -1 --protect=10
    done
    cp "$work/expected" "$work/damaged.lzd"
    dd if=/dev/zero of="$work/damaged.lzd" bs=1K seek=20 count=3 conv=notrunc status=none
    verdict "$1: a repair" same_output "$1" "$work/damaged.lzd" lzdc -q --repair
}

compare() {
    for sample in *; do
        for setting in "${settings[@]}"; do
            read -r -a flags <<<"$setting"
            verdict "$1: lzdc $setting on $sample" same_archive "$1" "$sample" "${flags[@]}"
        done
    done
    "$native/lzdc" -B64K <text >"$work/text.lzd"
    verdict "$1: a range" same_output "$1" "$work/text.lzd" lzdc -dc --range=100K:70K
    for sampling in "${samplings[@]}"; do
        verdict "$1: lzdfind $sampling" same_output "$1" text lzdfind "$sampling" -e return -e lzd_
    done
}

check_tools
mkdir -p "$work"
copy_sources
make_samples
for architecture in "${architectures[@]}"; do
    echo "Building and comparing $architecture"
    build "$architecture"
    export QEMU_LD_PREFIX=/usr/$architecture-linux-gnu
    compare "$architecture"
    compare_frozen "$architecture"
    compare_history "$architecture"
    compare_parity "$architecture"
done
printf '# PASS: %d\n# FAIL: %d\n' "$passed" "$failed"
((failed == 0))
