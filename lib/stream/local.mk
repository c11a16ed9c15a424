pkginclude_HEADERS += lib/include/lzd/lzd.h
