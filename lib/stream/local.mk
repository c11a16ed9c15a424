pkginclude_HEADERS += lib/include/lzd/lzd.h
libcore_la_SOURCES += \
	lib/stream/atlas.c lib/stream/atlas.h \
	lib/stream/buffers.h \
	lib/stream/cut.c lib/stream/cut.h \
	lib/stream/decoder.c \
	lib/stream/encoder.c \
	lib/stream/one_call.c \
	lib/stream/pool.c lib/stream/pool.h \
	lib/stream/reader.c \
	lib/stream/recovery.c \
	lib/stream/scanner.c lib/stream/scanner.h \
	lib/stream/settings.c lib/stream/settings.h \
	lib/stream/source.c lib/stream/source.h
