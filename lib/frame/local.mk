libcore_la_SOURCES += \
	lib/frame/crc.h \
	lib/frame/fields.c lib/frame/fields.h \
	lib/frame/frame.c lib/frame/frame.h \
	lib/frame/record.c lib/frame/record.h
