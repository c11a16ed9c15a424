COMMAND_TESTS = \
	tests/cli/callers.sh \
	tests/cli/chains.sh \
	tests/cli/dictionaries.sh \
	tests/cli/documents.sh \
	tests/cli/durability.sh \
	tests/cli/files.sh \
	tests/cli/flags.sh \
	tests/cli/formats.sh \
	tests/cli/grep.sh \
	tests/cli/gzip.sh \
	tests/cli/index.sh \
	tests/cli/less.sh \
	tests/cli/listing.sh \
	tests/cli/live.sh \
	tests/cli/many-threads.sh \
	tests/cli/privacy.sh \
	tests/cli/ranges.sh \
	tests/cli/recipes.sh \
	tests/cli/recovery.sh \
	tests/cli/rotation.sh \
	tests/cli/safety.sh \
	tests/cli/sparse.sh \
	tests/cli/streams.sh \
	tests/cli/threads.sh \
	tests/cli/writers.sh
TESTS += $(COMMAND_TESTS) tests/cli/machine.test tests/cli/reader-threads.test
EXTRA_DIST += $(COMMAND_TESTS) tests/cli/harness.sh tests/cli/helpers.sh tests/cli/huge.sh
EXTRA_DIST += tests/cli/searches.py

check_PROGRAMS += tests/cli/machine.test
tests_cli_machine_test_SOURCES = tests/cli/machine.c
tests_cli_machine_test_CPPFLAGS = $(UNIT_CPPFLAGS) -I$(srcdir)/src
tests_cli_machine_test_LDADD = src/liblzdc.a src/libcommon.a $(UNIT_LIBS) $(ATTRIBUTE_LIBS)

check_PROGRAMS += tests/cli/reader-threads.test
tests_cli_reader_threads_test_SOURCES = tests/cli/reader-threads.c
tests_cli_reader_threads_test_CPPFLAGS = $(UNIT_CPPFLAGS) -I$(srcdir)/src
tests_cli_reader_threads_test_LDADD = src/libcommon.a $(UNIT_LIBS) $(FORMAT_LIBS)

check_PROGRAMS += tests/cli/raw-patch
tests_cli_raw_patch_SOURCES = tests/cli/raw-patch.c
tests_cli_raw_patch_LDADD = libcore.la

# Preloaded, so it is shared and free of sanitizers however the rest is built.
check_DATA = tests/cli/faults.so
EXTRA_DIST += tests/cli/faults.c
CLEANFILES += tests/cli/faults.so
tests/cli/faults.so: tests/cli/faults.c
	$(AM_V_CC)$(MKDIR_P) tests/cli && $(CC) $(PUBLIC_CPPFLAGS) $(AM_CFLAGS) $(CFLAGS) \
		-U_FORTIFY_SOURCE -fno-sanitize=all -shared -fPIC -o $@ $(srcdir)/tests/cli/faults.c

# Over 4 GiB through a pipe and back. It takes a minute or two, and 1.5 GB in TMPDIR.
.PHONY: check-huge
check-huge: all
	$(AM_TESTS_ENVIRONMENT) bash $(srcdir)/tests/cli/huge.sh
