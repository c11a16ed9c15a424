# liblzd is libcore with only the public symbols exported. The tests link libcore itself.
lib_LTLIBRARIES = liblzd.la
liblzd_la_SOURCES =
liblzd_la_LIBADD = libcore.la
liblzd_la_LDFLAGS = -version-info 1:0:0 -no-undefined

noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = $(ZLIB_LIBS)
libcore_la_SOURCES =

include lib/base/local.mk
include lib/trie/local.mk
include lib/sst/local.mk
include lib/parse/local.mk
include lib/coding/local.mk
include lib/coding/model/local.mk
include lib/frame/local.mk
include lib/stream/local.mk
