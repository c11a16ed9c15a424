check_PROGRAMS += tests/sst/random.test
TESTS += tests/sst/random.test
tests_sst_random_test_SOURCES = tests/sst/random.c
tests_sst_random_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_random_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/sst/cases.test
TESTS += tests/sst/cases.test
tests_sst_cases_test_SOURCES = tests/sst/cases.c
tests_sst_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_sst_cases_test_LDADD = $(TRIE_TEST_LIBS)
