libcore_la_SOURCES += \
	lib/coding/model/bytes.h \
	lib/coding/model/coder.h \
	lib/coding/model/decode.c \
	lib/coding/model/encode.c \
	lib/coding/model/groups.c lib/coding/model/groups.h \
	lib/coding/model/half.h \
	lib/coding/model/mixer.h lib/coding/model/mixer_avx2.h \
	lib/coding/model/model.c lib/coding/model/model.h \
	lib/coding/model/pass.h \
	lib/coding/model/prices.c \
	lib/coding/model/routes.h \
	lib/coding/model/state.h

EXTRA_DIST += format/MODEL.md format/model-scores.csv
