check_PROGRAMS += tests/parse/free/methods.test
TESTS += tests/parse/free/methods.test
tests_parse_free_methods_test_SOURCES = tests/parse/free/methods.c \
	tests/parse/free/jobs.c tests/parse/free/jobs.h
tests_parse_free_methods_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_free_methods_test_LDADD = $(UNIT_LIBS)
