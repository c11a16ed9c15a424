libcore_la_SOURCES += \
	lib/parse/escapes/escapes.c lib/parse/escapes/escapes.h \
	lib/parse/escapes/factors.h
