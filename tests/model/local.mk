check_PROGRAMS += tests/model/model.test
TESTS += tests/model/model.test
tests_model_model_test_SOURCES = tests/model/model.c tests/model/blocks.c tests/model/blocks.h
tests_model_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_model_model_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/model/parts.test
TESTS += tests/model/parts.test
tests_model_parts_test_SOURCES = tests/model/parts.c
tests_model_parts_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_model_parts_test_LDADD = $(UNIT_LIBS)
