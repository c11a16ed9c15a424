/*
 * records.c - trained dictionaries on records of 1 KB, beside libzstd
 *
 * Each file is cut into records, which are shuffled. Two thirds, or 10,000 at most, train both
 * dictionaries; up to 2,000 of the others are compressed one by one at the default levels, with
 * contexts and dictionaries that are prepared once. Times are CPU time, the best of several rounds.
 */
#include "harness.h"

#include <lzd/dictionary.h>
#include <lzd/lzd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zdict.h>
#include <zstd.h>

enum { RECORD = 1024, ROOM = 2 * RECORD, MOST_SAMPLES = 10000, MOST_TRIED = 2000, ROUNDS = 9 };

struct records {
    uint8_t *bytes; /* the samples, then the records that are tried */
    size_t *sizes, samples, tried;
};

struct contender {
    size_t (*compress)(const struct contender *self, const uint8_t *record, uint8_t *out);
    size_t (*restore)(const struct contender *self, const uint8_t *in, size_t size, uint8_t *out);
    void *encoder, *decoder, *encoder_dictionary, *decoder_dictionary;
    size_t bytes;
    double training, compressing, restoring;
};

static struct records shuffled_records(struct file file) {
    size_t count = file.size / RECORD, samples = 2 * count / 3;
    require(count >= 30, "a file is too short");
    samples = samples < MOST_SAMPLES ? samples : MOST_SAMPLES;
    struct records records = {(uint8_t *)file.bytes, allocate(count, sizeof(size_t)), samples,
                              count - samples < MOST_TRIED ? count - samples : MOST_TRIED};
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        uint8_t held[RECORD];
        state = state * 6364136223846793005 + 1442695040888963407;
        uint8_t *other = records.bytes + RECORD * (size_t)((state >> 33) % (i + 1));
        memcpy(held, other, RECORD);
        memmove(other, records.bytes + RECORD * i, RECORD);
        memcpy(records.bytes + RECORD * i, held, RECORD);
        records.sizes[i] = RECORD;
    }
    return records;
}

/* ---- lzd ---- */

static size_t compress_lzd(const struct contender *self, const uint8_t *record, uint8_t *out) {
    struct lzd_buffers buffers = {.in = record, .in_size = RECORD, .out_size = ROOM};
    buffers.out = out;
    require_ok(lzd_encoder_reset(self->encoder));
    require(lzd_encode(self->encoder, &buffers, LZD_FINISH) == LZD_DONE, "lzd_encode failed");
    return ROOM - buffers.out_size;
}

static size_t restore_lzd(const struct contender *self, const uint8_t *in, size_t size,
                          uint8_t *out) {
    struct lzd_buffers buffers = {.in = in, .in_size = size, .out_size = ROOM};
    buffers.out = out;
    require_ok(lzd_decoder_reset(self->decoder));
    require(lzd_decode(self->decoder, &buffers, LZD_FINISH) == LZD_DONE, "lzd_decode failed");
    return ROOM - buffers.out_size;
}

static struct contender prepare_lzd(struct records records) {
    static uint8_t bytes[LZD_DEFAULT_TRAINED_SIZE];
    size_t size = sizeof bytes;
    struct lzd_dictionary *dictionary;
    struct lzd_encoder *encoder;
    struct lzd_decoder *decoder;
    double start = cpu_seconds();
    require_ok(lzd_train(NULL, records.bytes, records.sizes, records.samples, bytes, &size));
    double training = cpu_seconds() - start;
    require_ok(lzd_dictionary_new(NULL, bytes, size, &dictionary));
    require_ok(lzd_encoder_new(&(struct lzd_encoder_options){.dictionary = dictionary}, &encoder));
    require_ok(lzd_decoder_new(&(struct lzd_decoder_options){.dictionary = dictionary}, &decoder));
    return (struct contender){compress_lzd, restore_lzd, encoder,
                              decoder,      dictionary,  .training = training};
}

/* ---- zstd ---- */

static size_t checked(size_t result) {
    require(!ZSTD_isError(result), ZSTD_getErrorName(result));
    return result;
}

static size_t compress_zstd(const struct contender *self, const uint8_t *record, uint8_t *out) {
    return checked(ZSTD_compress_usingCDict(self->encoder, out, ROOM, record, RECORD,
                                            self->encoder_dictionary));
}

static size_t restore_zstd(const struct contender *self, const uint8_t *in, size_t size,
                           uint8_t *out) {
    return checked(
        ZSTD_decompress_usingDDict(self->decoder, out, ROOM, in, size, self->decoder_dictionary));
}

static struct contender prepare_zstd(struct records records) {
    static uint8_t bytes[LZD_DEFAULT_TRAINED_SIZE];
    double start = cpu_seconds();
    size_t size = checked(ZDICT_trainFromBuffer(bytes, sizeof bytes, records.bytes, records.sizes,
                                                (unsigned)records.samples));
    struct contender zstd = {compress_zstd, restore_zstd, .training = cpu_seconds() - start};
    zstd.encoder = ZSTD_createCCtx();
    zstd.decoder = ZSTD_createDCtx();
    zstd.encoder_dictionary = ZSTD_createCDict(bytes, size, ZSTD_CLEVEL_DEFAULT);
    zstd.decoder_dictionary = ZSTD_createDDict(bytes, size);
    require(zstd.encoder && zstd.decoder && zstd.encoder_dictionary && zstd.decoder_dictionary,
            "out of memory");
    return zstd;
}

/* ---- Measuring ---- */

static void run_round(struct contender *self, struct records records) {
    static uint8_t archives[MOST_TRIED * ROOM], restored[(MOST_TRIED + 1) * RECORD];
    static size_t ends[MOST_TRIED + 1];
    const uint8_t *tried = records.bytes + records.samples * RECORD;
    double start = cpu_seconds();
    for (size_t i = 0; i < records.tried; i++)
        ends[i + 1] = ends[i] + self->compress(self, tried + i * RECORD, archives + ends[i]);
    keep_best(&self->compressing, start);
    self->bytes = ends[records.tried];
    size_t size = 0;
    memset(restored, 0, records.tried * RECORD);
    start = cpu_seconds();
    for (size_t i = 0; i < records.tried; i++)
        size += self->restore(self, archives + ends[i], ends[i + 1] - ends[i], restored + size);
    keep_best(&self->restoring, start);
    require(size == records.tried * RECORD && memcmp(restored, tried, size) == 0,
            "a record came back changed");
}

static void measure(const char *directory, const char *name) {
    struct records records = shuffled_records(read_corpus_file(directory, name));
    struct contender lzd = prepare_lzd(records), zstd = prepare_zstd(records);
    for (int round = 0; round < ROUNDS; round++) {
        run_round(&lzd, records);
        run_round(&zstd, records);
    }
    double text = (double)records.tried * RECORD, micro = 1e6 / (double)records.tried;
    printf("| %s | %zu | %.1f / %.1f | %.1f / %.1f | %.1f / %.1f | %.1f / %.1f |\n", name,
           records.samples, text / (double)lzd.bytes, text / (double)zstd.bytes,
           lzd.compressing * micro, zstd.compressing * micro, lzd.restoring * micro,
           zstd.restoring * micro, lzd.training, zstd.training);
    lzd_encoder_free(lzd.encoder);
    lzd_decoder_free(lzd.decoder);
    lzd_dictionary_free(lzd.encoder_dictionary);
    ZSTD_freeCCtx(zstd.encoder);
    ZSTD_freeDCtx(zstd.decoder);
    ZSTD_freeCDict(zstd.encoder_dictionary);
    ZSTD_freeDDict(zstd.decoder_dictionary);
    free(records.bytes);
    free(records.sizes);
}

int main(int argc, char **argv) {
    require(argc > 2, "usage: records DIRECTORY FILE...");
    printf("| lzd / zstd | Samples | Ratio | Compress, µs | Restore, µs | Train, s |\n"
           "|---|--:|--:|--:|--:|--:|\n");
    for (int i = 2; i < argc; i++)
        measure(argv[1], argv[i]);
    return EXIT_SUCCESS;
}
