# lzdc, unlzdc and lzdcat are three short main functions on one library.
noinst_LIBRARIES += src/liblzdc.a
src_liblzdc_a_CPPFLAGS = $(COMMAND_CPPFLAGS)
src_liblzdc_a_SOURCES = \
	src/lzdc/attributes.c src/lzdc/attributes.h \
	src/lzdc/batch.c src/lzdc/batch.h \
	src/lzdc/command.c src/lzdc/command.h \
	src/lzdc/compress.c src/lzdc/compress.h \
	src/lzdc/diagnose.c src/lzdc/diagnose.h \
	src/lzdc/flags.c src/lzdc/flags.h \
	src/lzdc/help.c src/lzdc/help.h \
	src/lzdc/input.c src/lzdc/input.h \
	src/lzdc/job.c src/lzdc/job.h \
	src/lzdc/list.c src/lzdc/list.h \
	src/lzdc/machine.c src/lzdc/machine.h \
	src/lzdc/options.c src/lzdc/options.h \
	src/lzdc/place.c src/lzdc/place.h \
	src/lzdc/range.c src/lzdc/range.h \
	src/lzdc/recover.c src/lzdc/recover.h \
	src/lzdc/report.c src/lzdc/report.h \
	src/lzdc/restore.c src/lzdc/restore.h \
	src/lzdc/signals.c src/lzdc/signals.h \
	src/lzdc/standard_output.c src/lzdc/standard_output.h \
	src/lzdc/tail.c src/lzdc/tail.h \
	src/lzdc/target.c src/lzdc/target.h \
	src/lzdc/threads.c src/lzdc/threads.h \
	src/lzdc/transfer.c src/lzdc/transfer.h

bin_PROGRAMS += lzdc unlzdc lzdcat
dist_man_MANS += man/lzdc.1 man/unlzdc.1 man/lzdcat.1

lzdc_SOURCES = src/lzdc/lzdc.c
lzdc_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdc_LDFLAGS = $(COMMAND_LINK_FLAGS)
lzdc_LDADD = src/liblzdc.a $(COMMAND_LIBS)

unlzdc_SOURCES = src/lzdc/unlzdc.c
unlzdc_CPPFLAGS = $(COMMAND_CPPFLAGS)
unlzdc_LDFLAGS = $(COMMAND_LINK_FLAGS)
unlzdc_LDADD = src/liblzdc.a $(COMMAND_LIBS)

lzdcat_SOURCES = src/lzdc/lzdcat.c
lzdcat_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdcat_LDFLAGS = $(COMMAND_LINK_FLAGS)
lzdcat_LDADD = src/liblzdc.a $(COMMAND_LIBS)
