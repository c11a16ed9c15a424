libcore_la_SOURCES += \
	lib/coding/free_model/bytes.h \
	lib/coding/free_model/decode.c \
	lib/coding/free_model/encode.c \
	lib/coding/free_model/free_model.h \
	lib/coding/free_model/half.h \
	lib/coding/free_model/ledger.h \
	lib/coding/free_model/mixer.h lib/coding/free_model/mixer_avx2.h \
	lib/coding/free_model/model.c \
	lib/coding/free_model/noise.c \
	lib/coding/free_model/numbers.h \
	lib/coding/free_model/prices.c \
	lib/coding/free_model/rows.h \
	lib/coding/free_model/slots.h \
	lib/coding/free_model/state.h

EXTRA_DIST += format/FREE-MODEL.md format/free-model-scores.csv
