check_PROGRAMS += tests/parse/paths/paths.test
TESTS += tests/parse/paths/paths.test
tests_parse_paths_paths_test_SOURCES = tests/parse/paths/paths.c \
	tests/parse/free/jobs.c tests/parse/free/jobs.h
tests_parse_paths_paths_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_paths_paths_test_LDADD = $(UNIT_LIBS)
