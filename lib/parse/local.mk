libcore_la_SOURCES += lib/parse/pairs.h
