/* blocks.h - made-up pairs, and decoder windows for them */
#ifndef TESTS_MODEL_BLOCKS_H
#define TESTS_MODEL_BLOCKS_H

#include "coding/window.h"
#include "support/texts.h"

/*
 * Valid pairs of up to `size` bytes that no parser would make: bytes of `alphabet` values, factors
 * old and new, repeats of earlier runs of halves, and so many duplicates.
 */
struct lzd_pairs random_pairs(uint32_t size, uint32_t alphabet, struct random *random);
void free_pairs(struct lzd_pairs *pairs);

/* An empty window with just the room that `size` bytes may use. */
struct lzd_window new_window(uint32_t size);
void free_window(struct lzd_window *window);

#endif
