libcore_la_SOURCES += \
	lib/trie/dictionary/btree.c lib/trie/dictionary/btree.h \
	lib/trie/dictionary/entry.h \
	lib/trie/dictionary/micro.c lib/trie/dictionary/micro.h \
	lib/trie/dictionary/prefixes.c lib/trie/dictionary/prefixes.h \
	lib/trie/dictionary/table.c lib/trie/dictionary/table.h \
	lib/trie/dictionary/xfast.c lib/trie/dictionary/xfast.h
