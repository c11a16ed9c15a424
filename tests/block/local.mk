check_PROGRAMS += tests/block/blocks.test
TESTS += tests/block/blocks.test
tests_block_blocks_test_SOURCES = tests/block/blocks.c
tests_block_blocks_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_block_blocks_test_LDADD = $(CODEC_TEST_LIBS)
