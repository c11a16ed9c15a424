# liblzd is libcore with only the public symbols exported. The tests link libcore itself.
lib_LTLIBRARIES = liblzd.la
liblzd_la_SOURCES =
liblzd_la_LIBADD = libcore.la
liblzd_la_LDFLAGS = -version-info 3:0:2 -no-undefined
if HAVE_VERSION_SCRIPT
liblzd_la_LDFLAGS += -Wl,--version-script=$(srcdir)/lib/liblzd.map
endif
EXTRA_liblzd_la_DEPENDENCIES = lib/liblzd.map
EXTRA_DIST += lib/liblzd.map

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = liblzd.pc

noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = $(ZLIB_LIBS) $(ISAL_LIBS)
# Both forms of liblzd take the same objects, so compile them once.
libcore_la_LIBTOOLFLAGS = --tag=disable-static
libcore_la_SOURCES =

include lib/sources.mk
