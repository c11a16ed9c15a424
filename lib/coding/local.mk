libcore_la_SOURCES += \
	lib/coding/bits.h \
	lib/coding/huffman.c lib/coding/huffman.h \
	lib/coding/plain.c lib/coding/plain.h \
	lib/coding/streams.c lib/coding/streams.h \
	lib/coding/window.h
