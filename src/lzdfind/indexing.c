#include "lzdfind/indexing.h"

#include "common/message.h"
#include "lzdfind/encoding.h"
#include "lzdfind/input.h"

#include <stdlib.h>

enum { PIECE_SIZE = 128 << 10, MARK_SIZE = 4 };

struct indexing {
    struct source source;
    struct lzd_sst *tree;
};

static bool succeeded(const struct indexing *job, enum lzd_status status) {
    if (status == LZD_ERR_TOO_LARGE)
        message(job->source.name, "%s; the longest text is %u bytes", lzd_status_message(status),
                LZD_SST_MAX_LENGTH);
    else if (status == LZD_ERR_MEMORY)
        message(job->source.name, "%s; --every with a large step and --all needs the least",
                lzd_status_message(status));
    else if (status != LZD_OK)
        message(job->source.name, "%s", lzd_status_message(status));
    return status == LZD_OK;
}

static void report_clash(const struct options *options, struct lzd_code_clash clash) {
    const struct list *code = &options->code;
    bool equal = list_letters(code, clash.prefix).length == list_letters(code, clash.word).length;
    message(input_name(options->code_path), "%s: '%s' (line %zu) %s '%s' (line %zu)",
            lzd_status_message(LZD_ERR_PREFIX_CLASH), list_excerpt(code, clash.prefix).text,
            list_number(code, clash.prefix), equal ? "is the same as" : "is a prefix of",
            list_excerpt(code, clash.word).text, list_number(code, clash.word));
}

static bool make_tree(struct indexing *job, const struct options *options) {
    size_t words = options->code.items.count;
    if (options->code_path && words == 0) {
        message(input_name(options->code_path), "has no code words");
        return false;
    }
    uint64_t size = job->source.is_plain ? job->source.size : 0;
    if (size > LZD_SST_MAX_LENGTH)
        return succeeded(job, LZD_ERR_TOO_LARGE);
    struct array code = {0};
    if (!array_reserve(&code, words, sizeof(struct lzd_letters)))
        return false;
    for (size_t i = 0; i < words; i++)
        ((struct lzd_letters *)code.items)[i] = list_letters(&options->code, i);
    struct lzd_letters delimiters = {options->delimiters, 0, options->delimiter_count};
    struct lzd_sst_options settings = {.sampling = options->sampling,
                                       .every = options->every,
                                       .delimiters = options->has_delimiters ? &delimiters : NULL,
                                       .code = code.items,
                                       .code_words = words,
                                       .expected_length = (size_t)size};
    struct lzd_code_clash clash;
    enum lzd_status status = lzd_sst_new(&settings, &job->tree, &clash);
    free(code.items);
    if (status != LZD_ERR_PREFIX_CLASH)
        return succeeded(job, status);
    report_clash(options, clash);
    return false;
}

/* A block is taken in pieces, for the sake of the progress line. */
static bool append(struct indexing *job, const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at += PIECE_SIZE) {
        struct lzd_letters piece = {bytes, at, size - at < PIECE_SIZE ? size - at : PIECE_SIZE};
        if (!succeeded(job, lzd_sst_append(job->tree, &piece)))
            return false;
        struct lzd_letters text = lzd_sst_text(job->tree);
        if (!suits_bytes(job->source.name, text.bytes, text.length < MARK_SIZE ? 0 : MARK_SIZE))
            return false;
        progress_update(
            (struct progress_counts){.input = job->source.consumed, .text = text.length});
    }
    return true;
}

static bool index_source(struct indexing *job, const struct options *options) {
    struct source *source = &job->source;
    if (!make_tree(job, options))
        return false;
    progress_begin(source->name, source->size);
    const uint8_t *text;
    for (size_t size; (size = source_view(source, &text)) > 0 && !source->has_failed;)
        if (!append(job, text, size))
            return false;
    if (source->has_failed)
        return false;
    /* Leaves for the tail cost memory. Only a code and a saved index need the text to be ended. */
    bool is_code = options->sampling == LZD_SAMPLE_UTF8 || options->sampling == LZD_SAMPLE_CODE;
    return !(is_code || options->save_path) || succeeded(job, lzd_sst_finish(job->tree));
}

struct lzd_sst *index_input(const struct options *options) {
    struct indexing job = {0};
    if (!input_open(&job.source, options->path, options->dictionary.prepared))
        return NULL;
    progress_start(options->progress);
    bool indexed = index_source(&job, options);
    progress_stop();
    input_close(&job.source);
    if (indexed)
        return job.tree;
    lzd_sst_free(job.tree);
    return NULL;
}
