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

check_PROGRAMS += tests/trie/nma.test
TESTS += tests/trie/nma.test
tests_trie_nma_test_SOURCES = tests/trie/nma.c
tests_trie_nma_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_nma_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/random.test
TESTS += tests/trie/random.test
tests_trie_random_test_SOURCES = tests/trie/random.c
tests_trie_random_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_random_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/sst/random.test
TESTS += tests/sst/random.test
tests_sst_random_test_SOURCES = tests/sst/random.c
tests_sst_random_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_random_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/cases.test
TESTS += tests/trie/cases.test
tests_trie_cases_test_SOURCES = tests/trie/cases.c
tests_trie_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_cases_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/engines.test
TESTS += tests/trie/engines.test
tests_trie_engines_test_SOURCES = tests/trie/engines.c
tests_trie_engines_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_engines_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/sst/cases.test
TESTS += tests/sst/cases.test
tests_sst_cases_test_SOURCES = tests/sst/cases.c
tests_sst_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_cases_test_LDADD = $(TRIE_TEST_LIBS)

