libcore_la_SOURCES += lib/coding/window.h
