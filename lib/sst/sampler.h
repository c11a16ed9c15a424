/*
 * sampler.h - which positions of a growing text are sampled
 *
 * Each sampling cuts the text into words, and what a word is depends only on the text from its
 * start. So two sampled suffixes that agree for long enough are cut alike, which is all that suffix
 * links need.
 */
#ifndef LZD_SST_SAMPLER_H
#define LZD_SST_SAMPLER_H

#include "trie/core/place.h"

#include <lzd/sst.h>

struct lzd_sampler {
    enum lzd_sampling sampling;
    unsigned shift;
    uint32_t every;
    bool is_delimiter[UINT8_MAX + 1];
    struct lzd_trie *code;
    uint32_t lookahead; /* no fewer letters than it has taken to see that one is stray; or 1 */

    uint32_t length;          /* of the text so far */
    uint32_t last;            /* the start of the unfinished word; it may be the end of the text */
    uint32_t words;           /* before that one */
    struct lzd_buffer starts; /* a bit for each position, unless the sampling is even */
    uint32_t pending_micro;   /* In the code, the unfinished word has come to this micro trie */
    uint32_t pending_depth;   /* and this depth, unless that is 0. */
    uint64_t steps;           /* of searches in the code */
};

static inline struct lzd_trie_options lzd_options_for_trie(const struct lzd_sst_options *options) {
    return (struct lzd_trie_options){.letter_bits = options->letter_bits,
                                     .variant = options->variant,
                                     .dictionary = options->dictionary,
                                     .allocator = options->allocator};
}

/* On a zeroed struct. What that sampling needs is still to be set. */
void lzd_sampler_start(struct lzd_sampler *sampler, enum lzd_sampling sampling, unsigned shift);

/* Whether one word of a code begins another. If so, *clash has their values. */
bool lzd_find_clash(const struct lzd_trie *code, struct lzd_code_clash *clash);

/* On a zeroed struct, which must be released whatever the result. */
enum lzd_status lzd_sampler_init(struct lzd_sampler *sampler, const struct lzd_sst_options *options,
                                 unsigned shift, struct lzd_code_clash *clash);
void lzd_sampler_release(struct lzd_sampler *sampler, const struct lzd_allocator *allocator);
size_t lzd_sampler_bytes(const struct lzd_sampler *sampler);

/* Make room for a text of this length. */
bool lzd_sampler_reserve(struct lzd_sampler *sampler, const struct lzd_allocator *allocator,
                         uint32_t length);

/* Cut what has been added to `text` since the last call. */
void lzd_sampler_scan(struct lzd_sampler *sampler, struct lzd_string text, bool finished);

/* The first sampled position that is not before `from`, or else the length of the text. */
uint32_t lzd_sampler_next(const struct lzd_sampler *sampler, uint32_t from);

LZD_INLINE uint32_t lzd_sampler_count(const struct lzd_sampler *sampler) {
    return sampler->words + (sampler->last < sampler->length);
}

/* For a position in the text. */
LZD_INLINE bool lzd_sampler_has(const struct lzd_sampler *sampler, uint32_t position) {
    return lzd_sampler_next(sampler, position) == position;
}

/* How many letters decide that the word at `position` has the length that it has. */
uint32_t lzd_sampler_horizon(struct lzd_sampler *sampler, struct lzd_string text, uint32_t position,
                             uint32_t word_length);

#endif
