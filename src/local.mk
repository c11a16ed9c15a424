# The commands see the public headers and src/common/ only. The library is linked into each of them,
# so that they start quickly and need no wrapper script in the build directory.
COMMAND_CPPFLAGS = $(PUBLIC_CPPFLAGS) -I$(srcdir)/src
COMMAND_LIBS = src/libcommon.a libcore.la $(FORMAT_LIBS) $(ATTRIBUTE_LIBS)

include src/common/local.mk
include src/completion/local.mk
include src/lzdc/local.mk
include src/lzdgrep/local.mk
include src/lzdless/local.mk
include src/lzdbench/local.mk
include src/lzdfind/local.mk

dist_pkgdata_DATA = format/lzd.magic
