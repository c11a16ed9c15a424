# After configure --enable-fuzzing these are libFuzzer programs. In any other build each replays
# the files that are named to it.
FUZZERS = tests/fuzz/decoder tests/fuzz/range tests/fuzz/recovery tests/fuzz/round_trip tests/fuzz/reader \
	tests/fuzz/index tests/fuzz/tar \
	tests/fuzz/history tests/fuzz/patterns tests/fuzz/protect tests/fuzz/saved_index tests/fuzz/suffix_tree tests/fuzz/trie
EXTRA_PROGRAMS += $(FUZZERS) tests/fuzz/seeds
EXTRA_LIBRARIES = tests/fuzz/libfuzz.a
EXTRA_DIST += tests/fuzz/run.sh
CLEANFILES += $(FUZZERS) tests/fuzz/seeds tests/fuzz/libfuzz.a

tests_fuzz_libfuzz_a_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_libfuzz_a_SOURCES = \
	tests/fuzz/fuzz.c tests/fuzz/fuzz.h \
	tests/fuzz/streams.c tests/fuzz/streams.h
FUZZ_LIBS = tests/fuzz/libfuzz.a $(TRIE_TEST_LIBS)
if FUZZING
FUZZ_LINK_FLAGS = -fsanitize=fuzzer
else
tests_fuzz_libfuzz_a_SOURCES += tests/fuzz/replay.c
endif

tests_fuzz_decoder_SOURCES = tests/fuzz/decoder.c
tests_fuzz_decoder_CPPFLAGS = $(FORMAT_TEST_CPPFLAGS)
tests_fuzz_decoder_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_decoder_LDADD = format/libsmall.a $(FUZZ_LIBS)

tests_fuzz_reader_SOURCES = tests/fuzz/reader.c
tests_fuzz_reader_CPPFLAGS = $(UNIT_CPPFLAGS) -I$(srcdir)/src
tests_fuzz_reader_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_reader_LDADD = src/libcommon.a $(FUZZ_LIBS) $(FORMAT_LIBS)

tests_fuzz_history_SOURCES = tests/fuzz/history.c
tests_fuzz_history_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_history_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_history_LDADD = $(FUZZ_LIBS)

tests_fuzz_index_SOURCES = tests/fuzz/index.c
tests_fuzz_index_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_index_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_index_LDADD = $(FUZZ_LIBS)

tests_fuzz_tar_SOURCES = tests/fuzz/tar.c
tests_fuzz_tar_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_tar_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_tar_LDADD = $(FUZZ_LIBS)

tests_fuzz_patterns_SOURCES = tests/fuzz/patterns.c src/lzdgrep/finder.c src/lzdgrep/patterns.c
tests_fuzz_patterns_CPPFLAGS = $(UNIT_CPPFLAGS) -I$(srcdir)/src
tests_fuzz_patterns_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_patterns_LDADD = $(FUZZ_LIBS)

tests_fuzz_protect_SOURCES = tests/fuzz/protect.c
tests_fuzz_protect_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_protect_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_protect_LDADD = $(FUZZ_LIBS)

tests_fuzz_range_SOURCES = tests/fuzz/range.c
tests_fuzz_range_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_range_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_range_LDADD = $(FUZZ_LIBS)

tests_fuzz_recovery_SOURCES = tests/fuzz/recovery.c
tests_fuzz_recovery_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_recovery_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_recovery_LDADD = $(FUZZ_LIBS)

tests_fuzz_round_trip_SOURCES = tests/fuzz/round_trip.c
tests_fuzz_round_trip_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_round_trip_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_round_trip_LDADD = $(FUZZ_LIBS)

tests_fuzz_saved_index_SOURCES = tests/fuzz/saved_index.c
tests_fuzz_saved_index_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_saved_index_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_saved_index_LDADD = $(FUZZ_LIBS)

tests_fuzz_suffix_tree_SOURCES = tests/fuzz/suffix_tree.c
tests_fuzz_suffix_tree_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_suffix_tree_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_suffix_tree_LDADD = $(FUZZ_LIBS)

tests_fuzz_trie_SOURCES = tests/fuzz/trie.c
tests_fuzz_trie_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_trie_LDFLAGS = $(FUZZ_LINK_FLAGS)
tests_fuzz_trie_LDADD = $(FUZZ_LIBS)

tests_fuzz_seeds_SOURCES = tests/fuzz/seeds.c
tests_fuzz_seeds_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_fuzz_seeds_LDADD = $(FUZZ_LIBS) $(FORMAT_LIBS)

FUZZ_TARGETS = decoder history index patterns protect range reader recovery round_trip saved_index suffix_tree tar trie
FUZZ_SECONDS = 10
FUZZ_SEED = 1
FUZZ_JOBS = $$(nproc)

.PHONY: fuzz refuse-install
if FUZZING
fuzz: config.h test-packages
	$(MAKE) $(AM_MAKEFLAGS) $$(printf 'tests/fuzz/%s ' seeds $(FUZZ_TARGETS))
	bash $(srcdir)/tests/fuzz/run.sh $(FUZZ_SECONDS) $(FUZZ_SEED) $(FUZZ_JOBS) $(FUZZ_TARGETS)

INSTALL_RULES = install-am install-exec
$(INSTALL_RULES): refuse-install
refuse-install:
	@echo 'A build for fuzzing ignores checksums, and must not be installed.' >&2; exit 1
else
fuzz:
	@echo 'make fuzz needs: configure --enable-fuzzing CC=clang' >&2; exit 1
endif
