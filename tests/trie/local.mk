# The models and checkers do not need Check, so that fuzzers can link them too.
check_LIBRARIES += tests/trie/libmodels.a
tests_trie_libmodels_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_libmodels_a_SOURCES = \
	tests/trie/expect.h \
	tests/trie/invariants.c tests/trie/invariants.h \
	tests/trie/model.c tests/trie/model.h \
	tests/trie/saved/file.c tests/trie/saved/file.h \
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

check_PROGRAMS += tests/trie/core/cases.test
TESTS += tests/trie/core/cases.test
tests_trie_core_cases_test_SOURCES = \
	tests/trie/cases.h \
	tests/trie/core/cases.c tests/trie/core/costs.c \
	tests/trie/dictionary/micro.c \
	tests/trie/saved/keys.c
tests_trie_core_cases_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_core_cases_test_LDADD = $(TRIE_TEST_LIBS)

check_PROGRAMS += tests/trie/core/threads.test
TESTS += tests/trie/core/threads.test
tests_trie_core_threads_test_SOURCES = tests/trie/core/threads.c
tests_trie_core_threads_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_trie_core_threads_test_LDADD = $(TRIE_TEST_LIBS)
