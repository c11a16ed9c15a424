/* lister.c - the greedy parse by itself, with nothing coded */
#include "factorize/lister.h"

#include "factorize/parser.h"

enum {
    STEP = 1 << 14,          /* halves; an even number */
    MOST_EXPECTED = 16 << 20 /* Memory for a longer text is taken as its factors ask for it. */
};

static void list_from(struct lzd_lister lister, uint64_t offset, const struct lzd_pairs *pairs,
                      uint32_t first) {
    for (uint32_t half = first; half < pairs->halves; half += 2) {
        bool has_right = half + 1 < pairs->halves;
        struct lzd_factor factor = {
            offset + pairs->offset[half], pairs->offset[half + 1 + has_right] - pairs->offset[half],
            pairs->phrase[half], has_right ? pairs->phrase[half + 1] : LZD_NO_HALF};
        lister.on_factor(lister.context, &factor);
    }
}

enum lzd_status lzd_list_factors(struct lzd_lister lister, const struct lzd_allocator *allocator,
                                 uint64_t offset, struct lzd_view text) {
    if (text.size == 0)
        return LZD_OK;
    struct lzd_parser parser;
    lzd_parser_init(&parser, allocator,
                    &(struct lzd_parse_options){.engine = lister.engine, .cpu = lzd_cpu_best()});
    enum lzd_status status =
        lzd_parser_begin(&parser, text.data, (uint32_t)LZD_MIN(text.size, MOST_EXPECTED));
    parser.pairs.size = (uint32_t)text.size;
    while (status == LZD_OK && lzd_parser_covered(&parser) < text.size) {
        uint32_t first = parser.pairs.halves;
        if ((status = lzd_parser_run(&parser, STEP)) == LZD_OK)
            list_from(lister, offset, &parser.pairs, first);
    }
    lzd_parser_release(&parser);
    return status;
}

/* The tries read whole words, also at the text's end. So they get a copy with room for that. */
enum lzd_status lzd_factorize(const struct lzd_factorize_options *options, const void *text,
                              size_t size, lzd_factor_fn *on_factor, void *context) {
    struct lzd_lister lister = {on_factor, context, options ? options->engine : LZD_ENGINE_TUNED};
    if (!on_factor || (!text && size > 0) || size > LZD_MAX_FACTORIZED ||
        (unsigned)lister.engine > LZD_ENGINE_HASHED)
        return LZD_ERR_USAGE;
    struct lzd_allocator allocator = lzd_allocator_or_default(options ? &options->allocator : NULL);
    struct lzd_bytes copy = {0};
    enum lzd_status status = LZD_ERR_MEMORY;
    if (lzd_bytes_append(&allocator, &copy, (struct lzd_view){text, size}, size))
        status = lzd_list_factors(lister, &allocator, 0, lzd_bytes_view(&copy));
    lzd_bytes_release(&allocator, &copy);
    return status;
}
