TESTS += tests/stream/frozen.sh
EXTRA_DIST += testdata tests/stream/frozen.sh

check_PROGRAMS += tests/stream/round_trips.test
TESTS += tests/stream/round_trips.test
tests_stream_round_trips_test_SOURCES = tests/stream/round_trips.c
tests_stream_round_trips_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_round_trips_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/damage.test
TESTS += tests/stream/damage.test
tests_stream_damage_test_SOURCES = tests/stream/damage.c
tests_stream_damage_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_damage_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/threads.test
TESTS += tests/stream/threads.test
tests_stream_threads_test_SOURCES = tests/stream/threads.c
tests_stream_threads_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_threads_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/ranges.test
TESTS += tests/stream/ranges.test
tests_stream_ranges_test_SOURCES = tests/stream/ranges.c
tests_stream_ranges_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_ranges_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/recovery.test
TESTS += tests/stream/recovery.test
tests_stream_recovery_test_SOURCES = tests/stream/recovery.c
tests_stream_recovery_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_recovery_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/memory.test
TESTS += tests/stream/memory.test
tests_stream_memory_test_SOURCES = tests/stream/memory.c
tests_stream_memory_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_memory_test_LDADD = $(CODEC_TEST_LIBS)

check_PROGRAMS += tests/stream/contexts.test
TESTS += tests/stream/contexts.test
tests_stream_contexts_test_SOURCES = tests/stream/contexts.c
tests_stream_contexts_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_stream_contexts_test_LDADD = $(CODEC_TEST_LIBS)
