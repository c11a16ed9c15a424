# One non-recursive build. Each folder lists its own files in a local.mk.
ACLOCAL_AMFLAGS = -I m4

# Every file sees config.h first. The commands see the public headers only.
PUBLIC_CPPFLAGS = -include config.h -I$(srcdir)/lib/include
AM_CPPFLAGS = $(PUBLIC_CPPFLAGS) -I$(srcdir)/lib
# Under a sanitizer clang cannot unroll every loop that asks for it, which is no fault.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -Wall -Wextra -Wconversion -Wshadow \
	-Wstrict-prototypes -Wmissing-prototypes -Wno-pass-failed

bin_PROGRAMS =
bin_SCRIPTS =
check_PROGRAMS =
check_LIBRARIES =
noinst_LIBRARIES =
noinst_LTLIBRARIES =
EXTRA_PROGRAMS =
pkginclude_HEADERS =
dist_man_MANS =
TESTS =
EXTRA_DIST = NEWS README.md debian docs setup scripts/install-packages \
	examples/compress.c examples/factors.c examples/factors.py examples/lines.c examples/range.c examples/records.c examples/suffix-tree.c examples/trie.c
CLEANFILES =

include lib/local.mk
include src/local.mk
include format/local.mk
include python/local.mk
include tests/local.mk
include bench/local.mk
include bench/corpus.mk

# clang-tidy on FILES, with the flags of the tests, which see everything. The analyzer's budget for
# a function is cut to a sixteenth, which takes a sixth of the time.
.PHONY: tidy
tidy:
	printf '$(srcdir)/%s\n' $(FILES) | xargs -P "$$(nproc)" -I '{}' clang-tidy --quiet '{}' -- \
		-I. -I$(srcdir) -I$(srcdir)/src $(UNIT_CPPFLAGS) $(AM_CFLAGS) \
		$$($(PKG_CONFIG) --silence-errors --cflags python3 | sed 's/-I/-isystem /g') \
		-Xclang -analyzer-config -Xclang max-nodes=14000
