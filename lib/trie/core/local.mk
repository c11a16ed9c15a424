libcore_la_SOURCES += \
	lib/trie/core/delete.c \
	lib/trie/core/insert.c \
	lib/trie/core/micro.c lib/trie/core/micro.h \
	lib/trie/core/place.h \
	lib/trie/core/prefetch.c lib/trie/core/prefetch.h \
	lib/trie/core/search.c \
	lib/trie/core/walk.c
