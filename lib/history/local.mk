pkginclude_HEADERS += lib/include/lzd/dictionary.h
libcore_la_SOURCES += \
	lib/history/dictionary.c lib/history/dictionary.h \
	lib/history/keeper.c lib/history/keeper.h \
	lib/history/needs.c lib/history/needs.h \
	lib/history/ring.c lib/history/ring.h
