check_PROGRAMS += tests/parse/parser.test
TESTS += tests/parse/parser.test
tests_parse_parser_test_SOURCES = tests/parse/parser.c
tests_parse_parser_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_parser_test_LDADD = $(CODEC_TEST_LIBS)
