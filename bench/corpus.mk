# The benchmarks of the compressor. Each prints its table for docs/benchmarks.md.
EXTRA_DIST += bench/corpus.sh bench/modern-corpus.sh bench/wide-corpus.sh bench/traps.sh bench/short.py
EXTRA_PROGRAMS += bench/traps
CLEANFILES += bench/traps$(EXEEXT) bench.svg bench-wide.svg
bench_traps_SOURCES = bench/traps.c
bench_traps_LDADD = libcore.la

CORPORA = corpora
PLOT = bench.svg
ENGLISH = $(CORPUS)/english-gcide.txt
LEVELS = 1-9

.PHONY: bench bench-traps corpora

# The files in CORPUS; without one, the modern, the wide and the short corpus, made first.
bench: lzdc$(EXEEXT) lzdbench$(EXEEXT)
	@if test -z '$(CORPUS)'; then \
		$(MAKE) $(AM_MAKEFLAGS) corpora && \
		$(MAKE) $(AM_MAKEFLAGS) bench CORPUS='$(CORPORA)/modern' && \
		$(MAKE) $(AM_MAKEFLAGS) bench CORPUS='$(CORPORA)/wide' PLOT=bench-wide.svg && \
		PATH='$(abs_builddir)':"$$PATH" python3 $(srcdir)/bench/short.py '$(CORPORA)/short'; \
	elif test -d '$(CORPUS)'; then \
		set --; for file in '$(CORPUS)'/*; do test -d "$$file" || set -- "$$@" "$$file"; done; \
		./lzdbench --full --raw --summary --markdown --time=4 --plot='$(PLOT)' $(BENCH_FLAGS) "$$@"; \
	else \
		echo 'usage: make bench [CORPUS=DIR] [PLOT=FILE.svg]' >&2; exit 1; \
	fi

corpora:
	bash $(srcdir)/bench/modern-corpus.sh '$(CORPORA)/modern' >&2
	bash $(srcdir)/bench/wide-corpus.sh '$(CORPORA)/wide' >&2

bench-traps: lzdc$(EXEEXT) lzdbench$(EXEEXT) bench/traps$(EXEEXT)
	@test -f '$(ENGLISH)' || { echo 'usage: make bench-traps CORPUS=DIR | ENGLISH=FILE' >&2; exit 1; }
	bash $(srcdir)/bench/traps.sh . '$(ENGLISH)' $(LEVELS)
