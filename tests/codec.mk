check_LIBRARIES += tests/libcodec.a
tests_libcodec_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_libcodec_a_SOURCES = \
	tests/parse/oracles.c tests/parse/oracles.h \
	tests/stream/archives.c tests/stream/archives.h \
	tests/support/media.c tests/support/media.h
CODEC_TEST_LIBS = tests/libcodec.a $(UNIT_LIBS)

CODEC_TESTS = \
	tests/parse/parser.test \
	tests/coding/codings.test \
	tests/coding/filters.test \
	tests/stream/round_trips.test \
	tests/stream/damage.test \
	tests/stream/threads.test \
	tests/stream/ranges.test \
	tests/stream/recovery.test \
	tests/stream/memory.test
check_PROGRAMS += $(CODEC_TESTS)
TESTS += $(CODEC_TESTS) tests/stream/frozen.sh
EXTRA_DIST += testdata tests/stream/frozen.sh

tests_parse_parser_test_SOURCES = tests/parse/parser.c
tests_parse_parser_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_parse_parser_test_LDADD = $(CODEC_TEST_LIBS)

tests_coding_codings_test_SOURCES = tests/coding/codings.c
tests_coding_codings_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_codings_test_LDADD = $(CODEC_TEST_LIBS)

tests_coding_filters_test_SOURCES = tests/coding/filters.c
tests_coding_filters_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_coding_filters_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_round_trips_test_SOURCES = tests/stream/round_trips.c
tests_stream_round_trips_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_round_trips_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_damage_test_SOURCES = tests/stream/damage.c
tests_stream_damage_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_damage_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_threads_test_SOURCES = tests/stream/threads.c
tests_stream_threads_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_threads_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_ranges_test_SOURCES = tests/stream/ranges.c
tests_stream_ranges_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_ranges_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_recovery_test_SOURCES = tests/stream/recovery.c
tests_stream_recovery_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_recovery_test_LDADD = $(CODEC_TEST_LIBS)

tests_stream_memory_test_SOURCES = tests/stream/memory.c
tests_stream_memory_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_memory_test_LDADD = $(CODEC_TEST_LIBS)
