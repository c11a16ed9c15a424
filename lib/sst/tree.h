/* tree.h - a sparse suffix tree: a text, its sampled positions, and a trie of their suffixes */
#ifndef LZD_SST_TREE_H
#define LZD_SST_TREE_H

#include "sst/sampler.h"
#include "trie/core/place.h"

/*
 * The suffix that construction has come to. All before it have leaves. If it has none, it and the
 * sampled positions after it are the tail.
 */
struct lzd_active {
    uint32_t position;
    bool has_leaf;
    uint32_t depth;    /* An earlier suffix shares this many letters with it. */
    uint32_t boundary; /* on its path, and not below that depth */
};

/* From the start of the tail up to `checked`, the text repeats itself `shift` letters on. */
struct lzd_period {
    uint32_t shift; /* or 0 if no sampled position is left to try */
    uint32_t checked;
    uint32_t tail; /* for which the smaller shifts were tried */
    uint64_t steps;
};

struct lzd_sst {
    struct lzd_trie *trie;
    struct lzd_buffer letters;
    struct lzd_string text; /* in `letters` */
    struct lzd_sampler sampler;
    bool finished;
    struct lzd_active active;
    struct lzd_period period;
    uint32_t unlinked;   /* The suffix before the active one made this boundary node, or 0, */
    uint32_t link_depth; /* and its suffix link is at this depth of the active one. */
    uint32_t prefetched; /* The suffixes before this position have been prefetched for. */
    uint64_t steps;
};

/* A tree with no text, whose sampler is still zeroed. */
enum lzd_status lzd_sst_make(const struct lzd_trie_options *options, struct lzd_sst **tree);

/* Give a tree with no text room for exactly this many letters. */
bool lzd_sst_reserve(struct lzd_sst *tree, uint32_t length);

/* Give a leaf to each sampled suffix that can have one. */
enum lzd_status lzd_sst_build(struct lzd_sst *tree);

/* Bring the period up to date, after a change to the text or the tail. */
void lzd_sst_seek_period(struct lzd_sst *tree);

/* What lzd_sst_count does. It adds the words, leaves and tallies that it reads to *steps. */
size_t lzd_sst_count_steps(const struct lzd_sst *tree, const struct lzd_letters *pattern,
                           uint64_t *steps);

#endif
