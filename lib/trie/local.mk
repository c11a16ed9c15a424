pkginclude_HEADERS += lib/include/lzd/trie.h
libcore_la_SOURCES += \
	lib/trie/arena.c lib/trie/arena.h \
	lib/trie/letters.c lib/trie/letters.h
include lib/trie/core/local.mk
include lib/trie/dictionary/local.mk
include lib/trie/marks/local.mk
include lib/trie/saved/local.mk
include lib/trie/tuned/local.mk
