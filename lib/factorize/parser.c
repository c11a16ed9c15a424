/* parser.c - owns a block's pairs, and hands the parsing to an engine */
#include "factorize/parser.h"

#include "base/word.h"
#include "factorize/engine.h"

enum { BYTES_PER_HALF = 2 }; /* Text with shorter halves than this is not worth parsing. */

static const struct lzd_engine_calls *engine_calls(const struct lzd_parse_options *options) {
    return options->engine == LZD_ENGINE_TUNED ? &lzd_tuned_engine : &lzd_general_engine;
}

void lzd_parser_init(struct lzd_parser *parser, const struct lzd_allocator *allocator,
                     const struct lzd_parse_options *options) {
    *parser = (struct lzd_parser){.allocator = *allocator, .options = *options};
}

void lzd_parser_release(struct lzd_parser *parser) {
    if (parser->engine)
        engine_calls(&parser->options)->destroy(parser->engine);
    parser->engine = NULL;
    lzd_buffer_release(&parser->allocator, &parser->offsets);
    lzd_buffer_release(&parser->allocator, &parser->phrases);
}

static size_t array_bytes(size_t halves) {
    return (LZD_FIRST_FACTOR + halves + LZD_SPARE_HALVES) * sizeof(uint32_t);
}

static bool reserve_array(struct lzd_parser *parser, struct lzd_buffer *array, uint32_t halves) {
    size_t wanted =
        LZD_MAX(array_bytes(parser->expected_size / BYTES_PER_HALF), array->capacity / 2 * 3);
    return lzd_buffer_reserve(&parser->allocator, array, array_bytes(halves), wanted,
                              array_bytes(parser->pairs.halves));
}

static bool reserve_halves(struct lzd_parser *parser, uint32_t halves) {
    if (!reserve_array(parser, &parser->offsets, halves) ||
        !reserve_array(parser, &parser->phrases, halves))
        return false;
    parser->pairs.offset = parser->offsets.data;
    parser->pairs.phrase = (uint32_t *)parser->phrases.data + LZD_FIRST_FACTOR;
    return true;
}

enum lzd_status lzd_parser_begin(struct lzd_parser *parser, const uint8_t *text,
                                 uint32_t expected_size) {
    const struct lzd_engine_calls *calls = engine_calls(&parser->options);
    parser->pairs = (struct lzd_pairs){.text = text};
    parser->expected_size = expected_size;
    if (!parser->engine)
        parser->engine = calls->create(&parser->allocator, &parser->options);
    if (!parser->engine || !reserve_halves(parser, expected_size / BYTES_PER_HALF))
        return LZD_ERR_MEMORY;
    parser->pairs.offset[0] = 0;
    for (uint32_t byte = 0; byte < LZD_FIRST_FACTOR; byte++)
        ((uint32_t *)parser->phrases.data)[byte] = byte;
    calls->reset(parser->engine, expected_size);
    return LZD_OK;
}

enum lzd_status lzd_parser_run(struct lzd_parser *parser, uint32_t count) {
    struct lzd_pairs *pairs = &parser->pairs;
    uint32_t goal = pairs->halves + LZD_MIN(count, pairs->size - lzd_parser_covered(parser));
    if (!reserve_halves(parser, goal))
        return LZD_ERR_MEMORY;
    enum lzd_status status = engine_calls(&parser->options)->run(parser->engine, pairs, goal);
    memset(pairs->phrase + pairs->halves, 0, LZD_SPARE_HALVES * sizeof *pairs->phrase);
    return status;
}

uint64_t lzd_parser_memory(const struct lzd_parse_options *options, uint32_t text_size) {
    return 2 * (uint64_t)array_bytes(text_size / BYTES_PER_HALF) +
           engine_calls(options)->memory(text_size);
}
