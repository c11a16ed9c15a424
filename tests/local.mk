# A unit test is a program NAME.test built on Check; a shell test is a script NAME.sh that
# reports its cases as TAP, through tests/cli/harness.sh.
TEST_EXTENSIONS = .test .sh
SH_LOG_COMPILER = bash
SH_LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
AM_TESTS_ENVIRONMENT = \
	export LZD_BUILD='$(abs_builddir)' LZD_SOURCE='$(abs_srcdir)' PATH='$(abs_builddir)':"$$PATH";

UNIT_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS) $(DIVSUFSORT_CFLAGS) \
	-DTESTDATA='"$(abs_srcdir)/testdata"'
UNIT_LIBS = tests/libsupport.la libcore.la $(CHECK_LIBS) $(DIVSUFSORT_LIBS)

check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_libsupport_la_SOURCES = \
	tests/support/allocator.c tests/support/allocator.h \
	tests/support/runner.c tests/support/runner.h \
	tests/support/texts.c tests/support/texts.h

include tests/trie/local.mk
include tests/model/local.mk
include tests/codec.mk
include tests/cli/local.mk
