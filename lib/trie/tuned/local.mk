libcore_la_SOURCES += \
	lib/trie/tuned/bloom.c lib/trie/tuned/bloom.h \
	lib/trie/tuned/lanes.h \
	lib/trie/tuned/nma.h \
	lib/trie/tuned/places.c lib/trie/tuned/places.h \
	lib/trie/tuned/table.h \
	lib/trie/tuned/trie.c lib/trie/tuned/trie.h
