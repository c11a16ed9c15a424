libcore_la_SOURCES += \
	lib/trie/dictionary/btree.c \
	lib/trie/dictionary/dictionary.c lib/trie/dictionary/dictionary.h \
	lib/trie/dictionary/entry.h \
	lib/trie/dictionary/index.h \
	lib/trie/dictionary/table.c lib/trie/dictionary/table.h \
	lib/trie/dictionary/xfast.c
