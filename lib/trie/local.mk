pkginclude_HEADERS += lib/include/lzd/trie.h
libcore_la_SOURCES += \
	lib/trie/btree.c \
	lib/trie/delete.c \
	lib/trie/dictionary.c lib/trie/dictionary.h \
	lib/trie/entry.h \
	lib/trie/index.h \
	lib/trie/insert.c \
	lib/trie/letters.c lib/trie/letters.h \
	lib/trie/marks.c lib/trie/marks.h \
	lib/trie/micro.c lib/trie/micro.h \
	lib/trie/nma.c lib/trie/nma.h \
	lib/trie/place.h \
	lib/trie/arena.c lib/trie/arena.h \
	lib/trie/scout.c lib/trie/scout.h \
	lib/trie/search.c \
	lib/trie/table.c lib/trie/table.h \
	lib/trie/walk.c \
	lib/trie/xfast.c
include lib/trie/tuned/local.mk
