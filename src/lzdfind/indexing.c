/* indexing.c - from a file or an archive to its suffix tree */
#include "lzdfind/lzdfind.h"

#include <stdlib.h>

enum { PIECE_SIZE = 128 << 10, MARK_SIZE = 4 };

static bool succeeded(const struct source *source, enum lzd_status status) {
    const char *cause = lzd_status_message(status);
    if (status == LZD_ERR_TOO_LARGE)
        return report_error(source->name, "%s; the longest text is %u bytes", cause,
                            LZD_SST_MAX_LENGTH);
    if (status == LZD_ERR_MEMORY)
        return report_error(source->name, "%s; --every with a large step and --all needs the least",
                            cause);
    return status == LZD_OK || report_status(source->name, status);
}

static bool report_clash(const struct options *options, struct lzd_code_clash clash) {
    const struct list *code = &options->code;
    bool equal = list_letters(code, clash.prefix).length == list_letters(code, clash.word).length;
    return report_error(input_name(options->code_path), "%s: '%s' (line %zu) %s '%s' (line %zu)",
                        lzd_status_message(LZD_ERR_PREFIX_CLASH),
                        list_excerpt(code, clash.prefix).text, list_number(code, clash.prefix),
                        equal ? "is the same as" : "is a prefix of",
                        list_excerpt(code, clash.word).text, list_number(code, clash.word));
}

static bool make_tree(const struct source *source, const struct options *options,
                      struct lzd_sst **tree) {
    size_t words = options->code.items.count;
    if (options->code_path && words == 0)
        return report_error(input_name(options->code_path), "has no code words");
    uint64_t size = source->is_plain ? source->size : 0;
    if (size > LZD_SST_MAX_LENGTH)
        return succeeded(source, LZD_ERR_TOO_LARGE);
    struct array code = {0};
    if (!array_reserve(&code, words, sizeof(struct lzd_letters)))
        return false;
    for (size_t i = 0; i < words; i++)
        ((struct lzd_letters *)code.items)[i] = list_letters(&options->code, i);
    struct lzd_letters delimiters = {options->delimiters, 0, options->delimiter_count};
    struct lzd_sst_options settings = {.sampling = options->sampling,
                                       .every = (size_t)options->every,
                                       .delimiters = &delimiters,
                                       .code = code.items,
                                       .code_words = words,
                                       .expected_length = (size_t)size};
    struct lzd_code_clash clash;
    enum lzd_status status = lzd_sst_new(&settings, tree, &clash);
    free(code.items);
    return status == LZD_ERR_PREFIX_CLASH ? report_clash(options, clash)
                                          : succeeded(source, status);
}

/* A block is taken in pieces, for the sake of the progress line. */
static bool append(const struct source *source, struct lzd_sst *tree, const uint8_t *bytes,
                   size_t size) {
    for (size_t at = 0; at < size; at += PIECE_SIZE) {
        struct lzd_letters piece = {bytes, at, size - at < PIECE_SIZE ? size - at : PIECE_SIZE};
        if (!succeeded(source, lzd_sst_append(tree, &piece)))
            return false;
        struct lzd_letters text = lzd_sst_text(tree);
        if (!suits_bytes(source->name, text.bytes, text.length < MARK_SIZE ? 0 : MARK_SIZE))
            return false;
        progress_update((struct progress_counts){.input = source->consumed, .text = text.length});
    }
    return true;
}

bool index_text(struct source *source, const struct options *options, struct lzd_sst **tree) {
    if (!make_tree(source, options, tree))
        return false;
    const uint8_t *text;
    for (size_t size; (size = source_view(source, &text)) > 0 && !source->has_failed;)
        if (!append(source, *tree, text, size))
            return false;
    if (source->has_failed)
        return false;
    /* Leaves for the tail cost memory. Only a code and a saved index need the text to be ended. */
    bool is_code = options->sampling == LZD_SAMPLE_UTF8 || options->sampling == LZD_SAMPLE_CODE;
    return !(is_code || options->save_path) || succeeded(source, lzd_sst_finish(*tree));
}
