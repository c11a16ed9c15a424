/* engine.h - a dictionary and a way to parse with it, as parser.c drives them */
#ifndef LZD_FACTORIZE_ENGINE_H
#define LZD_FACTORIZE_ENGINE_H

#include "factorize/parser.h"

struct lzd_engine_calls {
    /* NULL if memory ran out. Both pointers stay valid for the engine's life. */
    void *(*create)(const struct lzd_allocator *allocator, const struct lzd_parse_options *options);
    void (*destroy)(void *engine);
    /* Forget all factors. The text of the next block will have about `expected_size` bytes. */
    void (*reset)(void *engine, uint32_t expected_size);
    /* Add halves until there are `goal` or the text is covered. The two arrays may have moved. */
    enum lzd_status (*run)(void *engine, struct lzd_pairs *pairs, uint32_t goal);
    /* The most memory that it takes for a text of this size. */
    uint64_t (*memory)(uint32_t text_size);
};

extern const struct lzd_engine_calls lzd_tuned_engine, lzd_general_engine;

#endif
