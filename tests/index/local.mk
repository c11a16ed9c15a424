check_PROGRAMS += tests/index/index.test
TESTS += tests/index/index.test
tests_index_index_test_SOURCES = tests/index/index.c
tests_index_index_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_index_index_test_LDADD = $(CODEC_TEST_LIBS)
