/* lister.c - the factors of a block that holds no pairs */
#include "block/lister.h"

#include "parse/parser.h"

enum lzd_status lzd_lister_parse(struct lzd_lister *lister, const struct lzd_allocator *allocator,
                                 uint64_t text_offset, struct lzd_view text) {
    enum { STEP = 1 << 14 };
    struct lzd_parser parser;
    const struct lzd_pairs *pairs = &parser.pairs;
    lzd_parser_init(&parser, allocator, &(struct lzd_parse_options){.cpu = lzd_cpu_best()});
    enum lzd_status status = lzd_parser_begin(&parser, text.data, (uint32_t)text.size);
    parser.pairs.size = (uint32_t)text.size;
    while (status == LZD_OK && lzd_parser_covered(&parser) < text.size)
        status = lzd_parser_run(&parser, STEP);
    if (status == LZD_OK)
        lzd_lister_add(lister, text_offset, pairs->offset, pairs->phrase, pairs->halves);
    lzd_lister_end_block(lister);
    lzd_parser_release(&parser);
    return status;
}
