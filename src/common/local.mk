# What the commands share.
noinst_LIBRARIES += src/libcommon.a
src_libcommon_a_CPPFLAGS = $(COMMAND_CPPFLAGS)
src_libcommon_a_SOURCES = \
	src/common/dictionary.c src/common/dictionary.h \
	src/common/flags.c src/common/flags.h \
	src/common/io.c src/common/io.h \
	src/common/link.c src/common/link.h \
	src/common/machine.c src/common/machine.h \
	src/common/message.c src/common/message.h \
	src/common/output/attributes.c \
	src/common/output/commit.c src/common/output/open.c src/common/output/output.h \
	src/common/output/descriptor.c \
	src/common/output/draft.c src/common/output/draft.h \
	src/common/output/ledger.c src/common/output/ledger.h \
	src/common/output/lock.c \
	src/common/output/original.c src/common/output/original.h \
	src/common/output/rights.c src/common/output/rights.h \
	src/common/place.c src/common/place.h \
	src/common/printer.c src/common/printer.h \
	src/common/program.c src/common/program.h \
	src/common/progress.c src/common/progress.h \
	src/common/reader/codecs.c src/common/reader/codecs.h src/common/reader/compress.c \
	src/common/reader/formats.c src/common/reader/formats.h \
	src/common/reader/layer.c src/common/reader/layer.h \
	src/common/reader/reader.c src/common/reader/reader.h \
	src/common/reader/source.c src/common/reader/source.h \
	src/common/report.c src/common/report.h \
	src/common/signals.c src/common/signals.h \
	src/common/size.c src/common/size.h \
	src/common/words.c src/common/words.h
