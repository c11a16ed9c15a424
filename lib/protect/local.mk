pkginclude_HEADERS += lib/include/lzd/protect.h
EXTRA_DIST += format/PROTECTION.md
libcore_la_SOURCES += \
	lib/protect/code.c lib/protect/code.h \
	lib/protect/find.c \
	lib/protect/group.c lib/protect/group.h \
	lib/protect/healer.c lib/protect/healer.h \
	lib/protect/input.c lib/protect/input.h \
	lib/protect/locate.c lib/protect/locate.h \
	lib/protect/mender.c lib/protect/mender.h \
	lib/protect/patches.c \
	lib/protect/protector.c lib/protect/protector.h \
	lib/protect/rebuild.c lib/protect/rebuild.h \
	lib/protect/sighting.c lib/protect/sighting.h \
	lib/protect/walk.h
