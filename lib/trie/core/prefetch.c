/*
 * prefetch.c - going down several paths at once, so that their cache misses overlap
 *
 * One search is a chain of misses, each waiting for the one before. A descent here follows the same
 * chain, but only asks for the next block and then lets the others move. It does not compare edges,
 * and gives up after a fixed number of moves: a wrong guess wastes a fetch and nothing else.
 */
#include "trie/core/place.h"

enum { MOST_MOVES = 14, FETCHED_ENTRIES = 3 /* surely, with the head of their micro trie */ };

enum move { READ_MICRO, READ_TABLE, READ_RUN, FINISHED };

struct descent {
    const struct lzd_string *string;
    const struct lzd_micro *micro;
    uint64_t word;
    uint32_t depth; /* at which the edge to `micro` leaves its parent */
    enum move next;
    /* The last large micro trie whose bucket the insertion may change, and the word there. */
    const struct lzd_micro *large;
    uint64_t large_word;
};

LZD_INLINE void fetch_edge(const struct lzd_trie *trie, uint32_t witness, uint32_t depth) {
    struct lzd_string key = lzd_key_string(trie, witness);
    lzd_prefetch(lzd_substring(key.bytes, depth, 0, trie->shift).bytes);
}

LZD_INLINE enum move take_exit(const struct lzd_trie *trie, struct descent *descent,
                               enum lzd_kind kind, uint32_t target) {
    descent->depth = descent->micro->depth + trie->store.height;
    if (kind == LZD_TO_KEY) {
        fetch_edge(trie, target, descent->micro->depth);
        return FINISHED;
    }
    descent->micro = lzd_micro_at(trie, target);
    lzd_prefetch(descent->micro);
    lzd_prefetch((const uint8_t *)descent->micro + LZD_CACHE_LINE);
    return READ_MICRO;
}

/* The first slot with the right tag is taken on trust. */
static enum move read_table(const struct lzd_trie *trie, struct descent *descent) {
    const struct lzd_table *table = &lzd_large_of(descent->micro)->table;
    struct lzd_probe probe =
        lzd_probe_start(&trie->store, table, descent->word, trie->store.height);
    do {
        uint64_t slots = lzd_slots_with(probe.group, probe.tag);
        if (slots) {
            uint32_t slot = lzd_low_bit(slots) / 8;
            return take_exit(trie, descent, lzd_slot_kind(probe.group, slot),
                             probe.group->targets[slot]);
        }
    } while (lzd_probe_next(table, &probe));
    return FINISHED;
}

static enum move read_run(const struct lzd_trie *trie, struct descent *descent) {
    uint32_t height = trie->store.height;
    struct lzd_gap gap = lzd_micro_seek(&trie->store, descent->micro, descent->word, height);
    const struct lzd_entry *exit = lzd_entry_at(&gap, descent->word, height);
    return exit ? take_exit(trie, descent, lzd_kind_of(trie, exit), exit->target) : FINISHED;
}

static enum move read_small(const struct lzd_trie *trie, struct descent *descent) {
    const struct lzd_run *run = lzd_run_of(descent->micro);
    lzd_prefetch(lzd_boundary_at(trie, descent->micro->boundary));
    if (run->size <= FETCHED_ENTRIES)
        return read_run(trie, descent);
    for (size_t offset = lzd_run_bytes(run->size); offset > LZD_CACHE_LINE;
         offset -= LZD_CACHE_LINE)
        lzd_prefetch((const uint8_t *)run + offset);
    return READ_RUN;
}

static enum move read_micro(const struct lzd_trie *trie, struct descent *descent) {
    const struct lzd_micro *micro = descent->micro;
    uint32_t height = trie->store.height;
    if (micro->depth > descent->depth)
        fetch_edge(trie, micro->witness, descent->depth);
    if (micro->depth + height > descent->string->length)
        return FINISHED;
    uint64_t word = descent->word = lzd_word_at(*descent->string, micro->depth, trie->shift);
    if (!lzd_is_large(micro)) {
        bool may_move = lzd_run_of(micro)->size == lzd_run_of(micro)->capacity;
        if (!may_move && micro->depth == descent->depth)
            descent->large = NULL;
        return read_small(trie, descent);
    }
    descent->large = micro;
    descent->large_word = word;
    const struct lzd_table *table = &lzd_large_of(micro)->table;
    if (table->block) {
        lzd_prefetch(lzd_probe_start(&trie->store, table, word, height).group);
        return READ_TABLE;
    }
    lzd_prefetch_run(lzd_bucket_for(&trie->store, lzd_large_of(micro), word).run);
    return READ_RUN;
}

static enum move make_move(const struct lzd_trie *trie, struct descent *descent) {
    if (descent->next == READ_MICRO)
        return read_micro(trie, descent);
    return descent->next == READ_TABLE ? read_table(trie, descent) : read_run(trie, descent);
}

/* With nothing between them, the searches of the B-trees overlap. */
LZD_INLINE void fetch_buckets(const struct lzd_trie *trie, const struct descent *descents,
                              size_t count) {
    const struct lzd_run *buckets[LZD_PREFETCH_BATCH];
    size_t found = 0;
    for (const struct descent *descent = descents; descent < descents + count; descent++)
        if (descent->large)
            buckets[found++] =
                lzd_bucket_for(&trie->store, lzd_large_of(descent->large), descent->large_word).run;
    for (size_t i = 0; i < found; i++)
        lzd_prefetch_run(buckets[i]);
}

void lzd_prefetch_paths(const struct lzd_trie *trie, const struct lzd_string *strings,
                        size_t count) {
    struct descent descents[LZD_PREFETCH_BATCH], *moving[LZD_PREFETCH_BATCH];
    for (size_t i = 0; i < count; i++) {
        descents[i] =
            (struct descent){.string = &strings[i], .micro = lzd_micro_at(trie, trie->root)};
        moving[i] = &descents[i];
    }
    for (size_t round = 0, left = count; round < MOST_MOVES && left; round++) {
        size_t kept = 0;
        for (size_t i = 0; i < left; i++) {
            struct descent *descent = moving[kept] = moving[i];
            descent->next = make_move(trie, descent);
            kept += descent->next != FINISHED;
        }
        left = kept;
    }
    fetch_buckets(trie, descents, count);
}
