pkginclude_HEADERS += lib/include/lzd/lzd.h
libcore_la_SOURCES += \
	lib/stream/blocks.c lib/stream/blocks.h \
	lib/stream/cut.c lib/stream/cut.h \
	lib/stream/decoder.c \
	lib/stream/encoder.c \
	lib/stream/job.c lib/stream/job.h \
	lib/stream/one_call.c \
	lib/stream/pool.c lib/stream/pool.h \
	lib/stream/reader.c \
	lib/stream/recovery/first_chunk.c \
	lib/stream/recovery/output.c lib/stream/recovery/output.h \
	lib/stream/recovery/recovery.c lib/stream/recovery/state.h \
	lib/stream/recovery/retrace.c \
	lib/stream/repair.c \
	lib/stream/settings.c lib/stream/settings.h \
	lib/stream/tally.c lib/stream/tally.h
