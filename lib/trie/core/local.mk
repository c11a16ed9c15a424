libcore_la_SOURCES += \
	lib/trie/core/change.c lib/trie/core/change.h \
	lib/trie/core/count.c \
	lib/trie/core/cursor.c \
	lib/trie/core/delete.c \
	lib/trie/core/insert.c \
	lib/trie/core/keys.h \
	lib/trie/core/place.h \
	lib/trie/core/prefetch.c lib/trie/core/prefetch.h \
	lib/trie/core/query.c \
	lib/trie/core/search.c \
	lib/trie/core/tour.c lib/trie/core/tour.h \
	lib/trie/core/trie.c lib/trie/core/trie.h
