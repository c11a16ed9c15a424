bin_PROGRAMS += lzdgrep
lzdgrep_SOURCES = \
	src/lzdgrep/arguments.c src/lzdgrep/arguments.h \
	src/lzdgrep/lzdgrep.c
lzdgrep_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdgrep_LDFLAGS = $(COMMAND_LINK_FLAGS)
lzdgrep_LDADD = src/liblzdc.a $(COMMAND_LIBS)
dist_man_MANS += man/lzdgrep.1
