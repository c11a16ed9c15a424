check_PROGRAMS += tests/coding/match_model/model.test
TESTS += tests/coding/match_model/model.test
tests_coding_match_model_model_test_SOURCES = tests/coding/match_model/model.c \
	tests/coding/match_model/parses.c tests/coding/match_model/parses.h
tests_coding_match_model_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_match_model_model_test_LDADD = $(UNIT_LIBS)
