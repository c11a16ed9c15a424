libcore_la_SOURCES += \
	lib/coding/bits.h \
	lib/coding/filter.c lib/coding/filter.h \
	lib/coding/huffman.c lib/coding/huffman.h \
	lib/coding/plain.c lib/coding/plain.h \
	lib/coding/slots/decoder.c lib/coding/slots/decoder.h \
	lib/coding/slots/encoder.c lib/coding/slots/encoder.h \
	lib/coding/slots/near.h \
	lib/coding/slots/symbols.h \
	lib/coding/streams.c lib/coding/streams.h \
	lib/coding/survey.c lib/coding/survey.h \
	lib/coding/window.h
