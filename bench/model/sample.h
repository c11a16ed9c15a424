/* sample.h - the start of a file and its greedy parse, for the model's tools */
#ifndef BENCH_MODEL_SAMPLE_H
#define BENCH_MODEL_SAMPLE_H

#include "factorize/parser.h"

/* Print the problem and exit. */
_Noreturn void fail(const char *subject, const char *problem);

/* Exit unless the status is LZD_OK. */
void expect_ok(const char *subject, enum lzd_status status);

/* Zeroed memory, or exit. */
void *allocate(size_t count, size_t size);

struct sampler {
    struct lzd_parser parser;
    uint8_t *text;
    uint32_t limit;
};

/* Samples will have at most `limit` bytes. */
void open_sampler(struct sampler *sampler, uint32_t limit);
void close_sampler(struct sampler *sampler);

/* The file must not be empty. The pairs last until the next call. */
const struct lzd_pairs *take_sample(struct sampler *sampler, const char *path);

#endif
