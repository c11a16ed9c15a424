check_PROGRAMS += tests/file/file.test
TESTS += tests/file/file.test
tests_file_file_test_SOURCES = tests/file/file.c
tests_file_file_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_file_file_test_LDADD = $(CODEC_TEST_LIBS)
