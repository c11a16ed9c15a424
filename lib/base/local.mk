pkginclude_HEADERS += lib/include/lzd/base.h
libcore_la_SOURCES += \
	lib/base/bytes.h \
	lib/base/cpu.c lib/base/cpu.h \
	lib/base/crc.h \
	lib/base/fields.c lib/base/fields.h \
	lib/base/hash.c lib/base/hash.h lib/base/hash_avx2.c \
	lib/base/lanes_avx2.h \
	lib/base/logarithm.h \
	lib/base/memory.c lib/base/memory.h \
	lib/base/seed.c lib/base/seed.h \
	lib/base/status.c \
	lib/base/word.h \
	lib/base/xxh3.h
