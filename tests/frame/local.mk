check_PROGRAMS += tests/frame/walker.test
TESTS += tests/frame/walker.test
tests_frame_walker_test_SOURCES = tests/frame/walker.c tests/frame/mixes.c \
	tests/frame/readers.c tests/frame/readers.h
tests_frame_walker_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_frame_walker_test_LDADD = $(CODEC_TEST_LIBS)
