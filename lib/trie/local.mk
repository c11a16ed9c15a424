pkginclude_HEADERS += lib/include/lzd/trie.h
