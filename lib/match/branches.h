/* branches.h - the index in which a parser finds short repeats of a dictionary */
#ifndef LZD_MATCH_BRANCHES_H
#define LZD_MATCH_BRANCHES_H

#include "base/bytes.h"
#include "base/compare.h"

enum {
    LZD_SHORT_ROOT = 4, /* The bytes that choose a root in a trie, */
    LZD_LONG_ROOT = 8,
    LZD_SHORT_SAMPLE = 6, /* and an entry in a sample. */
    LZD_LONG_SAMPLE = 16,
    LZD_MAX_HOPS = 12,
    LZD_MAX_BRANCH_DEPTH = 256
};

#define LZD_NO_POSITION UINT32_MAX

/* Zeroed, it is empty and must not be searched. It is constant once it is built. */
struct lzd_branches {
    struct lzd_view text;
    struct lzd_buffer entries; /* in pairs; an entry is a tag, and a position plus 1 */
    unsigned shift;            /* from a hash to its pair */
    uint32_t position_mask;
    bool is_trie;
};

/* `text` has at most 2 GiB and must outlive the index. False if memory runs out. */
bool lzd_branches_build(struct lzd_branches *index, const struct lzd_allocator *allocator,
                        struct lzd_view text);

LZD_INLINE uint32_t *lzd_branch_pair(const struct lzd_branches *index, uint64_t hash) {
    return (uint32_t *)index->entries.data + 2 * (hash >> index->shift);
}

LZD_INLINE uint32_t lzd_branch_tag(const struct lzd_branches *index, uint64_t hash) {
    return (uint32_t)(hash >> (index->shift - 32)) & ~index->position_mask;
}

/* The position stored under `hash`, which may be another's, or LZD_NO_POSITION. */
LZD_INLINE uint32_t lzd_branch_get(const struct lzd_branches *index, uint64_t hash) {
    const uint32_t *pair = lzd_branch_pair(index, hash);
    uint32_t tag = lzd_branch_tag(index, hash), first = pair[0] ^ tag, second = pair[1] ^ tag;
    uint32_t least = LZD_MIN(first - 1, second - 1);
    return least < index->position_mask ? least : LZD_NO_POSITION;
}

/* The key of the suffix that agrees with the one at `parent` for `depth` bytes, then has `byte`. */
LZD_INLINE uint64_t lzd_branch_key(uint32_t parent, uint32_t depth, uint8_t byte) {
    return lzd_hash_word((uint64_t)parent << 16 | depth << 8 | byte, LZD_WORD);
}

#endif
