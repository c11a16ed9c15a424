libcore_la_SOURCES += \
	lib/filter/branches.c lib/filter/branches.h \
	lib/filter/filter.c lib/filter/filter.h \
	lib/filter/guess.h lib/filter/guess_lines.c lib/filter/guess_records.c \
	lib/filter/layout.c \
	lib/filter/lines.c lib/filter/lines.h \
	lib/filter/records.c lib/filter/records.h
