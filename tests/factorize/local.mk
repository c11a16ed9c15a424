check_PROGRAMS += tests/factorize/parser.test
TESTS += tests/factorize/parser.test
tests_factorize_parser_test_SOURCES = tests/factorize/parser.c
tests_factorize_parser_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_factorize_parser_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/factorize/escapes.test
TESTS += tests/factorize/escapes.test
tests_factorize_escapes_test_SOURCES = tests/factorize/escapes.c \
	tests/match/jobs.c tests/match/jobs.h
tests_factorize_escapes_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_factorize_escapes_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/factorize/engines.test
TESTS += tests/factorize/engines.test
tests_factorize_engines_test_SOURCES = tests/factorize/engines.c
tests_factorize_engines_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_factorize_engines_test_LDADD = $(TRIE_TEST_LIBS)
