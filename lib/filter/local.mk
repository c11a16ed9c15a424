libcore_la_SOURCES += \
	lib/filter/filter.c lib/filter/filter.h
