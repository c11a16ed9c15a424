libcore_la_SOURCES += \
	lib/block/plan/look.c lib/block/plan/look.h \
	lib/block/plan/plan.c lib/block/plan/plan.h \
	lib/block/plan/repeats.c lib/block/plan/repeats.h \
	lib/block/plan/sampling.c lib/block/plan/sampling.h
