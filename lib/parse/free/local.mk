libcore_la_SOURCES += \
	lib/parse/free/halves.h lib/parse/free/method.h
