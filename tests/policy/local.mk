check_PROGRAMS += tests/policy/plan.test
TESTS += tests/policy/plan.test
tests_policy_plan_test_SOURCES = \
	tests/policy/plan.c tests/policy/sizes.c tests/policy/sizes.h
tests_policy_plan_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_policy_plan_test_LDADD = $(CODEC_TEST_LIBS) $(ZLIB_LIBS)

check_PROGRAMS += tests/policy/blocks.test
TESTS += tests/policy/blocks.test
tests_policy_blocks_test_SOURCES = tests/policy/blocks.c
tests_policy_blocks_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_policy_blocks_test_LDADD = $(CODEC_TEST_LIBS)
