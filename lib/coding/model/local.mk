libcore_la_SOURCES += \
	lib/coding/model/coder.h \
	lib/coding/model/groups.c lib/coding/model/groups.h \
	lib/coding/model/half.h \
	lib/coding/model/mixer.h lib/coding/model/mixer_avx2.h \
	lib/coding/model/model.c lib/coding/model/model.h \
	lib/coding/model/state.h
