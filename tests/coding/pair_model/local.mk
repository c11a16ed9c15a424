check_PROGRAMS += tests/coding/pair_model/model.test
TESTS += tests/coding/pair_model/model.test
tests_coding_pair_model_model_test_SOURCES = tests/coding/pair_model/model.c tests/coding/pair_model/blocks.c tests/coding/pair_model/blocks.h
tests_coding_pair_model_model_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_pair_model_model_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/coding/pair_model/parts.test
TESTS += tests/coding/pair_model/parts.test
tests_coding_pair_model_parts_test_SOURCES = tests/coding/pair_model/parts.c
tests_coding_pair_model_parts_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_pair_model_parts_test_LDADD = $(UNIT_LIBS)
