/* coder.c - cuts pairs into chunks and codes them; match_coder.c does so for matches */
#include "block/coder.h"

#include "block/chunk.h"

enum { CHUNK_HALVES = 1 << 14 };
_Static_assert((int)LZD_SEGMENT <= (int)LZD_MAX_CHUNK_HALVES, "a segment fits a chunk of pairs");

void lzd_chunk_coder_init(struct lzd_chunk_coder *coder, const struct lzd_allocator *allocator) {
    enum lzd_cpu cpu = lzd_cpu_best();
    *coder = (struct lzd_chunk_coder){
        .matches = {.allocator = allocator, .encoder = {.allocator = allocator, .cpu = cpu}},
        .slots.cpu = cpu};
    lzd_parser_init(&coder->parser, allocator, &(struct lzd_parse_options){.cpu = cpu});
}

void lzd_chunk_coder_release(struct lzd_chunk_coder *coder) {
    lzd_match_coder_release(&coder->matches);
    lzd_parser_release(&coder->parser);
    lzd_slot_encoder_release(&coder->slots, coder->matches.allocator);
    lzd_pair_model_free(coder->model);
    coder->model = NULL;
}

uint64_t lzd_chunk_coder_memory(const struct lzd_setup *setup) {
    if (setup->recipe->method)
        return lzd_match_coder_memory(setup);
    /* A half is one byte only until a factor starts with its two bytes, so most are longer. */
    return lzd_parser_memory(&(struct lzd_parse_options){.engine = setup->engine},
                             setup->most_size) +
           setup->most_size + lzd_slots_bound(LZD_MAX_CHUNK_HALVES) * 4 +
           (setup->modelled ? lzd_pair_model_memory(setup->most_size / 2, true) : 0);
}

enum lzd_status lzd_chunk_coder_begin(struct lzd_chunk_coder *coder, const uint8_t *text,
                                      const struct lzd_setup *setup) {
    if (setup->recipe->method)
        return lzd_match_coder_begin(&coder->matches, text, setup) ? LZD_OK : LZD_ERR_MEMORY;
    struct lzd_parser *parser = &coder->parser;
    if (!setup->modelled)
        lzd_slot_encoder_reset(&coder->slots);
    else if (coder->model)
        lzd_pair_model_reset(coder->model);
    else if ((coder->model = lzd_pair_model_new(&parser->allocator, parser->options.cpu)) != NULL)
        lzd_pair_model_set_strength(coder->model, setup->strength);
    else
        return LZD_ERR_MEMORY;
    parser->options.engine = setup->engine;
    parser->options.lookahead.candidates = setup->recipe->effort;
    return lzd_parser_begin(parser, text, setup->most_size);
}

enum lzd_status lzd_chunk_coder_parse(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                      struct lzd_chunk_limits limits, uint32_t *size) {
    if (!lzd_has_pairs(coding)) {
        *size = lzd_match_coder_parse(&coder->matches, limits);
        return LZD_OK;
    }
    struct lzd_parser *parser = &coder->parser;
    uint32_t start = lzd_parser_covered(parser);
    parser->pairs.size = limits.end;
    coder->first = parser->pairs.halves;
    if (parser->options.lookahead.candidates)
        lzd_pair_model_advise(coder->model, &parser->options.lookahead);
    enum lzd_status status =
        lzd_parser_run(parser, limits.is_exact ? limits.end - start : CHUNK_HALVES);
    *size = status == LZD_OK ? lzd_parser_covered(parser) - start : 0;
    return status;
}

size_t lzd_chunk_coder_bound(struct lzd_chunk_coder *coder, enum lzd_coding coding) {
    if (!lzd_has_pairs(coding))
        return lzd_match_coder_bound(&coder->matches);
    uint32_t count = coder->parser.pairs.halves - coder->first;
    return lzd_is_modelled(coding) ? lzd_pair_model_bound(count) : lzd_slots_bound(count);
}

enum lzd_status lzd_chunk_coder_write(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                      uint8_t *payload, size_t *size) {
    const struct lzd_pairs *pairs = &coder->parser.pairs;
    if (!lzd_has_pairs(coding))
        return lzd_match_coder_write(&coder->matches, payload, size);
    if (lzd_is_modelled(coding))
        return lzd_pair_model_encode(coder->model, pairs, pairs->halves - coder->first, payload,
                                     lzd_chunk_coder_bound(coder, coding), size);
    return lzd_slots_encode(&coder->slots, coder->matches.allocator, pairs, coder->first, payload,
                            size);
}

enum lzd_status lzd_chunk_coder_rehearse(struct lzd_chunk_coder *coder, enum lzd_coding coding,
                                         uint32_t end, struct lzd_buffer *scratch,
                                         struct lzd_coded *coded) {
    uint32_t text_size;
    enum lzd_status status =
        lzd_chunk_coder_parse(coder, coding, (struct lzd_chunk_limits){.end = end}, &text_size);
    if (status != LZD_OK)
        return status;
    size_t size = 0, bound = lzd_chunk_coder_bound(coder, coding);
    if (!lzd_buffer_reserve(coder->matches.allocator, scratch, bound, bound + bound / 2, 0))
        return LZD_ERR_MEMORY;
    status = lzd_chunk_coder_write(coder, coding, scratch->data, &size);
    coded->text_size += text_size, coded->size += size;
    return status;
}
