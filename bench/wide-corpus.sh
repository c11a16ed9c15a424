#!/bin/bash
# wide-corpus.sh DIRECTORY - builds the "wide" benchmark corpus from Debian 12 packages
#
# 57 files of 60 KB to 8 MiB, of as many kinds as possible, to find those on which a compressor
# loses. A file's name starts with its kind. The folder repeats/ gets three large tars whose repeats
# lie far apart, as in backups. Needs binutils, bzip2, e2fsprogs, python3, sqlite3, unzip and xz.
# shellcheck source=bench/corpus.sh
. "$(dirname "$0")/corpus.sh"

# ---- Readers ----

elevation() { unzip -p "$1" elevation.npy; }
sobol() { unzip -p "$1" vinit.npy; }
utf16() { zcat "$1" | iconv --from-code=UTF-8 --to-code=UTF-16LE; }
dump() { sqlite3 -init /dev/null -readonly "$1" .dump; }

photo() {
    printf 'P6\n1024 768\n255\n'
    bzcat <"$1"
}

classes() {
    unzip -q "$1" -d "$work/classes"
    archive "$work/classes"
}

byte_code() (
    cp --archive "$1" "$work/lib"
    cd "$work"
    PYTHONHASHSEED=0 python3 -W ignore -m compileall -q --invalidation-mode=unchecked-hash lib >&2
    find lib -type f ! -name '*.pyc' -delete
    archive ./lib
)

database() {
    sqlite3 -init /dev/null "$work/db" ".import --csv $1 t" \
        'CREATE INDEX a ON t(mdvis, lpi)' 'CREATE INDEX b ON t(disea)'
    cat "$work/db"
}

disk() {
    local id=01234567-89ab-cdef-0123-456789abcdef
    export E2FSPROGS_FAKE_TIME=1700000000
    mke2fs -q -t ext4 -b 4096 -U $id -E hash_seed=$id,root_owner=0:0 "$work/disk" 8M >/dev/null
    for file; do echo "write $file ${file##*/}"; done | debugfs -w -f - "$work/disk" &>/dev/null
    cat "$work/disk"
}

# Of the package's debug files, the C library's own is the largest.
largest() { stat --format='%s %n' "$@" | sort --numeric-sort | tail -n 1 | cut -d' ' -f2-; }
symbols() { nm --numeric-sort "$(largest "$@")"; }

dwarf() {
    objcopy --decompress-debug-sections "$(largest "$@")" "$work/debug"
    cat "$work/debug"
}

mailbox() {
    for file; do
        echo 'From MAILER-DAEMON Thu Jan  1 00:00:00 1970'
        sed 's/^From />From /' "$file"
        echo
    done
}

locales() {
    mkdir -p "$work/usr/lib/locale"
    I18NPATH=$PWD/$1 localedef --prefix="$work" --inputfile=en_US --charmap=UTF-8 en_US.UTF-8
    cat "$work/usr/lib/locale/locale-archive"
}

# This one reads no file of its package, but apt's own list of packages.
packages() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(FILENAME)' 'Identifier: Packages' 'Codename: bookworm' \
        'Component: main' | xargs /usr/lib/apt/apt-helper cat-file
}

twice() {
    cp --archive "$1" "$work/monday"
    cp --archive "$1" "$work/tuesday"
    archive "$work/monday" "$work/tuesday"
}

whole() { archive "${packages[@]/#/$scratch/}"; }

# ---- Recipes ----

kernel=$(apt-cache depends linux-headers-amd64 | grep -o 'linux-headers-[0-9].*[0-9]-')common
mingw=gcc-mingw-w64-x86-64

build_corpus "
audio-speech.wav          8M asterisk-core-sounds-en-wav cat       share/asterisk/*/demo-instruct.wav
base64-certificates.pem   8M ca-certificates             cat       share/ca-certificates/*.crt
bio-1000genomes.vcf       4M python-pyvcf-examples       zcat      share/*/test/1kg.vcf.gz
bio-alignments.sam        8M samtools-test               cat       share/samtools/test/dat/mpileup.1.sam
bio-structure.pdb         8M pymol-data                  cat       share/pymol/data/demo/1tii.pdb
code-guava-class.tar      4M libguava-java               classes   share/java/guava.jar
code-olm.wasm             8M libjs-olm                   cat       share/javascript/olm/olm.wasm
code-statsmodels-pyc.tar  3M python3-statsmodels         byte_code lib/python3/dist-packages/statsmodels/tsa/
code-wasi-libc.a          8M wasi-libc                   cat       lib/wasm32-wasi/libc.a
csv-floats.csv            8M python3-statsmodels         cat       lib/*/genmod/tests/results/inv_gaussian.csv
csv-randhie.csv           8M python3-statsmodels         cat       lib/*/randhie/randhie.csv
db-cangjie.sqlite         8M ibus-table-cangjie5         cat       share/*/cangjie5.db
db-pinyin-bigram.db       4M libpinyin-data              cat       lib/*/bigram.db
db-pinyin-index.db        4M libpinyin-data              cat       lib/*/pinyin_index.bin
db-qgis-srs.sqlite        8M qgis-providers-common       cat       share/*/srs-template.db
db-randhie-indexed.sqlite 8M python3-statsmodels         database  lib/*/randhie/randhie.csv
disk-mostly-empty.ext4    8M libjs-bootstrap5            disk      share/bootstrap-html/css/*.min.css
doc-bzip2.ps              8M bzip2-doc                   zcat      share/doc/bzip2/manual.ps.gz
doc-reference.pdf         8M debian-reference-zh-cn      cat       share/debian-reference/*.pdf
dump-cangjie.sql          8M ibus-table-cangjie5         dump      share/*/cangjie5.db
dwarf-libc.debug          6M libc6-dbg                   dwarf     lib/debug/*
exe-arm64-libc.so         8M libc6-arm64-cross           cat       aarch64-linux-gnu/lib/libc.so.6
exe-riscv-libstdcxx.so    8M libstdc++6-riscv64-cross    cat       riscv64-linux-gnu/lib/libstdc++.so.6.*
exe-windows-gdbreplay.exe 8M gdb-mingw-w64-target        cat       share/win64/gdbreplay.exe
f32-coads.nc              4M ferret-datasets             cat       share/*/coads_climatology.cdf
f32-geoid.gtx             8M proj-data                   cat       share/proj/egm96_15.gtx
f32-shift-grid.gsb        8M proj-data                   cat       share/proj/CHENYX06.gsb
f64-healpix.fits          8M healpy-data                 cat       share/*/pixel_window_n8192.fits
firmware-seabios.bin      8M seabios                     cat       share/seabios/bios-256k.bin
font-dejavu.ttf           8M fonts-dejavu-core           cat       share/*/DejaVuSans.ttf
font-palatino.otf         8M fonts-urw-base35            cat       share/*/P052-Bold.otf
geo-election.geojson      8M python3-plotly              zcat      share/*/election.geojson.gz
hdf5-indexes.h5           8M python-tables-data          cat       share/*/indexes_2_1.h5
hex-unifont.hex           8M unifont                     cat       share/unifont/unifont.hex
i16-elevation.npy         8M python-matplotlib-data      elevation share/*/jacksboro_fault_dem.npz
image-installer.bmp       8M nsis-common                 cat       share/*/Wizard/nsis3-branding.bmp
image-photo.ppm           8M python3-scipy               photo     lib/*/scipy/misc/face.dat
int-sobol.npy             8M python3-scipy               sobol     lib/*/_sobol_direction_numbers.npz
list-debian-packages.txt  4M apt                         packages  bin/apt-get
list-kernel.config        8M linux-config-6.1            xzcat     src/*/config.amd64_none_amd64.xz
list-libc-symbols.map     8M libc6-dbg                   symbols   lib/debug/*
list-sha256sums.txt       8M python3-scipy               sha256sum *
list-words-english.txt    8M wamerican-huge              cat       share/dict/american-english-huge
mail-messages.mbox        8M libpython3.11-testsuite     mailbox   lib/*/test_email/data/msg_*.txt
net-traffic.pcap          4M pathspider                  cat       lib/*/real.pcap
packed-guava.jar          8M libguava-java               cat       share/java/guava.jar
packed-photo.jpg          8M python-matplotlib-data      cat       share/*/grace_hopper.jpg
svg-flag.svg              8M iso-flags-svg               cat       share/iso-flags-svg/country-4x3/rs.svg
table-libc-russian.mo     8M libc-l10n                   cat       share/locale/ru/LC_MESSAGES/libc.mo
table-locale-archive.bin  8M locales                     locales   share/i18n/
table-unicodedata.txt     8M unicode-data                cat       share/unicode/UnicodeData.txt
tar-mixed.tar             6M python-biopython-doc        archive   share/doc/python-biopython-doc/Doc/
tar-small-files.tar       4M tzdata                      archive   share/zoneinfo/
text-chinese.txt          8M debian-reference-zh-cn      zcat      share/debian-reference/*.txt.gz
text-utf16.txt            8M python-biopython-doc        utf16     share/*/Doc/Tutorial.txt.gz
web-bootstrap.js.map      8M libjs-bootstrap5            cat       share/bootstrap-html/js/bootstrap.bundle.min.js.map
web-three.min.js          8M libjs-three                 cat       share/javascript/three/three.min.js

repeats/kernel-headers-two-flavours.tar 150M $kernel,$kernel-rt whole src/
repeats/mingw-runtime-two-builds.tar    150M $mingw-win32-runtime,$mingw-posix-runtime whole lib/
repeats/statsmodels-twice.tar           150M python3-statsmodels twice lib/python3/dist-packages/statsmodels/
" "$@"
