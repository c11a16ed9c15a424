check_PROGRAMS += tests/protect/protection.test
TESTS += tests/protect/protection.test tests/protect/commands.sh tests/protect/versions.sh
EXTRA_DIST += tests/protect/commands.sh tests/protect/versions.sh
tests_protect_protection_test_SOURCES = \
	tests/protect/code.c \
	tests/protect/damage.c \
	tests/protect/harm.c tests/protect/harm.h \
	tests/protect/main.c \
	tests/protect/readers.c \
	tests/protect/tests.h \
	tests/protect/versions.c \
	tests/protect/writing.c \
	tests/frame/readers.c
tests_protect_protection_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_protect_protection_test_LDADD = $(CODEC_TEST_LIBS)
