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
    uint32_t depth; /* An earlier suffix shares this many letters with it. */
    uint32_t micro; /* on its path, and not below that depth */
};

struct lzd_sst {
    struct lzd_trie *trie;
    struct lzd_buffer letters;
    struct lzd_string text; /* in `letters` */
    struct lzd_sampler sampler;
    bool finished;
    struct lzd_active active;
    uint32_t unlinked;   /* The suffix before the active one made this micro trie, or 0, */
    uint32_t link_depth; /* and its suffix link is at this depth of the active one. */
    uint32_t prefetched; /* The suffixes before this position have been prefetched for. */
    uint64_t steps;
};

/* Give a leaf to each sampled suffix that can have one. */
enum lzd_status lzd_sst_build(struct lzd_sst *tree);

#endif
