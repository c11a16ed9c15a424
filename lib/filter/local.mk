libcore_la_SOURCES += \
	lib/filter/branches.c lib/filter/branches.h \
	lib/filter/filter.c lib/filter/filter.h \
	lib/filter/layout.c \
	lib/filter/records.c lib/filter/records.h
