# lzdc, unlzdc and lzdcat are three short main functions on one library.
noinst_LIBRARIES += src/liblzdc.a
src_liblzdc_a_CPPFLAGS = $(COMMAND_CPPFLAGS)
src_liblzdc_a_SOURCES = \
	src/lzdc/batch.c src/lzdc/batch.h \
	src/lzdc/command.c src/lzdc/command.h \
	src/lzdc/job.c src/lzdc/job.h \
	src/lzdc/training.c src/lzdc/training.h \
	src/lzdc/arguments/flags.c src/lzdc/arguments/flags.h \
	src/lzdc/arguments/help.c src/lzdc/arguments/help.h \
	src/lzdc/arguments/options.c src/lzdc/arguments/options.h \
	src/lzdc/files/input.c src/lzdc/files/input.h \
	src/lzdc/files/names.c src/lzdc/files/names.h \
	src/lzdc/files/sparse.c src/lzdc/files/sparse.h \
	src/lzdc/files/standard_output.c src/lzdc/files/standard_output.h \
	src/lzdc/files/target.c src/lzdc/files/target.h \
	src/lzdc/system/threads.c src/lzdc/system/threads.h \
	src/lzdc/work/coders.c src/lzdc/work/coders.h \
	src/lzdc/work/compress.c src/lzdc/work/compress.h \
	src/lzdc/work/convert.c src/lzdc/work/convert.h \
	src/lzdc/work/diagnose.c src/lzdc/work/diagnose.h \
	src/lzdc/work/factors.c src/lzdc/work/factors.h \
	src/lzdc/work/list.c src/lzdc/work/list.h \
	src/lzdc/work/range.c src/lzdc/work/range.h \
	src/lzdc/work/recover.c src/lzdc/work/recover.h \
	src/lzdc/work/repair.c src/lzdc/work/repair.h \
	src/lzdc/work/restore.c src/lzdc/work/restore.h \
	src/lzdc/work/tail.c src/lzdc/work/tail.h \
	src/lzdc/work/train.c src/lzdc/work/train.h \
	src/lzdc/work/transfer.c src/lzdc/work/transfer.h \
	src/lzdc/work/verdict.c src/lzdc/work/verdict.h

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
