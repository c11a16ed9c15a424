# shellcheck shell=bash
# corpus.sh - builds a benchmark corpus from a table of recipes; the *-corpus.sh scripts source it
#
# A recipe is a line: FILE LIMIT PACKAGES READER PATH. The Debian PACKAGES, separated by commas, are
# unpacked side by side. READER, a command, gets the files that match PATH below the first one's
# /usr, in order of name; * also matches slashes. A PATH that ends in a slash names a folder.
# The reader's output, cut to LIMIT, becomes FILE.
#
# Nothing is installed, and root is not needed once `apt-get update` has been run. Other versions
# of the packages give other bytes. The data belongs to its authors, whom each package's copyright
# file names; do not commit it.
set -euo pipefail
export LC_ALL=C TZ=UTC PATH=$PATH:/usr/sbin

# archive FOLDER...: a tar of folders with one parent, whose bytes depend on their contents alone.
archive() {
    tar --create --file=- --directory="${1%/*}" --format=gnu --sort=name \
        --numeric-owner --owner=0 --group=0 --mode=u=rwX,go=rX --mtime=@0 "${@##*/}"
}

# unpack PACKAGE: into $scratch/PACKAGE, once.
unpack() (
    [ ! -d "$scratch/$1" ] || exit 0
    cd "$scratch"
    apt-get download --quiet=2 -o APT::Sandbox::User="$(id -un)" "$1"
    dpkg-deb --extract "$1"_*.deb "$1"
)

# build FILE LIMIT PACKAGES READER PATH: the reader has an empty folder, $work, to itself.
build() {
    IFS=, read -r -a packages <<<"$3"
    for package in "${packages[@]}"; do unpack "$package"; done
    work=$(mktemp -d "$scratch/work-XXXXXX")
    cd "$scratch/${packages[0]}"
    [[ $5 = */ ]] && type=d || type=f
    mapfile -t files < <(find usr -type "$type" -path "usr/${5%/}" | sort)
    ((${#files[@]} > 0)) || { echo "$0: ${packages[0]} has no $5" >&2 && exit 1; }
    "$4" "${files[@]}" >"$scratch/data"
    truncate --size="<$2" "$scratch/data"
    mkdir -p "$(dirname "$corpus/$1")"
    mv "$scratch/data" "$corpus/$1"
    rm -r "$work"
    printf '%-28s from %s\n' "$1" "$(dpkg-deb --show "$scratch/${packages[0]}"_*.deb)"
}

# build_corpus RECIPES DIRECTORY: files that are there already are kept.
build_corpus() {
    local recipe
    if [ $# != 2 ] || [[ $2 = -* ]]; then
        echo "usage: $0 DIRECTORY" >&2
        exit 1
    fi
    mkdir -p "$2"
    corpus=$(realpath "$2")
    scratch=$(mktemp -d "$corpus/.partial-XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    while read -r -a recipe; do
        if ((${#recipe[@]} > 0)) && [ ! -e "$corpus/${recipe[0]}" ]; then
            build "${recipe[@]}" </dev/null
        fi
    done <<<"$1"
}
