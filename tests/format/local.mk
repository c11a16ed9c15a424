FORMAT_TEST_CPPFLAGS = $(UNIT_CPPFLAGS) -I$(srcdir)

check_PROGRAMS += tests/format/agreement.test
TESTS += tests/format/agreement.test
tests_format_agreement_test_SOURCES = tests/format/agreement.c \
	tests/format/both.c tests/format/both.h
tests_format_agreement_test_CPPFLAGS = $(FORMAT_TEST_CPPFLAGS)
tests_format_agreement_test_LDADD = format/libsmall.a $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/format/refusals.test
TESTS += tests/format/refusals.test
tests_format_refusals_test_SOURCES = tests/format/refusals.c \
	tests/format/both.c tests/format/both.h tests/format/flaws.h tests/format/forge.c
tests_format_refusals_test_CPPFLAGS = $(FORMAT_TEST_CPPFLAGS)
tests_format_refusals_test_LDADD = format/libsmall.a $(UNIT_LIBS)

check_PROGRAMS += tests/format/seals.test
TESTS += tests/format/seals.test
tests_format_seals_test_SOURCES = tests/format/seals.c \
	tests/format/both.c tests/format/both.h tests/frame/readers.c
tests_format_seals_test_CPPFLAGS = $(FORMAT_TEST_CPPFLAGS)
tests_format_seals_test_LDADD = format/libsmall.a $(CODEC_TEST_LIBS)
