/*
 * xfast.c - Willard's x-fast trie over the fences of the shelves
 *
 * A hash table holds every proper prefix of every fence but the first shelf's, and each whole
 * fence. A binary search over the 65 lengths finds the longest prefix of a word that is there. That
 * prefix lacks the child that the word would take, so it has only the other, and names the fence
 * below it that is nearest to the gap:
 *
 *     only child 0: the greatest fence below          only child 1: the least fence below
 *
 * What a prefix with two children names is never read. A search takes O(log 64) expected probes. An
 * update takes 64, which the hundreds of entries that filled the shelf pay for.
 *
 * The table is probed linearly, with a hash that is seeded anew for each trie. Removal shifts later
 * prefixes back and leaves no tombstone. It is never more than half full: O(1) expected time,
 * amortised over growth.
 */
#include "trie/dictionary/table.h"
#include "trie/letters.h"

enum { BIT_SHIFT = 0, SMALLEST_CAPACITY = 256, LARGEST_CAPACITY = 1 << 26 };

/* ---- The hash table ---- */

struct prefix {
    lzd_loose_word word; /* zero after its first `bits` */
    uint32_t bits;
    uint32_t shelf; /* 0 in a free slot */
};

void lzd_prefixes_release(struct lzd_store *store, struct lzd_prefixes *table) {
    if (table->slots)
        lzd_arena_give(&store->arena, table->slots, table->capacity * sizeof(struct prefix));
    *table = (struct lzd_prefixes){0};
}

static uint32_t home_of(const struct lzd_store *store, const struct lzd_prefixes *table,
                        uint64_t word, uint32_t bits) {
    return (uint32_t)(lzd_hash_of(store, word, bits) >> 32) & (table->capacity - 1);
}

static uint32_t next_slot(const struct lzd_prefixes *table, uint32_t slot) {
    return (slot + 1) & (table->capacity - 1);
}

/* NULL if it is not there. */
static struct prefix *find(const struct lzd_store *store, const struct lzd_prefixes *table,
                           uint64_t word, uint32_t bits) {
    struct prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t slot = home_of(store, table, word, bits);
    for (; slots[slot].shelf; slot = next_slot(table, slot))
        if (slots[slot].word == word && slots[slot].bits == bits)
            return &slots[slot];
    return NULL;
}

/* The prefix must be new, and its room reserved. */
static void add(const struct lzd_store *store, struct lzd_prefixes *table, struct prefix prefix) {
    struct prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t slot = home_of(store, table, prefix.word, prefix.bits);
    while (slots[slot].shelf)
        slot = next_slot(table, slot);
    slots[slot] = prefix;
    table->size++;
}

static bool reserve(struct lzd_store *store, struct lzd_prefixes *table, uint32_t more) {
    if (table->size + more <= table->capacity / 2)
        return true;
    if (table->capacity == LARGEST_CAPACITY) {
        store->arena.failure = LZD_ERR_TOO_LARGE;
        return false;
    }
    struct lzd_prefixes grown = {.capacity = LZD_MAX(2 * table->capacity, SMALLEST_CAPACITY)};
    size_t bytes = grown.capacity * sizeof(struct prefix);
    grown.slots = lzd_arena_take(&store->arena, bytes, LZD_FOR_STRUCTURE);
    if (!grown.slots)
        return false;
    memset(lzd_arena_at(&store->arena, grown.slots), 0, bytes);
    const struct prefix *old = lzd_arena_at(&store->arena, table->slots);
    for (uint32_t slot = 0; slot < table->capacity; slot++)
        if (old[slot].shelf)
            add(store, &grown, old[slot]);
    lzd_prefixes_release(store, table);
    *table = grown;
    return true;
}

static void take_out(const struct lzd_store *store, struct lzd_prefixes *table,
                     struct prefix *prefix) {
    struct prefix *slots = lzd_arena_at(&store->arena, table->slots);
    uint32_t hole = (uint32_t)(prefix - slots), mask = table->capacity - 1;
    for (uint32_t slot = next_slot(table, hole); slots[slot].shelf; slot = next_slot(table, slot)) {
        uint32_t home = home_of(store, table, slots[slot].word, slots[slot].bits);
        if (((slot - home) & mask) >= ((slot - hole) & mask)) {
            slots[hole] = slots[slot];
            hole = slot;
        }
    }
    slots[hole].shelf = 0;
    table->size--;
}

/* ---- The trie ---- */

static struct prefix *prefix_of(const struct lzd_store *store, const struct lzd_btree *tree,
                                uint64_t word, uint32_t bits) {
    return find(store, &tree->prefixes, lzd_word_prefix(word, bits, BIT_SHIFT), bits);
}

static bool bit_after(uint64_t word, uint32_t bits) {
    return word >> (LZD_WORD_BITS - 1 - bits) & 1;
}

uint32_t lzd_xfast_shelf(const struct lzd_store *store, const struct lzd_btree *tree,
                         uint64_t word) {
    if (!tree->prefixes.size)
        return tree->first;
    const struct prefix *longest = prefix_of(store, tree, word, 0);
    for (uint32_t present = 0, absent = LZD_WORD_BITS + 1; absent - present > 1;) {
        uint32_t middle = (present + absent) / 2;
        const struct prefix *prefix = prefix_of(store, tree, word, middle);
        if (prefix) {
            longest = prefix;
            present = middle;
        } else {
            absent = middle;
        }
    }
    const struct lzd_node *nearest = lzd_node_at(store, longest->shelf);
    return nearest->fences[0] <= word ? longest->shelf : nearest->previous;
}

bool lzd_xfast_reserve(struct lzd_store *store, struct lzd_btree *tree) {
    return reserve(store, &tree->prefixes, LZD_WORD_BITS + 1);
}

void lzd_xfast_add(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf) {
    const struct lzd_node *added = lzd_node_at(store, shelf);
    uint64_t fence = added->fences[0];
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct prefix *prefix = prefix_of(store, tree, fence, bits);
        if (!prefix)
            add(store, &tree->prefixes,
                (struct prefix){lzd_word_prefix(fence, bits, BIT_SHIFT), bits, shelf});
        else if (prefix->shelf == (bit_after(fence, bits) ? added->next : added->previous))
            prefix->shelf = shelf;
    }
}

/* How many prefixes of `fence`, the empty one included, are also those of the neighbour's. */
static uint32_t shared_prefixes(const struct lzd_store *store, const struct lzd_btree *tree,
                                uint64_t fence, uint32_t neighbour) {
    if (!neighbour || neighbour == tree->first)
        return 0;
    return lzd_word_match(fence, lzd_node_at(store, neighbour)->fences[0], BIT_SHIFT) + 1;
}

void lzd_xfast_remove(struct lzd_store *store, struct lzd_btree *tree, uint32_t shelf) {
    const struct lzd_node *gone = lzd_node_at(store, shelf);
    uint64_t fence = gone->fences[0];
    uint32_t with_previous = shared_prefixes(store, tree, fence, gone->previous);
    uint32_t with_next = shared_prefixes(store, tree, fence, gone->next);
    uint32_t kept = LZD_MAX(with_previous, with_next);
    for (uint32_t bits = 0; bits <= LZD_WORD_BITS; bits++) {
        struct prefix *prefix = prefix_of(store, tree, fence, bits);
        if (bits >= kept)
            take_out(store, &tree->prefixes, prefix);
        else if (bits + 1 == kept) /* This prefix has just lost one of two children. */
            prefix->shelf = with_previous > with_next ? gone->previous : gone->next;
        else if (prefix->shelf == shelf)
            prefix->shelf = bit_after(fence, bits) ? gone->next : gone->previous;
    }
    if (!tree->prefixes.size)
        lzd_prefixes_release(store, &tree->prefixes);
}
