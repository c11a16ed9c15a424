/* parser.h - text to factor pairs, a block at a time, with the engine that the options name */
#ifndef LZD_FACTORIZE_PARSER_H
#define LZD_FACTORIZE_PARSER_H

#include "base/cpu.h"
#include "base/memory.h"
#include "factorize/pairs.h"

#include <lzd/lzd.h>

enum { LZD_MAX_CANDIDATES = 4 };

struct lzd_candidate {
    uint32_t phrase, length;
    uint32_t price; /* in the pricer's unit */
};

/*
 * Price the candidates for a half; the halves before it are in `pairs`. The prices must follow from
 * those and from the chunks coded so far alone, for a half can be taken back and tried again. A
 * phrase is always valid, though in that case it may not match.
 */
typedef void lzd_price_fn(void *context, const struct lzd_pairs *pairs, uint32_t half,
                          struct lzd_candidate *candidates, uint32_t count);

/* With fewer than two candidates the parse is greedy, and needs no pricer. */
struct lzd_lookahead {
    uint32_t candidates;
    uint32_t byte_worth; /* for each byte covered, in the pricer's unit */
    uint32_t bonus;      /* for the longest candidate */
    lzd_price_fn *price;
    void *context;
};

struct lzd_parse_options {
    enum lzd_engine engine;
    enum lzd_cpu cpu;
    struct lzd_lookahead lookahead; /* may be changed between runs; needs the tuned trie */
    unsigned signature_cut;         /* Bits to drop from the tuned trie's signatures, for tests. */
};

/* It must not move between init and release. */
struct lzd_parser {
    struct lzd_pairs pairs; /* The owner raises pairs.size as text arrives. */
    struct lzd_allocator allocator;
    struct lzd_parse_options options;
    uint32_t expected_size;
    void *engine;
    struct lzd_buffer offsets, phrases;
};

/* Allocates nothing. */
void lzd_parser_init(struct lzd_parser *parser, const struct lzd_allocator *allocator,
                     const struct lzd_parse_options *options);
void lzd_parser_release(struct lzd_parser *parser);

/* Start a block, with no text yet. The text stays at this address until the next block. */
enum lzd_status lzd_parser_begin(struct lzd_parser *parser, const uint8_t *text,
                                 uint32_t expected_size);

/* Add `count` halves, or fewer if the text ends. After an error the block cannot go on. */
enum lzd_status lzd_parser_run(struct lzd_parser *parser, uint32_t count);

static inline uint32_t lzd_parser_covered(const struct lzd_parser *parser) {
    return parser->pairs.offset[parser->pairs.halves];
}

/* What a parser takes for a block of this size, when its text is as hard as any worth parsing. */
uint64_t lzd_parser_memory(const struct lzd_parse_options *options, uint32_t text_size);

#endif
