pkginclude_HEADERS += lib/include/lzd/dictionary.h
libcore_la_SOURCES += \
	lib/history/anchors.c lib/history/anchors.h \
	lib/history/branches.c lib/history/branches.h \
	lib/history/cover.c lib/history/cover.h \
	lib/history/dictionary.c lib/history/dictionary.h \
	lib/history/far.c lib/history/far.h \
	lib/history/guide.c lib/history/guide.h \
	lib/history/keeper.c lib/history/keeper.h \
	lib/history/match.h \
	lib/history/needs.c lib/history/needs.h \
	lib/history/parser.c lib/history/parser.h \
	lib/history/ring.c lib/history/ring.h \
	lib/history/train.c
EXTRA_DIST += format/HISTORY.md
