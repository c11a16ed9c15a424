check_PROGRAMS += tests/coding/free_model/free_model.test
TESTS += tests/coding/free_model/free_model.test
tests_coding_free_model_free_model_test_SOURCES = tests/coding/free_model/free_model.c \
	tests/coding/free_model/parses.c tests/coding/free_model/parses.h
tests_coding_free_model_free_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_free_model_free_model_test_LDADD = $(UNIT_LIBS)
