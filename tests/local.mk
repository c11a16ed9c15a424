# A unit test is a program NAME.test built on Check; a shell test is a script NAME.sh that
# reports its cases as TAP, through tests/cli/harness.sh.
TEST_EXTENSIONS = .test .sh
SH_LOG_COMPILER = bash
SH_LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
AM_TESTS_ENVIRONMENT = \
	export LZD_BUILD='$(abs_builddir)' LZD_SOURCE='$(abs_srcdir)' PATH='$(abs_builddir)':"$$PATH" \
	CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' MAKE='$(MAKE)';

.PHONY: test-packages check-threads check-portable

# Name a missing package before the first test is compiled. Spelled out, check-am would replace
# automake's rule instead of adding to it.
CHECK_RULE = check-am
$(CHECK_RULE): test-packages
test-packages:
	@test -z '$(MISSING_TEST_PACKAGES)' || { \
		echo 'The tests need these Debian packages: $(MISSING_TEST_PACKAGES)'; \
		echo 'Run ./setup, or install them and run configure again.'; exit 1; } >&2

# The tests with "thread" in their name, for a build with the thread sanitizer.
check-threads: all test-packages
	@tests=$$(printf '%s\n' $(TESTS) | grep thread | xargs) && test -n "$$tests" && \
		LZD_ONLY_THREADS=1 $(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS="$$tests" \
			check_PROGRAMS="$$(printf '%s\n' $(check_PROGRAMS) | grep -v '\.test' | xargs)"

check-portable: config.h
	$(MAKE) $(AM_MAKEFLAGS) lzdc$(EXEEXT) lzdfind$(EXEEXT)
	+bash $(srcdir)/tests/portable/compare.sh $(ARCHITECTURES)
EXTRA_DIST += tests/portable/compare.sh

TESTS += tests/install/installed.sh
EXTRA_DIST += tests/install/installed.sh

UNIT_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS) $(DIVSUFSORT_CFLAGS) \
	-DTESTDATA='"$(abs_srcdir)/testdata"'
UNIT_LIBS = tests/libsupport.a libcore.la $(CHECK_LIBS) $(DIVSUFSORT_LIBS)

check_LIBRARIES += tests/libsupport.a
tests_libsupport_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_libsupport_a_SOURCES = \
	tests/support/allocator.c tests/support/allocator.h \
	tests/support/runner.c tests/support/runner.h \
	tests/support/texts.c tests/support/texts.h

check_LIBRARIES += tests/libcodec.a
tests_libcodec_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_libcodec_a_SOURCES = \
	tests/factorize/oracles.c tests/factorize/oracles.h \
	tests/stream/archives.c tests/stream/archives.h \
	tests/support/media.c tests/support/media.h
CODEC_TEST_LIBS = tests/libcodec.a $(UNIT_LIBS)

include tests/trie/local.mk
include tests/sst/local.mk
include tests/coding/pair_model/local.mk
include tests/factorize/local.mk
include tests/coding/local.mk
include tests/filter/local.mk
include tests/match/local.mk
include tests/match/optimal/local.mk
include tests/coding/matches/local.mk
include tests/coding/match_model/local.mk
include tests/history/local.mk
include tests/policy/local.mk
include tests/protect/local.mk
include tests/frame/local.mk
include tests/stream/local.mk
include tests/index/local.mk
include tests/file/local.mk
include tests/cli/local.mk
include tests/format/local.mk
include tests/fuzz/local.mk
