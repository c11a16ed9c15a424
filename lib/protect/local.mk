pkginclude_HEADERS += lib/include/lzd/protect.h
EXTRA_DIST += format/PROTECTION.md
libcore_la_SOURCES += \
	lib/protect/code.c lib/protect/code.h \
	lib/protect/find.c \
	lib/protect/gate.c lib/protect/gate.h \
	lib/protect/group.c lib/protect/group.h \
	lib/protect/healer.c lib/protect/healer.h \
	lib/protect/locate.c lib/protect/locate.h \
	lib/protect/mender.c lib/protect/mender.h \
	lib/protect/overlay.c lib/protect/overlay.h \
	lib/protect/protector.c lib/protect/protector.h \
	lib/protect/rebuild.c lib/protect/rebuild.h \
	lib/protect/sighting.c lib/protect/sighting.h \
	lib/protect/tap.c lib/protect/tap.h \
	lib/protect/walk.h
