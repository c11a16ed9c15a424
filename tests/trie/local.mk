# The models and checkers do not need Check, so that fuzzers can link them too.
check_LIBRARIES += tests/trie/libmodels.a
tests_trie_libmodels_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_libmodels_a_SOURCES = \
	tests/trie/expect.h \
	tests/trie/invariants.c tests/trie/invariants.h \
	tests/trie/model.c tests/trie/model.h \
	tests/trie/trial.c tests/trie/trial.h \
	tests/sst/oracle.c tests/sst/oracle.h
TRIE_TEST_LIBS = tests/trie/libmodels.a $(UNIT_LIBS)

check_PROGRAMS += tests/trie/marks/nma.test
TESTS += tests/trie/marks/nma.test
tests_trie_marks_nma_test_SOURCES = tests/trie/marks/nma.c
tests_trie_marks_nma_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_marks_nma_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/core/random.test
TESTS += tests/trie/core/random.test
tests_trie_core_random_test_SOURCES = tests/trie/core/random.c
tests_trie_core_random_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_core_random_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/sst/random.test
TESTS += tests/sst/random.test
tests_sst_random_test_SOURCES = tests/sst/random.c
tests_sst_random_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_random_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/core/cases.test
TESTS += tests/trie/core/cases.test
tests_trie_core_cases_test_SOURCES = tests/trie/core/cases.c
tests_trie_core_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_core_cases_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/parse/engines.test
TESTS += tests/parse/engines.test
tests_parse_engines_test_SOURCES = tests/parse/engines.c
tests_parse_engines_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_engines_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/sst/cases.test
TESTS += tests/sst/cases.test
tests_sst_cases_test_SOURCES = tests/sst/cases.c
tests_sst_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_cases_test_LDADD = $(TRIE_TEST_LIBS)

