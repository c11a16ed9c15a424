check_PROGRAMS += tests/history/history_threads.test
TESTS += tests/history/history_threads.test
TESTS += tests/history/commands.sh
EXTRA_DIST += tests/history/commands.sh
tests_history_history_threads_test_SOURCES = \
	tests/history/archives.c \
	tests/history/main.c \
	tests/history/parts.c \
	tests/history/tests.h \
	tests/history/training.c
tests_history_history_threads_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_history_history_threads_test_LDADD = $(CODEC_TEST_LIBS)
