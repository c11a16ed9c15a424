libcore_la_SOURCES += \
	lib/parse/paths/finder.c lib/parse/paths/finder.h \
	lib/parse/paths/paths.c lib/parse/paths/paths.h \
	lib/parse/paths/prices.h \
	lib/parse/paths/slots.h \
	lib/parse/paths/tally.c lib/parse/paths/tally.h
