# Tools for work on the modelled coding.
EXTRA_PROGRAMS += bench/model/measure bench/model/train
CLEANFILES += bench/model/measure$(EXEEXT) bench/model/train$(EXEEXT)
EXTRA_DIST += bench/model/derive-scores.py

MODEL_SAMPLE = bench/model/sample.c bench/model/sample.h
bench_model_measure_SOURCES = bench/model/measure.c $(MODEL_SAMPLE)
bench_model_measure_LDADD = libcore.la -lm
bench_model_train_SOURCES = bench/model/train.c $(MODEL_SAMPLE)
bench_model_train_LDADD = libcore.la

.PHONY: bench-model

bench-model: bench/model/measure$(EXEEXT)
	@test -d '$(CORPUS)' || { echo 'usage: make bench-model CORPUS=DIR' >&2; exit 1; }
	bench/model/measure $(BENCH_FLAGS) '$(CORPUS)'/*
