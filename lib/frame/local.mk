libcore_la_SOURCES += \
	lib/block/descriptor.h \
	lib/frame/buffers.h \
	lib/frame/frame.c lib/frame/frame.h \
	lib/frame/links.c lib/frame/links.h \
	lib/frame/map.c lib/frame/map.h \
	lib/frame/record.c lib/frame/record.h \
	lib/frame/search.c lib/frame/search.h \
	lib/frame/source.c lib/frame/source.h \
	lib/frame/walker.c lib/frame/walker.h
