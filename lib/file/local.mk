pkginclude_HEADERS += lib/include/lzd/file.h
libcore_la_SOURCES += \
	lib/file/file.c lib/file/file.h \
	lib/file/input.c \
	lib/file/output.c \
	lib/file/status.c
