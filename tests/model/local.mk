check_PROGRAMS += tests/model/model.test
TESTS += tests/model/model.test
tests_model_model_test_SOURCES = tests/model/model.c tests/model/blocks.c tests/model/blocks.h
tests_model_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_model_model_test_LDADD = $(UNIT_LIBS)
