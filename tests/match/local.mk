check_PROGRAMS += tests/match/methods.test
TESTS += tests/match/methods.test
tests_match_methods_test_SOURCES = tests/match/methods.c \
	tests/match/jobs.c tests/match/jobs.h
tests_match_methods_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_match_methods_test_LDADD = $(UNIT_LIBS)
