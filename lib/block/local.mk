libcore_la_SOURCES += \
	lib/block/choice.c lib/block/choice.h \
	lib/block/chunk.c lib/block/chunk.h \
	lib/block/decoder.c lib/block/decoder.h \
	lib/block/descriptor.h \
	lib/block/encoder.c lib/block/encoder.h \
	lib/block/exact_coder.c lib/block/exact_coder.h \
	lib/block/exact_decoder.c lib/block/exact_decoder.h \
	lib/block/free_coder.c lib/block/free_coder.h \
	lib/block/levels.c lib/block/levels.h \
	lib/block/records.c lib/block/records.h \
	lib/block/trial.h
