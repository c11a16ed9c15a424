check_PROGRAMS += tests/parse/parser.test
TESTS += tests/parse/parser.test
tests_parse_parser_test_SOURCES = tests/parse/parser.c
tests_parse_parser_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_parser_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/parse/engines.test
TESTS += tests/parse/engines.test
tests_parse_engines_test_SOURCES = tests/parse/engines.c
tests_parse_engines_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_engines_test_LDADD = $(TRIE_TEST_LIBS)
