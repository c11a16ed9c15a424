libcore_la_SOURCES += \
	lib/block/plan/far.c lib/block/plan/far.h \
	lib/block/plan/look.c lib/block/plan/look.h \
	lib/block/plan/plan.c lib/block/plan/plan.h \
	lib/block/plan/survey.c lib/block/plan/survey.h
