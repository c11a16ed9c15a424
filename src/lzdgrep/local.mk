bin_PROGRAMS += lzdgrep
lzdgrep_SOURCES = \
	src/lzdgrep/arguments.c src/lzdgrep/arguments.h \
	src/lzdgrep/crew.c src/lzdgrep/crew.h \
	src/lzdgrep/finder.c src/lzdgrep/finder.h \
	src/lzdgrep/grep.c src/lzdgrep/grep.h \
	src/lzdgrep/lzdgrep.c \
	src/lzdgrep/patterns.c src/lzdgrep/patterns.h \
	src/lzdgrep/relay.c src/lzdgrep/relay.h \
	src/lzdgrep/rules.c src/lzdgrep/rules.h \
	src/lzdgrep/search.c src/lzdgrep/search.h \
	src/lzdgrep/sieve.c src/lzdgrep/sieve.h \
	src/lzdgrep/skim.c src/lzdgrep/skim.h \
	src/lzdgrep/task.c src/lzdgrep/task.h \
	src/lzdgrep/walk.c src/lzdgrep/walk.h
lzdgrep_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdgrep_LDADD = src/liblzdc.a $(COMMAND_LIBS)
dist_man_MANS += man/lzdgrep.1
