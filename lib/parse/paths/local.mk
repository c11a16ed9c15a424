libcore_la_SOURCES += \
	lib/parse/paths/finder.h \
	lib/parse/paths/graph.h \
	lib/parse/paths/keys.h lib/parse/paths/keys_avx2.h \
	lib/parse/paths/paths.c lib/parse/paths/paths.h \
	lib/parse/paths/prices.h \
	lib/parse/paths/search.h \
	lib/parse/paths/slots.h \
	lib/parse/paths/tally.c lib/parse/paths/tally.h \
	lib/parse/paths/tariff.c lib/parse/paths/tariff.h
