/* query.c - the key at a locus, the longest key that begins a pattern, and the size of a trie */
#include "trie/core/tour.h"

enum lzd_status lzd_trie_key_at(const struct lzd_trie *trie, const struct lzd_locus *locus,
                                struct lzd_key *key) {
    uint32_t found;
    *key = (struct lzd_key){0};
    if (!lzd_key_at_place(trie, locus, &found))
        return LZD_ERR_USAGE;
    if (found)
        *key = lzd_describe_key(trie, found);
    return LZD_OK;
}

/*
 * The longest key in `micro` of at most `length` letters that starts `word`, or 0. Such a key is no
 * greater than the predecessor, so it is no longer than what the two share.
 */
static uint32_t longest_key_in(const struct lzd_trie *trie, uint32_t micro, uint64_t word,
                               uint32_t length) {
    for (;;) {
        struct lzd_gap gap = lzd_seek_prefix(trie, micro, word, length);
        const struct lzd_entry *entry =
            lzd_entry_at(&gap, lzd_word_prefix(word, length, trie->shift), length);
        if (entry && lzd_kind_of(trie, entry) == LZD_TO_KEY)
            return entry->target;
        const struct lzd_entry *previous = lzd_predecessor(&trie->store, gap);
        if (!previous)
            return 0;
        length = lzd_common_depth(previous, word, length, trie->shift);
    }
}

bool lzd_trie_longest_key(const struct lzd_trie *trie, const struct lzd_letters *pattern,
                          struct lzd_key *key) {
    struct lzd_string string = lzd_string_of(pattern, 0, trie->shift);
    struct lzd_trie_place place;
    lzd_trie_leap(trie, string, &place);
    uint32_t found = lzd_is_key(trie, &place, place.depth) ? place.target : 0;
    for (uint32_t micro = place.micro; micro && !found; micro = lzd_parent_of(trie, micro)) {
        uint32_t depth = lzd_micro_at(trie, micro)->depth;
        found = longest_key_in(trie, micro, lzd_word_at(string, depth, trie->shift),
                               LZD_MIN(place.depth - depth, trie->store.height - 1));
    }
    *key = found ? lzd_describe_key(trie, found) : (struct lzd_key){0};
    return key->found;
}

/* The nodes below the root of a micro trie, down to its keys but not to other micro tries. */
static size_t count_nodes(const struct lzd_trie *trie, uint32_t micro) {
    struct lzd_gap gap = lzd_micro_front(&trie->store, lzd_micro_at(trie, micro));
    uint64_t path = 1; /* a bit for each depth with a node on the way to the latest entry */
    size_t nodes = 0;
    for (const struct lzd_entry *previous = NULL, *entry;
         (entry = lzd_step_forward(&trie->store, &gap)); previous = entry) {
        uint32_t length = lzd_entry_length(entry);
        uint64_t fork = (uint64_t)1 << lzd_common_depth(previous, entry->word, length, trie->shift);
        nodes += !(path & fork);
        nodes += lzd_kind_of(trie, entry) != LZD_TO_MICRO && length;
        path = (path & (fork - 1)) | fork;
        if (length < trie->store.height)
            path |= (uint64_t)1 << length;
    }
    return nodes;
}

void lzd_trie_measure(const struct lzd_trie *trie, struct lzd_trie_stats *stats) {
    *stats = (struct lzd_trie_stats){
        .keys = trie->keys, .nodes = count_nodes(trie, trie->root), .bytes = lzd_trie_bytes(trie)};
    struct lzd_tour tour = lzd_tour_of_all(trie);
    for (const struct lzd_entry *entry; (entry = lzd_tour_entry(trie, &tour));) {
        if (lzd_kind_of(trie, entry) == LZD_TO_MICRO) {
            stats->boundary_nodes++;
            stats->nodes += 1 + count_nodes(trie, entry->target);
        }
    }
}
