libcore_la_SOURCES += \
	lib/coding/slots/decoder.c lib/coding/slots/decoder.h \
	lib/coding/slots/encoder.c lib/coding/slots/encoder.h \
	lib/coding/slots/near.h \
	lib/coding/slots/symbols.h
