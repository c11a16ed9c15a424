

# The experiments of the paper. Each prints its tables for docs/. `make` builds none of them.
EXTRA_PROGRAMS += bench/trie bench/sst bench/factors
CLEANFILES += bench/trie$(EXEEXT) bench/sst$(EXEEXT) bench/factors$(EXEEXT)

bench_trie_SOURCES = \
	bench/harness.c bench/harness.h \
	bench/keys.c bench/keys.h \
	bench/maps.c bench/maps.h \
	bench/patricia.c bench/patricia.h \
	bench/texts.c bench/texts.h \
	bench/trie.c
bench_trie_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/src
bench_trie_LDADD = $(COMMAND_LIBS) -lJudy -lhat-trie -lm

bench_sst_SOURCES = bench/harness.c bench/harness.h bench/sst.c bench/texts.c bench/texts.h
bench_sst_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/src $(DIVSUFSORT_CFLAGS)
bench_sst_LDADD = $(COMMAND_LIBS) $(DIVSUFSORT_LIBS) -lm

bench_factors_SOURCES = bench/harness.c bench/harness.h bench/factors.c
bench_factors_LDADD = libcore.la -lm

.PHONY: bench-trie bench-sst bench-factors bench-engines

# The sets of docs/trie.md and docs/suffix-trees.md, in the modern corpus.
SETS_trie = --words english-gcide.txt --strings source-cgal.tar --lines xml-kanjidic2.xml \
	japanese-manpages.txt --fastq reads-illumina.fastq --fasta protein-uniprot.fasta --random-words
SETS_sst = english-gcide.txt dna-klebsiella.fna source-cgal.tar

# FILES are words for the shell, and CORPUS is one name. Without either, the sets above.
# The setting gives Judy and HAT-trie, which use malloc, the huge pages that the others have.
bench-trie bench-sst:
	@$(MAKE) $(AM_MAKEFLAGS) bench/$(@:bench-%=%)$(EXEEXT) >&2 || { \
		echo '$@: Debian has the peers in libjudy-dev, libhat-trie-dev and libdivsufsort-dev' >&2; \
		exit 1; }
	@set -- $(FILES) $${CORPUS:+"$$CORPUS"}; \
	if test $$# = 0; then \
		bash $(srcdir)/bench/modern-corpus.sh '$(CORPORA)/modern' >&2 && \
		cd '$(CORPORA)/modern' && set -- $(SETS_$(@:bench-%=%)); \
	fi && GLIBC_TUNABLES=glibc.malloc.hugetlb=1 '$(abs_builddir)'/bench/$(@:bench-%=%) "$$@"

bench-factors: bench/factors$(EXEEXT)
	@test -d '$(CORPUS)' || { echo 'usage: make $@ CORPUS=DIR' >&2; exit 1; }
	@bench/factors '$(CORPUS)'

# How much of the default level's work is the trie's: see docs/benchmarks.md.
EXTRA_PROGRAMS += bench/shares
CLEANFILES += bench/shares$(EXEEXT)
bench_shares_SOURCES = bench/harness.c bench/harness.h bench/shares.c
bench_shares_LDADD = libcore.la -lm

EXTRA_DIST += bench/commands.py
.PHONY: bench-commands
bench-commands: $(LZDC_LINKS)
	@test -d '$(CORPUS)' || { echo 'usage: make bench-commands CORPUS=DIR' >&2; exit 1; }
	PATH='$(abs_builddir)':"$$PATH" python3 $(srcdir)/bench/commands.py '$(CORPUS)'

# Dictionaries beside libzstd, and --long and --patch-from beside zstd: see docs/repeats.md.
EXTRA_PROGRAMS += bench/records
CLEANFILES += bench/records$(EXEEXT)
bench_records_SOURCES = bench/harness.c bench/harness.h bench/records.c
bench_records_LDADD = libcore.la -lzstd -lm
EXTRA_DIST += bench/repeats.sh

# --protect beside par2: see docs/protection.md.
EXTRA_DIST += bench/protection.py

# lzdgrep beside rg -z and zgrep: see docs/search.md.
EXTRA_DIST += bench/search.py

EXTRA_DIST += bench/engines.sh

bench-engines: lzdc$(EXEEXT)
	@test -d '$(CORPUS)' || { echo 'usage: make $@ CORPUS=DIR' >&2; exit 1; }
	@bash $(srcdir)/bench/engines.sh ./lzdc '$(CORPUS)'/*

# The Python package beside the library: see docs/python.md.
EXTRA_DIST += bench/python.py
