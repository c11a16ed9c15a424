#!/bin/bash
# modern-corpus.sh DIRECTORY - builds the "modern" benchmark corpus from Debian 12 packages
#
# Twelve files, each a different kind of data: 245 MB from 80 MB of downloads.
# shellcheck source=bench/corpus.sh
. "$(dirname "$0")/corpus.sh"

build_corpus '
dna-klebsiella.fna       32M kleborate-examples           xzcat   share/doc/kleborate/examples/data/*.fna.xz
english-gcide.txt        32M dict-gcide                   zcat    share/dictd/gcide.dict.dz
exe-gdb.elf              32M gdb                          cat     bin/gdb
html-python-library.html 32M python3.11-doc               cat     share/doc/python3.11/html/library/*.html
japanese-manpages.txt    32M manpages-ja                  zcat    share/man/ja/*.gz
json-mdn-compat.json     32M node-mdn-browser-compat-data cat     share/nodejs/@mdn/browser-compat-data/data.json
protein-uniprot.fasta    32M mmseqs2-examples             zcat    share/doc/mmseqs2/example-data/DB.fasta.gz
reads-illumina.fastq     32M gasic-examples               zcat    share/doc/gasic/examples/reads/SRR059298_subset.fastq.gz
source-cgal.tar          32M libcgal-dev                  archive include/CGAL/
sqlite-proj.db           32M proj-data                    cat     share/proj/proj.db
table-unihan.tsv         32M unicode-data                 bzcat   share/unicode/Unihan_*.txt.bz2
xml-kanjidic2.xml        32M kanjidic-xml                 zcat    share/edict/kanjidic2.xml.gz' "$@"
