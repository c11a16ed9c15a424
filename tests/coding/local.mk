check_PROGRAMS += tests/coding/codings.test
TESTS += tests/coding/codings.test
tests_coding_codings_test_SOURCES = tests/coding/codings.c
tests_coding_codings_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_codings_test_LDADD = $(CODEC_TEST_LIBS)
