libcore_la_SOURCES += \
	lib/parse/free/factor_trie.h \
	lib/parse/free/factors.c lib/parse/free/factors.h \
	lib/parse/free/halves.h \
	lib/parse/free/literals.h \
	lib/parse/free/match.h \
	lib/parse/free/method.h \
	lib/parse/free/probe.c lib/parse/free/probe.h
