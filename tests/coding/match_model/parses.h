/* parses.h - random literals and matches, made a chunk at a time together with their text */
#ifndef TESTS_CODING_FREE_MODEL_PARSES_H
#define TESTS_CODING_FREE_MODEL_PARSES_H

#include "match/matches.h"
#include "support/texts.h"

struct parse {
    struct lzd_matches matches; /* of the latest chunk */
    struct bytes text, before;
    struct lzd_history history; /* `before`, in pieces */
    uint32_t *starts, slots;
    uint32_t alphabet, longest_run, far;
    struct random random;
};

/* Nothing is parsed yet. The text will have `size` bytes. */
struct parse new_parse(uint32_t size, int seed);
void free_parse(struct parse *parse);

/* Make the next chunk, of at most `size` bytes, with sources of every kind. */
void next_chunk(struct parse *parse, uint32_t size);

#endif
