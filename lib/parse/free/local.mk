libcore_la_SOURCES += \
	lib/parse/free/lazy.c lib/parse/free/lazy.h \
	lib/parse/free/halves.h \
	lib/parse/free/literals.h \
	lib/parse/free/match.h \
	lib/parse/free/method.h \
	lib/parse/free/near.h \
	lib/parse/free/offers.h \
	lib/parse/free/prefixes.h \
	lib/parse/free/probe.c lib/parse/free/probe.h
