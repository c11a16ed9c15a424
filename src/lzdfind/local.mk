bin_PROGRAMS += lzdfind
dist_man_MANS += man/lzdfind.1
lzdfind_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdfind_LDADD = $(COMMAND_LIBS)
lzdfind_SOURCES = \
	src/lzdfind/answer.c src/lzdfind/answer.h \
	src/lzdfind/encoding.c src/lzdfind/encoding.h \
	src/lzdfind/indexing.c src/lzdfind/indexing.h \
	src/lzdfind/input.c src/lzdfind/input.h \
	src/lzdfind/list.c src/lzdfind/list.h \
	src/lzdfind/main.c \
	src/lzdfind/options.c src/lzdfind/options.h \
	src/lzdfind/saved.c src/lzdfind/saved.h

TESTS += tests/cli/lzdfind.sh
EXTRA_DIST += tests/cli/lzdfind.sh
