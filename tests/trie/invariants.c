#include "trie/invariants.h"

static const char *buckets_fault(const struct lzd_store *store,
                                 const struct lzd_dictionary *dictionary) {
    const struct lzd_index *index = &dictionary->index;
    REQUIRE(lzd_bucket_at(store, index->first)->fence == 0);
    REQUIRE(dictionary->table.size == (store->hashed ? dictionary->size : 0));
    for (uint32_t previous = 0, handle = index->first; handle;) {
        const struct lzd_bucket *bucket = lzd_bucket_at(store, handle);
        uint64_t greatest =
            bucket->next ? lzd_bucket_at(store, bucket->next)->fence - 1 : UINT64_MAX;
        REQUIRE(bucket->previous == previous);
        REQUIRE(bucket->size <= store->bucket_capacity && (bucket->size || !dictionary->size));
        REQUIRE(store->index->find(store, index, bucket->fence) == handle);
        REQUIRE(store->index->find(store, index, greatest) == handle);
        for (uint32_t i = 0; i < bucket->size; i++)
            REQUIRE(bucket->fence <= bucket->entries[i].word &&
                    bucket->entries[i].word <= greatest);
        previous = handle;
        handle = bucket->next;
    }
    return NULL;
}

const char *dictionary_fault(const struct lzd_store *store, struct lzd_dictionary *dictionary) {
    if (dictionary->capacity == LZD_IN_BUCKETS)
        PASS_ON(buckets_fault(store, dictionary));
    else
        REQUIRE(dictionary->size <= dictionary->capacity);
    struct lzd_gap gap = lzd_dictionary_seek(store, dictionary, 0, 0, 0), unused;
    uint32_t size = 0;
    for (const struct lzd_entry *previous = NULL, *entry; (entry = lzd_cursor_next(store, &gap));
         previous = entry, size++) {
        REQUIRE(!previous || previous->word < entry->word ||
                (previous->word == entry->word && previous->length < entry->length));
        const struct lzd_entry *found =
            lzd_dictionary_find(store, dictionary, entry->word, entry->length, &unused);
        REQUIRE(found && found->target == entry->target && found->kind == entry->kind);
    }
    REQUIRE(size == dictionary->size);
    return NULL;
}

static const char *member_fault(const struct lzd_nma *nma, uint32_t number, uint32_t slot) {
    const struct lzd_nma_set *set = lzd_nma_set(nma, number);
    uint32_t path = set->ancestors[slot];
    REQUIRE(path && lzd_top_bit(path) < set->size);
    uint32_t node = set->nodes[lzd_top_bit(path)];
    uint32_t hanging = *lzd_nma_field(nma, LZD_NMA_HANGING, node);
    REQUIRE(*lzd_nma_field(nma, LZD_NMA_PLACE, node) == number * LZD_NMA_SET_SIZE + slot);
    REQUIRE((set->anchors >> slot & 1) == (hanging != 0));
    REQUIRE((set->open >> slot & 1) == (hanging && !(path & set->marked)));
    return NULL;
}

const char *nma_fault(const struct lzd_nma *nma) {
    const uint32_t *answers = nma->answers.data;
    uint32_t nodes = 0;
    for (uint32_t number = 0; number < nma->set_count; number++) {
        const struct lzd_nma_set *set = lzd_nma_set(nma, number);
        REQUIRE(set->size <= LZD_NMA_SET_SIZE);
        REQUIRE(nma->set_count == 1 || 3 * set->size >= LZD_NMA_SET_SIZE);
        REQUIRE(number == 0 || answers[set->group] == lzd_nma_nearest(nma, set->parent, true));
        for (uint32_t slot = 0; slot < set->size; slot++)
            PASS_ON(member_fault(nma, number, slot));
        nodes += set->size;
    }
    REQUIRE(nodes == nma->node_count && nma->group_count <= nma->set_count);
    return NULL;
}

/* What is found below one micro trie. */
struct census {
    size_t keys;
    uint64_t
        witnesses; /* a bit for each of the 64 nearest micro tries above, if its witness is seen */
};

/* Note which of the micro tries from `micro` up have this key for a witness. */
static uint64_t witnessed_by(const struct lzd_trie *trie, uint32_t micro, uint32_t key) {
    uint64_t levels = 0;
    for (uint64_t level = 1; level && micro != trie->root; level <<= 1) {
        levels |= lzd_micro_at(trie, micro)->witness == key ? level : 0;
        micro = lzd_micro_at(trie, micro)->parent;
    }
    return levels;
}

static const char *micro_fault(const struct lzd_trie *trie, uint32_t handle, struct census *census);

/* A key or an exit: its witness spells the micro trie's root, and then the entry. */
static const char *entry_fault(const struct lzd_trie *trie, uint32_t handle,
                               const struct lzd_entry *entry, struct census *census) {
    const struct lzd_micro *micro = lzd_micro_at(trie, handle);
    struct lzd_string string = lzd_key_string(trie, lzd_witness_of(trie, entry));
    REQUIRE(string.length >= micro->depth);
    struct lzd_entry expected = lzd_entry_for(trie, string, micro->depth, LZD_TO_KEY, 0);
    REQUIRE(entry->word == expected.word && entry->length == expected.length);
    if (micro->parent) {
        struct lzd_string root = lzd_key_prefix(trie, micro->witness, micro->depth);
        REQUIRE(lzd_string_match(root, 0, string, 0, trie->shift) == micro->depth);
    }
    if (entry->kind == LZD_TO_KEY) {
        REQUIRE(!trie->marks || entry->length == lzd_word_letters(trie->shift) ||
                entry->marked == lzd_record_at(trie, entry->target)->marked);
        census->keys++;
        census->witnesses |= witnessed_by(trie, handle, entry->target);
        return NULL;
    }
    const struct lzd_micro *child = lzd_micro_at(trie, entry->target);
    REQUIRE(entry->kind == LZD_TO_MICRO && entry->length == lzd_word_letters(trie->shift));
    REQUIRE(child->parent == handle && child->depth > micro->depth);
    REQUIRE(child->keys || !micro->keys);
    struct census below = {0};
    PASS_ON(micro_fault(trie, entry->target, &below));
    census->keys += below.keys;
    census->witnesses |= below.witnesses >> 1 | (uint64_t)1 << (LZD_WORD_BITS - 1);
    return NULL;
}

/* With marks, two neighbours that part have an entry for the branching. */
static const char *fork_fault(const struct lzd_trie *trie, struct lzd_micro *micro,
                              const struct lzd_entry *previous, const struct lzd_entry *entry,
                              size_t *forks) {
    uint32_t length = lzd_common_depth(previous, entry->word, entry->length, trie->shift);
    struct lzd_gap unused;
    const struct lzd_entry *fork =
        lzd_dictionary_find(&trie->store, &micro->dictionary,
                            lzd_word_prefix(entry->word, length, trie->shift), length, &unused);
    REQUIRE(fork);
    REQUIRE(previous->kind != LZD_TO_BRANCH || length == previous->length);
    *forks += fork->kind == LZD_TO_BRANCH && length < previous->length;
    return NULL;
}

static const char *micro_fault(const struct lzd_trie *trie, uint32_t handle,
                               struct census *census) {
    struct lzd_micro *micro = lzd_micro_at(trie, handle);
    REQUIRE(micro->depth % lzd_word_letters(trie->shift) == 0);
    PASS_ON(dictionary_fault(&trie->store, &micro->dictionary));
    struct lzd_gap gap = lzd_seek_prefix(trie, handle, 0, 0, 0);
    size_t branchings = 0, forks = 0;
    for (const struct lzd_entry *previous = NULL, *entry;
         (entry = lzd_cursor_next(&trie->store, &gap)); previous = entry) {
        if (entry->kind == LZD_TO_BRANCH)
            branchings++;
        else
            PASS_ON(entry_fault(trie, handle, entry, census));
        if (trie->marks && previous)
            PASS_ON(fork_fault(trie, micro, previous, entry, &forks));
    }
    REQUIRE(branchings <= forks);
    REQUIRE(!micro->keys || micro->keys == census->keys);
    REQUIRE(!micro->parent || micro->dictionary.size - branchings >= 2);
    REQUIRE(!micro->parent || census->witnesses & 1);
    return NULL;
}

const char *trie_fault(const struct lzd_trie *trie) {
    struct census census = {0};
    PASS_ON(micro_fault(trie, trie->root, &census));
    PASS_ON(nma_fault(&trie->nma));
    struct lzd_trie_stats stats;
    lzd_trie_measure(trie, &stats);
    size_t k = census.keys;
    REQUIRE(stats.keys == k);
    REQUIRE(k ? stats.nodes <= 6 * k - 5 : stats.nodes == 0); /* the paper's bound */
    REQUIRE(!k || (stats.nodes <= 3 * k - 2 && stats.boundary_nodes < k));
    return NULL;
}
