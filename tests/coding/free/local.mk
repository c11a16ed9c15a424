check_PROGRAMS += tests/coding/free/free.test
TESTS += tests/coding/free/free.test
tests_coding_free_free_test_SOURCES = \
	tests/coding/free/arrays.c tests/coding/free/chunks.c tests/coding/free/refusals.c \
	tests/coding/free/tests.h
tests_coding_free_free_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_free_free_test_LDADD = $(UNIT_LIBS)
