#!/bin/bash
# compare.sh [aarch64|s390x|i686]... - cross builds must write the native archives, and read them
#
# `make check-portable` runs this in the build directory. It needs Debian's qemu-user,
# gcc-ARCH-linux-gnu and libc6-dev-ARCH-cross. zlib for each target is unpacked from Debian's
# packages into portable/; nothing is installed, and root is not needed.
set -euo pipefail

declare -A debian_name=([aarch64]=arm64 [s390x]=s390x [i686]=i386)
declare -A emulator=([aarch64]=qemu-aarch64 [s390x]=qemu-s390x [i686]=qemu-i386)
architectures=("$@")
(($# > 0)) || architectures=(aarch64 s390x i686)
settings=(-1 -4 -6 -7 -8 -9 '-6 --trie=general' '-6 -T2 -B64K' '-6 --rsyncable -B64K')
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

# fetch_zlib ARCHITECTURE: apt gets package lists of its own, so the system's stay as they are.
fetch_zlib() (
    apt=(apt-get --quiet=2 -o Dir::State::Lists="$PWD/apt/lists" -o Dir::Cache="$PWD/apt"
        -o APT::Architecture="${debian_name[$1]}" -o APT::Architectures="${debian_name[$1]}"
        -o Dir::State::Status=/dev/null -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)")
    mkdir -p apt/lists/partial
    "${apt[@]}" update || echo 'Going on with the package lists that there are.' >&2
    cd apt
    "${apt[@]}" download zlib1g-dev
    dpkg-deb --extract zlib1g-dev_*.deb ../zlib
    rm -rf ../apt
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
    [ -d zlib ] || fetch_zlib "$1"
    ../source/configure --quiet --host="$1-linux-gnu" --build="$(../source/build-aux/config.guess)" \
        --disable-shared --disable-dependency-tracking CFLAGS='-O2 -Werror' CPPFLAGS="-I$PWD/zlib/usr/include" \
        LDFLAGS="--static -L$(dirname "$(find "$PWD/zlib" -name libz.a)")"
    make --silent lzdc lzdfind
)

# Something for every coding and filter: text, machine code, numbers, noise, runs, and very little.
make_samples() {
    mkdir -p "$work/samples"
    cd "$work/samples"
    cat "$source"/lib/*/*.c "$source"/src/*/*.c >text
    head -c 300K "$native/lzdc" >program
    head -c 2000 text >short
    : >empty
    { gzip -n <text && head -c 200K /dev/zero && seq 40000; } >mixed
    LC_ALL=C awk 'BEGIN { for (i = 0; i < 100000; i++) {
        level = 20000 + int(9000 * sin(i / 300) + 40 * sin(i * i))
        printf "%c%c", level % 255 + 1, level / 255 } }' >signal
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
        "${emulator[$1]}" "$work/$1/lzdc" -d <"$work/expected" | cmp - "$2"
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
    compare "$architecture"
done
printf '# PASS: %d\n# FAIL: %d\n' "$passed" "$failed"
((failed == 0))
