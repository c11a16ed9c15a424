libcore_la_SOURCES += \
	lib/block/chunk.c lib/block/chunk.h \
	lib/block/decoder.c lib/block/decoder.h \
	lib/block/encoder.c lib/block/encoder.h \
	lib/block/estimate.c lib/block/estimate.h \
	lib/block/plan.c lib/block/plan.h \
	lib/block/levels.c lib/block/levels.h \
	lib/block/lister.h
