#include "trie/invariants.h"

#include "trie/core/place.h"

static const char *bucket_fault(const struct lzd_store *store, const struct lzd_large *large,
                                uint32_t shelf, uint32_t slot) {
    const struct lzd_node *node = lzd_node_at(store, shelf);
    const struct lzd_run *bucket = lzd_run_at(store, node->children[slot]);
    uint64_t fence = node->fences[slot], greatest = UINT64_MAX;
    if (slot + 1 < node->size)
        greatest = node->fences[slot + 1] - 1;
    else if (node->next)
        greatest = lzd_node_at(store, node->next)->fences[0] - 1;
    REQUIRE(bucket->size <= bucket->capacity && bucket->capacity <= store->bucket_capacity);
    REQUIRE(bucket->size || !large->size);
    REQUIRE(lzd_bucket_for(store, large, fence).run == bucket);
    REQUIRE(lzd_bucket_for(store, large, greatest).run == bucket);
    REQUIRE(lzd_btree_shelf(store, &large->tree, fence) == shelf);
    REQUIRE(lzd_btree_shelf(store, &large->tree, greatest) == shelf);
    for (uint32_t i = 0; i < bucket->size; i++)
        REQUIRE(fence <= bucket->entries[i].word && bucket->entries[i].word <= greatest);
    return NULL;
}

static const char *buckets_fault(const struct lzd_store *store, const struct lzd_large *large) {
    REQUIRE(lzd_node_at(store, large->tree.first)->fences[0] == 0);
    for (uint32_t previous = 0, shelf = large->tree.first; shelf;) {
        const struct lzd_node *node = lzd_node_at(store, shelf);
        REQUIRE(node->previous == previous && node->size >= 1 && node->size <= LZD_FANOUT);
        for (uint32_t slot = 0; slot < node->size; slot++)
            PASS_ON(bucket_fault(store, large, shelf, slot));
        previous = shelf;
        shelf = node->next;
    }
    return NULL;
}

static uint32_t slots_in_use(const struct lzd_store *store, const struct lzd_table *table) {
    const struct lzd_table_group *groups = lzd_probe_start(store, table, 0, 0).groups;
    uint32_t used = 0;
    for (uint32_t group = 0; group < table->groups; group++)
        for (uint32_t slot = 0; slot < LZD_GROUP_SLOTS; slot++)
            used += groups[group].tags[slot] != 0;
    return used;
}

static const char *dictionary_fault(const struct lzd_store *store, const struct lzd_micro *micro) {
    if (lzd_is_large(micro))
        PASS_ON(buckets_fault(store, lzd_large_of(micro)));
    else
        REQUIRE(lzd_run_of(micro)->size <= lzd_run_of(micro)->capacity);
    struct lzd_gap gap = lzd_micro_front(store, micro);
    uint32_t size = 0, hashed = 0;
    for (const struct lzd_entry *previous = NULL, *entry; (entry = lzd_step_forward(store, &gap));
         previous = entry, size++) {
        REQUIRE(!previous || previous->word < entry->word ||
                (previous->word == entry->word &&
                 lzd_entry_length(previous) < lzd_entry_length(entry)));
        hashed += lzd_entry_kind(store, entry) != LZD_TO_BRANCH;
    }
    REQUIRE(size == lzd_micro_size(micro));
    if (lzd_is_large(micro) && lzd_large_of(micro)->table.block)
        REQUIRE(store->hashed && slots_in_use(store, &lzd_large_of(micro)->table) == hashed);
    return NULL;
}

/* A tally that is set is the sum of those just below it, and all of them are set. */
static const char *run_tally_fault(const struct lzd_trie *trie, const struct lzd_run *run) {
    uint32_t sum = 1;
    for (uint32_t at = 0; run->keys && at < run->size; at++) {
        enum lzd_kind kind = lzd_kind_of(trie, &run->entries[at]);
        uint32_t below = kind == LZD_TO_MICRO
                             ? lzd_run_of(lzd_micro_at(trie, run->entries[at].target))->keys
                             : 1U + (kind == LZD_TO_KEY);
        REQUIRE(below);
        sum += below - 1;
    }
    REQUIRE(!run->keys || run->keys == sum);
    return NULL;
}

static const char *node_tally_fault(const struct lzd_trie *trie, uint32_t handle, uint32_t height) {
    const struct lzd_node *node = lzd_node_at(&trie->store, handle);
    uint32_t sum = 1;
    for (uint32_t at = 0; at < node->size; at++) {
        uint32_t child = node->children[at];
        PASS_ON(height ? node_tally_fault(trie, child, height - 1)
                       : run_tally_fault(trie, lzd_run_at(&trie->store, child)));
        uint32_t below =
            height ? lzd_node_at(&trie->store, child)->keys : lzd_run_at(&trie->store, child)->keys;
        REQUIRE(below || !node->keys);
        sum += below - 1;
    }
    REQUIRE(!node->keys || node->keys == sum);
    return NULL;
}

static const char *tally_fault(const struct lzd_trie *trie, const struct lzd_micro *micro) {
    if (!lzd_is_large(micro))
        return run_tally_fault(trie, lzd_run_of(micro));
    const struct lzd_btree *tree = &lzd_large_of(micro)->tree;
    uint32_t keys = lzd_run_of(micro)->keys;
    REQUIRE(!keys || keys == lzd_node_at(&trie->store, tree->root)->keys);
    return node_tally_fault(trie, tree->root, tree->height);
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
    uint64_t witnesses; /* a bit for each of the 64 nearest micro tries, if its witness is seen */
};

/* Note which of the micro tries from `micro` up have this key for a witness. */
static uint64_t witnessed_by(const struct lzd_trie *trie, uint32_t micro, uint32_t key) {
    uint64_t levels = 0;
    for (uint64_t level = 1; level && micro != trie->root; level <<= 1) {
        levels |= lzd_micro_at(trie, micro)->witness == key ? level : 0;
        micro = lzd_parent_of(trie, micro);
    }
    return levels;
}

static const char *micro_fault(const struct lzd_trie *trie, uint32_t handle, struct census *census);

/* A key or an exit: its witness spells the micro trie's root, and then the entry. */
static const char *entry_fault(const struct lzd_trie *trie, uint32_t handle,
                               const struct lzd_entry *entry, struct census *census) {
    const struct lzd_micro *micro = lzd_micro_at(trie, handle);
    enum lzd_kind kind = lzd_kind_of(trie, entry);
    struct lzd_string string = lzd_key_string(trie, lzd_witness_of(trie, kind, entry->target));
    REQUIRE(string.length >= micro->depth);
    REQUIRE(entry->word == lzd_word_at(string, micro->depth, trie->shift));
    REQUIRE(lzd_entry_length(entry) == LZD_MIN(string.length - micro->depth, trie->store.height));
    if (micro->depth) {
        struct lzd_string root = lzd_key_prefix(trie, micro->witness, micro->depth);
        REQUIRE(lzd_string_match(root, 0, string, 0, trie->shift) == micro->depth);
    }
    if (kind == LZD_TO_KEY) {
        struct lzd_trie_place place;
        lzd_trie_follow(trie, handle, string.length, string, &place);
        REQUIRE(place.kind == LZD_TO_KEY && place.target == entry->target);
        census->keys++;
        census->witnesses |= witnessed_by(trie, handle, entry->target);
        return NULL;
    }
    const struct lzd_micro *child = lzd_micro_at(trie, entry->target);
    REQUIRE(lzd_parent_of(trie, entry->target) == handle);
    REQUIRE(child->depth > micro->depth && child->word == entry->word);
    struct census below = {0};
    PASS_ON(micro_fault(trie, entry->target, &below));
    census->keys += below.keys;
    census->witnesses |= below.witnesses >> 1 | (uint64_t)1 << (LZD_WORD_BITS - 1);
    return NULL;
}

/* With marks, two neighbours that part have an entry for the branching. */
static const char *fork_fault(const struct lzd_trie *trie, uint32_t micro,
                              const struct lzd_entry *previous, const struct lzd_entry *entry,
                              size_t *forks) {
    uint32_t length = lzd_common_depth(previous, entry->word, lzd_entry_length(entry), trie->shift);
    struct lzd_gap gap = lzd_seek_prefix(trie, micro, entry->word, length);
    const struct lzd_entry *fork =
        lzd_entry_at(&gap, lzd_word_prefix(entry->word, length, trie->shift), length);
    REQUIRE(fork);
    REQUIRE(lzd_kind_of(trie, previous) != LZD_TO_BRANCH || length == lzd_entry_length(previous));
    *forks += lzd_kind_of(trie, fork) == LZD_TO_BRANCH && length < lzd_entry_length(previous);
    return NULL;
}

static const char *micro_fault(const struct lzd_trie *trie, uint32_t handle,
                               struct census *census) {
    const struct lzd_micro *micro = lzd_micro_at(trie, handle);
    REQUIRE(micro->depth % trie->store.height == 0);
    REQUIRE(lzd_boundary_of(trie, handle)->micro == handle);
    PASS_ON(dictionary_fault(&trie->store, micro));
    PASS_ON(tally_fault(trie, micro));
    struct lzd_gap gap = lzd_micro_front(&trie->store, micro);
    size_t branchings = 0, forks = 0;
    for (const struct lzd_entry *previous = NULL, *entry;
         (entry = lzd_step_forward(&trie->store, &gap)); previous = entry) {
        if (lzd_kind_of(trie, entry) == LZD_TO_BRANCH)
            branchings++;
        else
            PASS_ON(entry_fault(trie, handle, entry, census));
        if (trie->marks && previous)
            PASS_ON(fork_fault(trie, handle, previous, entry, &forks));
    }
    REQUIRE(branchings <= forks);
    REQUIRE(!micro->depth || lzd_micro_size(micro) - branchings >= 2);
    REQUIRE(!micro->depth || census->witnesses & 1);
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
