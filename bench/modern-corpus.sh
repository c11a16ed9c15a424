#!/bin/bash
# modern-corpus.sh - builds the "modern" benchmark corpus from Debian 12 packages
#
# Twelve files, each a different kind of data and at most 32 MiB: 245 MB from 80 MB of downloads.
# Nothing is installed, and root is not needed once `apt-get update` has been run. Other versions
# of the packages give other bytes. The data belongs to its authors, whom each package's copyright
# file names; do not commit it.
set -euo pipefail
export LC_ALL=C

readonly size_limit=32M

# File, package, how to read it, and where: a path below /usr, in which * also matches slashes.
readonly recipes='
dna-klebsiella.fna       kleborate-examples           xzcat share/doc/kleborate/examples/data/*.fna.xz
english-gcide.txt        dict-gcide                   zcat  share/dictd/gcide.dict.dz
exe-gdb.elf              gdb                          cat   bin/gdb
html-python-library.html python3.11-doc               cat   share/doc/python3.11/html/library/*.html
japanese-manpages.txt    manpages-ja                  zcat  share/man/ja/*.gz
json-mdn-compat.json     node-mdn-browser-compat-data cat   share/nodejs/@mdn/browser-compat-data/data.json
protein-uniprot.fasta    mmseqs2-examples             zcat  share/doc/mmseqs2/example-data/DB.fasta.gz
reads-illumina.fastq     gasic-examples               zcat  share/doc/gasic/examples/reads/SRR059298_subset.fastq.gz
source-cgal.tar          libcgal-dev                  tar   include/CGAL
sqlite-proj.db           proj-data                    cat   share/proj/proj.db
table-unihan.tsv         unicode-data                 bzcat share/unicode/Unihan_*.txt.bz2
xml-kanjidic2.xml        kanjidic-xml                 zcat  share/edict/kanjidic2.xml.gz'

# extract READER PATH: write the data to standard output, in an order that depends on names alone.
extract() {
    local files
    if [ "$1" = tar ]; then
        tar --create --file=- --directory="${2%/*}" --format=gnu --sort=name \
            --numeric-owner --owner=0 --group=0 --mode=u=rwX,go=rX --mtime=@0 "${2##*/}"
    else
        mapfile -t files < <(find usr -type f -path "$2" | sort)
        ((${#files[@]} > 0)) || { echo "$0: the package has no $2" >&2 && exit 1; }
        "$1" "${files[@]}"
    fi
}

# build FILE PACKAGE READER PATH
build() (
    scratch=$(mktemp -d "$corpus/.partial-XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    apt-get download --quiet=2 -o APT::Sandbox::User="$(id -un)" "$2"
    dpkg-deb --extract ./*.deb .
    extract "$3" "usr/$4" >data
    truncate --size="<$size_limit" data
    mv data "$corpus/$1"
    printf '%-26s from %s\n' "$1" "$(dpkg-deb --show ./*.deb)"
)

if [ $# != 1 ] || [[ $1 = -* ]]; then
    echo "usage: $0 DIRECTORY" >&2
    exit 1
fi
mkdir -p "$1"
corpus=$(realpath "$1")
while read -r file package reader path; do
    [ -z "$file" ] || [ -e "$corpus/$file" ] || build "$file" "$package" "$reader" "$path" </dev/null
done <<<"$recipes"
