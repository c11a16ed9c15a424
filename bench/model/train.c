/*
 * train.c - derives the model's starting scores from sample files, and prints them
 *
 *     train FILE...
 *
 * Good starting scores are those from which the model has least to learn on a new file. So code the
 * start of each file from the present scores, and move them part of the way to where the model
 * ended; a smaller part each round. They begin at 0, and the arithmetic is in integers, so the same
 * files in the same order give the same scores.
 */
#include "coding/pair_model/pass.h"
#include "sample.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SAMPLE_BYTES = 6000,
    ROUNDS = 6,
    FINE = 256, /* Scores are kept this much finer than the model's. */
    SCORES = LZD_FIXED_ROWS * LZD_SYMBOLS
};

static void learn(struct lzd_pair_model *model, const struct lzd_pairs *pairs, int32_t *scores,
                  int32_t parts, const char *path) {
    static uint8_t payload[2 * SAMPLE_BYTES];
    int16_t *rows = model->fixed.data;
    size_t size;
    lzd_pair_model_reset(model);
    for (size_t i = 0; i < SCORES; i++)
        rows[i] = (int16_t)(scores[i] / FINE);
    expect_ok(path,
              lzd_pair_model_encode(model, pairs, pairs->halves, payload, sizeof payload, &size));
    for (size_t i = 0; i < SCORES; i++)
        scores[i] += (rows[i] - scores[i] / FINE) * FINE / parts;
}

static void print_scores(const int32_t *scores) {
    const int32_t step = FINE * LZD_START_SCALE;
    for (size_t i = 0; i < SCORES; i++) {
        int32_t rounded = (scores[i] + (scores[i] < 0 ? -step : step) / 2) / step;
        printf("%d,%s", (int)LZD_MIN(rounded, INT8_MAX), (i + 1) % LZD_SYMBOLS ? "" : "\n");
    }
}

int main(int argc, char **argv) {
    if (argc < 2)
        fail("usage", "train FILE...");
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_pair_model *model = lzd_pair_model_new(&allocator, lzd_cpu_best());
    if (!model)
        fail("model", lzd_status_message(LZD_ERR_MEMORY));
    int32_t *scores = allocate(SCORES, sizeof *scores);
    struct sampler sampler;
    open_sampler(&sampler, SAMPLE_BYTES);
    for (int round = 0; round < ROUNDS; round++)
        for (int i = 1; i < argc; i++)
            learn(model, take_sample(&sampler, argv[i]), scores, 1 << round, argv[i]);
    print_scores(scores);
    close_sampler(&sampler);
    lzd_pair_model_free(model);
    free(scores);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
