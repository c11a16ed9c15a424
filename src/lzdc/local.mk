bin_PROGRAMS += lzdc
lzdc_CPPFLAGS = $(COMMAND_CPPFLAGS)
lzdc_LDADD = src/liblzdc.a $(COMMAND_LIBS)
lzdc_SOURCES = src/lzdc/main.c

# lzdgrep and a test take parts of it.
noinst_LIBRARIES += src/liblzdc.a
src_liblzdc_a_CPPFLAGS = $(COMMAND_CPPFLAGS)
src_liblzdc_a_SOURCES = \
	src/lzdc/ahead.c src/lzdc/ahead.h \
	src/lzdc/batch.c src/lzdc/batch.h \
	src/lzdc/job.c src/lzdc/job.h \
	src/lzdc/training.c src/lzdc/training.h \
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
	src/lzdc/work/follow.c src/lzdc/work/follow.h \
	src/lzdc/work/index.c \
	src/lzdc/work/lines.c \
	src/lzdc/work/list.c src/lzdc/work/list.h \
	src/lzdc/work/live.c src/lzdc/work/live.h \
	src/lzdc/work/members.c \
	src/lzdc/work/range.c \
	src/lzdc/work/recover.c \
	src/lzdc/work/rehearsal.c src/lzdc/work/rehearsal.h \
	src/lzdc/work/restore.c src/lzdc/work/restore.h \
	src/lzdc/work/tail.c src/lzdc/work/tail.h \
	src/lzdc/work/train.c src/lzdc/work/train.h \
	src/lzdc/work/transfer.c src/lzdc/work/transfer.h \
	src/lzdc/work/verdict.c

dist_man_MANS += man/lzdc.1 man/unlzdc.1 man/lzdcat.1

# The other two are links to it.
LZDC_LINKS = unlzdc lzdcat
CLEANFILES += $(LZDC_LINKS)
all-local: $(LZDC_LINKS)
$(LZDC_LINKS): lzdc$(EXEEXT)
	$(AM_V_GEN)$(LN_S) -f lzdc$(EXEEXT) $@
install-exec-hook:
	cd '$(DESTDIR)$(bindir)' && for link in $(LZDC_LINKS); do \
		$(LN_S) -f "$$(echo lzdc | sed '$(transform)')" "$$(echo $$link | sed '$(transform)')"; done
uninstall-hook:
	for link in $(LZDC_LINKS); do rm -f '$(DESTDIR)$(bindir)'/"$$(echo $$link | sed '$(transform)')"; done
