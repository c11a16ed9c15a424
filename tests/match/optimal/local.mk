check_PROGRAMS += tests/match/optimal/optimal.test
TESTS += tests/match/optimal/optimal.test
tests_match_optimal_optimal_test_SOURCES = tests/match/optimal/optimal.c \
	tests/match/jobs.c tests/match/jobs.h
tests_match_optimal_optimal_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_match_optimal_optimal_test_LDADD = $(UNIT_LIBS)
