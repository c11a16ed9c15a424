check_PROGRAMS += tests/coding/matches/matches.test
TESTS += tests/coding/matches/matches.test
tests_coding_matches_matches_test_SOURCES = \
	tests/coding/matches/arrays.c tests/coding/matches/chunks.c tests/coding/matches/refusals.c \
	tests/coding/matches/tests.h
tests_coding_matches_matches_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_matches_matches_test_LDADD = $(UNIT_LIBS)
