libcore_la_SOURCES += \
	lib/trie/marks/marks.c lib/trie/marks/marks.h \
	lib/trie/marks/nma.c lib/trie/marks/nma.h
