pkginclude_HEADERS += lib/include/lzd/lzd.h
libcore_la_SOURCES += \
	lib/stream/blocks.c lib/stream/blocks.h \
	lib/stream/cut.c lib/stream/cut.h \
	lib/stream/decoder.c \
	lib/stream/encoder.c \
	lib/stream/one_call.c \
	lib/stream/pool.c lib/stream/pool.h \
	lib/stream/reader.c \
	lib/stream/recovered.c lib/stream/recovered.h \
	lib/stream/recovery.c \
	lib/stream/repair.c \
	lib/stream/settings.c lib/stream/settings.h
