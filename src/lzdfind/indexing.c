#include "lzdfind/indexing.h"

#include "common/foreign.h"
#include "common/message.h"
#include "lzdfind/source.h"

#include <stdlib.h>
#include <string.h>

enum { PIECE_SIZE = 128 << 10 };

struct indexing {
    struct source source;
    struct lzd_sst *tree;
    struct lzd_decoder *decoder; /* NULL for plain text */
    struct progress_counts counts;
    uint8_t input[PIECE_SIZE], text[PIECE_SIZE];
};

static bool succeeded(const struct indexing *job, enum lzd_status status) {
    if (status == LZD_ERR_TOO_LARGE)
        message(job->source.name, "%s; the longest text is %u bytes", lzd_status_message(status),
                LZD_SST_MAX_LENGTH);
    else if (status == LZD_ERR_MEMORY)
        message(job->source.name, "%s; --every with a large step needs the least",
                lzd_status_message(status));
    else if (status != LZD_OK)
        message(job->source.name, "%s", lzd_status_message(status));
    return status == LZD_OK;
}

static void report_clash(const struct options *options, struct lzd_code_clash clash) {
    const struct list *code = &options->code;
    bool equal = list_letters(code, clash.prefix).length == list_letters(code, clash.word).length;
    message(source_name(options->code_path), "%s: '%s' (line %zu) %s '%s' (line %zu)",
            lzd_status_message(LZD_ERR_PREFIX_CLASH), list_excerpt(code, clash.prefix).text,
            list_number(code, clash.prefix), equal ? "is the same as" : "is a prefix of",
            list_excerpt(code, clash.word).text, list_number(code, clash.word));
}

static bool make_tree(struct indexing *job, const struct options *options) {
    size_t words = options->code.items.count;
    if (options->code_path && words == 0) {
        message(source_name(options->code_path), "has no code words");
        return false;
    }
    uint64_t size = job->decoder ? 0 : job->source.size;
    if (size > LZD_SST_MAX_LENGTH)
        return succeeded(job, LZD_ERR_TOO_LARGE);
    struct array code = {0};
    if (!array_reserve(&code, words, sizeof(struct lzd_letters)))
        return false;
    for (size_t i = 0; i < words; i++)
        ((struct lzd_letters *)code.items)[i] = list_letters(&options->code, i);
    struct lzd_letters delimiters = {options->delimiters, 0,
                                     options->delimiters ? strlen(options->delimiters) : 0};
    struct lzd_sst_options settings = {.sampling = options->sampling,
                                       .every = options->every,
                                       .delimiters = options->delimiters ? &delimiters : NULL,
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

static bool append(struct indexing *job, const uint8_t *text, size_t size) {
    if (!succeeded(job, lzd_sst_append(job->tree, &(struct lzd_letters){text, 0, size})))
        return false;
    job->counts.text += size;
    progress_update(job->counts);
    return true;
}

/* A size of 0 is the end of the archive. */
static bool decode(struct indexing *job, size_t size) {
    struct lzd_buffers buffers = {.in = job->input, .in_size = size};
    enum lzd_status status;
    do {
        buffers.out = job->text;
        buffers.out_size = PIECE_SIZE;
        status = lzd_decode(job->decoder, &buffers, size ? LZD_RUN : LZD_FINISH);
        if (status != LZD_OK && status != LZD_DONE) {
            message_fault(job->source.name, lzd_decoder_fault(job->decoder), NULL);
            return false;
        }
        if (!append(job, job->text, PIECE_SIZE - buffers.out_size))
            return false;
    } while (status == LZD_OK && (buffers.in_size || !buffers.out_size || !size));
    return true;
}

/* By its name too, so that an archive whose start is damaged is not searched as text. */
static bool is_archive(const struct indexing *job, size_t size) {
    const char *suffix = strrchr(job->source.name, '.');
    if (starts_like_lzd(job->input, size) || (suffix && strcmp(suffix, ".lzd") == 0))
        return true;
    const struct foreign_format *format = identify_foreign_format(job->input, size);
    if (format)
        message(job->source.name, "looks like %s data, which is searched as it is; try %s first",
                format->name, format->opener);
    return false;
}

static bool index_source(struct indexing *job, const struct options *options) {
    ssize_t got = source_read(&job->source, job->input, MAGIC_SIZE, PIECE_SIZE);
    if (got < 0 ||
        (is_archive(job, (size_t)got) && !succeeded(job, lzd_decoder_new(NULL, &job->decoder))) ||
        !make_tree(job, options))
        return false;
    progress_begin(job->source.name, job->source.size);
    for (; got > 0; got = source_read(&job->source, job->input, 1, PIECE_SIZE)) {
        job->counts.input += (size_t)got;
        if (!(job->decoder ? decode(job, (size_t)got) : append(job, job->input, (size_t)got)))
            return false;
    }
    if (got < 0 || (job->decoder && !decode(job, 0)))
        return false;
    /* Only a code needs to know that the text has ended. Leaves for the tail would cost memory. */
    bool is_code = options->sampling == LZD_SAMPLE_UTF8 || options->sampling == LZD_SAMPLE_CODE;
    return !is_code || succeeded(job, lzd_sst_finish(job->tree));
}

struct lzd_sst *index_input(const struct options *options) {
    static struct indexing job; /* for its size */
    if (!source_open(&job.source, options->path))
        return NULL;
    progress_start(options->progress);
    bool indexed = index_source(&job, options);
    progress_stop();
    lzd_decoder_free(job.decoder);
    source_close(&job.source);
    if (indexed)
        return job.tree;
    lzd_sst_free(job.tree);
    return NULL;
}
