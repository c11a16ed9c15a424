libcore_la_SOURCES += \
	lib/parse/engine.h \
	lib/parse/general.c lib/parse/general.h \
	lib/parse/lister.c lib/parse/lister.h \
	lib/parse/lookahead.c lib/parse/lookahead.h \
	lib/parse/greedy.h \
	lib/parse/guess.c lib/parse/guess.h \
	lib/parse/pairs.h \
	lib/parse/parser.c lib/parse/parser.h \
	lib/parse/tuned.c
