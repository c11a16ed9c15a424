bin_PROGRAMS += lzdbench
dist_man_MANS += man/lzdbench.1
lzdbench_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdbench_LDADD = $(COMMAND_LIBS) -lm
lzdbench_SOURCES = \
	src/lzdbench/contenders.c src/lzdbench/contenders.h \
	src/lzdbench/inputs.c src/lzdbench/inputs.h \
	src/lzdbench/list.c \
	src/lzdbench/main.c \
	src/lzdbench/measure.c src/lzdbench/measure.h \
	src/lzdbench/options.c src/lzdbench/options.h \
	src/lzdbench/plot.c \
	src/lzdbench/quick.c src/lzdbench/quick.h \
	src/lzdbench/report.c src/lzdbench/report.h \
	src/lzdbench/scores.c \
	src/lzdbench/text.c

TESTS += tests/bench/lzdbench.sh
EXTRA_DIST += tests/bench/lzdbench.sh
