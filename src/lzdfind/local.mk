bin_PROGRAMS += lzdfind
dist_man_MANS += man/lzdfind.1
lzdfind_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdfind_LDADD = $(COMMAND_LIBS)
lzdfind_SOURCES = \
	src/lzdfind/answer.c \
	src/lzdfind/indexing.c \
	src/lzdfind/input.c src/lzdfind/input.h \
	src/lzdfind/list.c \
	src/lzdfind/main.c src/lzdfind/lzdfind.h \
	src/lzdfind/options.c \
	src/lzdfind/saved.c

TESTS += tests/cli/lzdfind.sh
EXTRA_DIST += tests/cli/lzdfind.sh
