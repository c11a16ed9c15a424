# The benchmarks of the compressor. Each prints its table for docs/benchmarks.md.
EXTRA_DIST += bench/modern-corpus.sh bench/traps.sh
EXTRA_PROGRAMS += bench/traps
CLEANFILES += bench/traps$(EXEEXT) bench.svg
bench_traps_SOURCES = bench/traps.c
bench_traps_LDADD = libcore.la

PLOT = bench.svg
ENGLISH = $(CORPUS)/english-gcide.txt
LEVELS = 1-9

.PHONY: bench bench-traps

bench: lzdc$(EXEEXT) lzdbench$(EXEEXT)
	@test -d '$(CORPUS)' || { echo 'usage: make bench CORPUS=DIR [PLOT=FILE.svg]' >&2; exit 1; }
	./lzdbench --full --summary --markdown --time=4 --plot='$(PLOT)' $(BENCH_FLAGS) '$(CORPUS)'/*

bench-traps: lzdc$(EXEEXT) lzdbench$(EXEEXT) bench/traps$(EXEEXT)
	@test -f '$(ENGLISH)' || { echo 'usage: make bench-traps CORPUS=DIR | ENGLISH=FILE' >&2; exit 1; }
	bash $(srcdir)/bench/traps.sh . '$(ENGLISH)' $(LEVELS)
