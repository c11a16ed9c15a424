libcore_la_SOURCES += \
	lib/coding/free/array.h lib/coding/free/array_reader.c lib/coding/free/array_writer.c \
	lib/coding/free/codes.c lib/coding/free/codes.h \
	lib/coding/free/decoder.c lib/coding/free/decoder.h \
	lib/coding/free/encoder.c lib/coding/free/encoder.h \
	lib/coding/free/naming.h lib/coding/free/naming_avx2.h \
	lib/coding/free/rebuild.h \
	lib/coding/free/slot_map.h \
	lib/coding/free/symbols.h \
	lib/coding/free/unpack.h lib/coding/free/unpack_avx2.h
