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

include lib/base/local.mk
include lib/trie/local.mk
include lib/sst/local.mk
include lib/parse/local.mk
include lib/parse/escapes/local.mk
include lib/parse/free/local.mk
include lib/parse/paths/local.mk
include lib/coding/local.mk
include lib/coding/free/local.mk
include lib/coding/free_model/local.mk
include lib/history/local.mk
include lib/coding/model/local.mk
include lib/coding/slots/local.mk
include lib/filter/local.mk
include lib/block/local.mk
include lib/block/plan/local.mk
include lib/frame/local.mk
include lib/protect/local.mk
include lib/stream/local.mk
include lib/file/local.mk
