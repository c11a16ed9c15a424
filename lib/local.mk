# liblzd exports only the public symbols. The commands and the tests link libcore, which has all.
lib_LTLIBRARIES = liblzd.la
liblzd_la_SOURCES = lib/base/galois.c
liblzd_la_CPPFLAGS = $(AM_CPPFLAGS) $(ONLY_SHARED_ISAL)
liblzd_la_LIBADD = libbulk.la $(ZLIB_LIBS) $(ISAL_LIBS)
liblzd_la_LDFLAGS = -version-info 2:0:0 -no-undefined

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = liblzd.pc

noinst_LTLIBRARIES += libcore.la libbulk.la
libcore_la_SOURCES = lib/base/galois.c
libcore_la_LIBADD = libbulk.la $(ZLIB_LIBS) $(ISAL_LIBS)
libcore_la_LIBTOOLFLAGS = --tag=disable-static

# All of them take the same objects, so compile those once.
libbulk_la_LIBTOOLFLAGS = --tag=disable-static
libbulk_la_SOURCES =
include lib/sources.mk
