check_PROGRAMS += tests/coding/model/model.test
TESTS += tests/coding/model/model.test
tests_coding_model_model_test_SOURCES = tests/coding/model/model.c tests/coding/model/blocks.c tests/coding/model/blocks.h
tests_coding_model_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_model_model_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/coding/model/parts.test
TESTS += tests/coding/model/parts.test
tests_coding_model_parts_test_SOURCES = tests/coding/model/parts.c
tests_coding_model_parts_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_model_parts_test_LDADD = $(UNIT_LIBS)
