pkginclude_HEADERS += lib/include/lzd/sst.h
