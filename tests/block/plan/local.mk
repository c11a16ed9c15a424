check_PROGRAMS += tests/block/plan/plan.test
TESTS += tests/block/plan/plan.test
tests_block_plan_plan_test_SOURCES = \
	tests/block/plan/plan.c tests/block/plan/sizes.c tests/block/plan/sizes.h
tests_block_plan_plan_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_block_plan_plan_test_LDADD = $(CODEC_TEST_LIBS) $(ZLIB_LIBS)
