check_PROGRAMS += tests/filter/filters.test
TESTS += tests/filter/filters.test
tests_filter_filters_test_SOURCES = tests/filter/filters.c tests/filter/models.c tests/filter/models.h
tests_filter_filters_test_CPPFLAGS = $(UNIT_CPPFLAGS)
tests_filter_filters_test_LDADD = $(UNIT_LIBS)
