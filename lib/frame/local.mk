libcore_la_SOURCES += \
	lib/block/descriptor.h \
	lib/frame/frame.c lib/frame/frame.h \
	lib/frame/record.c lib/frame/record.h
