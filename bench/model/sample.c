#include "sample.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fail(const char *subject, const char *problem) {
    fprintf(stderr, "%s: %s\n", subject, problem);
    exit(EXIT_FAILURE);
}

void expect_ok(const char *subject, enum lzd_status status) {
    if (status != LZD_OK)
        fail(subject, lzd_status_message(status));
}

void *allocate(size_t count, size_t size) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    void *memory = lzd_allocate_zeroed(&allocator, count, size);
    if (!memory)
        fail("allocation", lzd_status_message(LZD_ERR_MEMORY));
    return memory;
}

void open_sampler(struct sampler *sampler, uint32_t limit) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    lzd_parser_init(&sampler->parser, &allocator,
                    &(struct lzd_parse_options){.cpu = lzd_cpu_best()});
    sampler->text = allocate((size_t)limit + LZD_TEXT_SLACK, 1);
    sampler->limit = limit;
}

void close_sampler(struct sampler *sampler) {
    lzd_parser_release(&sampler->parser);
    free(sampler->text);
}

const struct lzd_pairs *take_sample(struct sampler *sampler, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        fail(path, strerror(errno));
    uint32_t size = (uint32_t)fread(sampler->text, 1, sampler->limit, file);
    if (ferror(file) || fclose(file) != 0)
        fail(path, strerror(errno));
    if (size == 0)
        fail(path, "the file is empty");
    expect_ok(path, lzd_parser_begin(&sampler->parser, sampler->text, size));
    sampler->parser.pairs.size = size;
    expect_ok(path, lzd_parser_run(&sampler->parser, size));
    return &sampler->parser.pairs;
}
