pkginclude_HEADERS += lib/include/lzd/sst.h
libcore_la_SOURCES += \
	lib/sst/build.c \
	lib/sst/period.c \
	lib/sst/query.c \
	lib/sst/sampler.c lib/sst/sampler.h \
	lib/sst/saved.c \
	lib/sst/tree.c lib/sst/tree.h
