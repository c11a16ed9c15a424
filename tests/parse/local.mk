check_PROGRAMS += tests/parse/parser.test
TESTS += tests/parse/parser.test
tests_parse_parser_test_SOURCES = tests/parse/parser.c
tests_parse_parser_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_parser_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/parse/escapes.test
TESTS += tests/parse/escapes.test
tests_parse_escapes_test_SOURCES = tests/parse/escapes.c \
	tests/parse/free/jobs.c tests/parse/free/jobs.h
tests_parse_escapes_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_escapes_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/parse/engines.test
TESTS += tests/parse/engines.test
tests_parse_engines_test_SOURCES = tests/parse/engines.c
tests_parse_engines_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_engines_test_LDADD = $(TRIE_TEST_LIBS)
