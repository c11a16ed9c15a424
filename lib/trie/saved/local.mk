libcore_la_SOURCES += \
	lib/trie/saved/keys.c lib/trie/saved/keys.h \
	lib/trie/saved/pieces.c lib/trie/saved/pieces.h
