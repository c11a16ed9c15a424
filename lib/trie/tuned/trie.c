/* trie.c - the tuned trie's search and insert at any depth, its check of claims, and its memory */
#include "trie/tuned/trie.h"

#include "base/seed.h"

enum {
    PLANNED_LOAD = 11, /* entries a bucket, on average */
    MAX_LOAD = 14,
    /* Of the Bloom filter, for each node. Bits spare wrong guesses, and are cheap while in the
       cache. */
    MOST_BITS = 32,
    FEWEST_BITS = 18,
    CACHED_BITS = 8 * (256 << 10)
};

/* ---- Searching and inserting ---- */

/* Follow `text` along edges from `level`, to `last` at most, and return the level reached. */
static uint32_t descend_edges(const struct lzd_tuned *trie, const uint8_t *text, uint32_t level,
                              uint32_t last) {
    while (level >= LZD_TOP_LEVELS && level < last) {
        uint64_t hash = lzd_boundary_hash(trie->bloom, text, trie->path, level);
        if (!lzd_bloom_passes(trie->bloom, hash))
            break;
        uint32_t place =
            lzd_table_find(trie->table, lzd_node_key(&trie->hashing, hash), trie->compare);
        if (place == LZD_ABSENT)
            break;
        const uint32_t *witness = trie->offset + 2 * (size_t)trie->table.factor_at[place];
        uint32_t edge_end = LZD_MIN(lzd_level_of(witness[2] - witness[0]), last), at;
        do {
            at = witness[0] + ++level * LZD_WORD;
            trie->path[level] = lzd_node_key(&trie->hashing, at);
        } while (level < edge_end &&
                 lzd_load64(text + (size_t)level * LZD_WORD) == lzd_load64(trie->text + at));
    }
    return level;
}

uint32_t lzd_tuned_claim(struct lzd_tuned *trie, struct lzd_claim query, uint32_t wanted) {
    const uint8_t *text = trie->text + query.start;
    uint32_t last = lzd_level_of(query.length), found = 0;
    uint32_t level =
        descend_edges(trie, text, lzd_descend_top(trie->bloom, text, trie->path, last), last);
    do {
        uint32_t marks = lzd_marks_at(trie->bloom, text, query.length, trie->path, level);
        while (marks && found < wanted) {
            uint32_t length = level * LZD_WORD + lzd_take_nearest(&marks);
            uint64_t key =
                lzd_node_key(&trie->hashing, lzd_mark_hash(trie->bloom, text, trie->path, length));
            lzd_table_prefetch_factors(trie->table, key);
            uint32_t place = lzd_table_find(trie->table, key, trie->compare);
            if (place != LZD_ABSENT)
                trie->claims[trie->claim_count + found++] =
                    (struct lzd_claim){query.start, length, place, query.label};
        }
    } while (found < wanted && level-- > 0);
    trie->claim_count += found;
    return found;
}

uint32_t lzd_tuned_bound(struct lzd_tuned *trie, struct lzd_claim query, uint32_t wanted) {
    const uint8_t *text = trie->text + query.start;
    uint32_t level = lzd_descend_top(trie->bloom, text, trie->path, lzd_level_of(query.length)),
             marks;
    if (level == LZD_TOP_LEVELS)
        return query.length;
    while ((marks = lzd_marks_at(trie->bloom, text, query.length, trie->path, level)) == 0)
        if (level-- == 0)
            return 1;
    uint32_t longest = level * LZD_WORD + lzd_top_bit(marks);
    for (; marks && wanted > 0; wanted--) {
        uint32_t length = level * LZD_WORD + lzd_take_nearest(&marks);
        lzd_table_prefetch_bucket(
            trie->table,
            lzd_node_key(&trie->hashing, lzd_mark_hash(trie->bloom, text, trie->path, length)));
    }
    return longest;
}

static void add_node(struct lzd_tuned *trie, uint64_t hash, uint32_t factor) {
    lzd_table_store(trie->table, lzd_node_key(&trie->hashing, hash), factor, trie->compare);
    trie->load.entries++;
    trie->load.nodes++;
}

/*
 * A mark needs no look-up. An edge does: behind an older entry with its signature, no query would
 * find it, and no check would notice.
 */
void lzd_tuned_insert(struct lzd_tuned *trie, uint32_t factor) {
    const uint32_t *offset = trie->offset + 2 * (size_t)factor;
    const uint8_t *text = trie->text + offset[0];
    uint32_t length = offset[2] - offset[0], last = lzd_level_of(length);
    uint32_t level = lzd_descend_top(trie->bloom, text, trie->path, last);
    for (; level < LZD_MIN(last, LZD_TOP_LEVELS); level++, trie->load.nodes++) {
        uint64_t hash = lzd_boundary_hash(trie->bloom, text, trie->path, level);
        lzd_bloom_admit(trie->bloom, hash);
        trie->path[level + 1] = lzd_node_key(&trie->hashing, hash);
    }
    for (level = LZD_TOP_LEVELS; level < last; level = descend_edges(trie, text, level, last)) {
        uint64_t hash = lzd_boundary_hash(trie->bloom, text, trie->path, level);
        lzd_bloom_admit(trie->bloom, hash);
        if (lzd_table_find(trie->table, lzd_node_key(&trie->hashing, hash), trie->compare) ==
            LZD_ABSENT)
            add_node(trie, hash, factor);
    }
    uint64_t hash = lzd_mark_hash(trie->bloom, text, trie->path, length);
    lzd_bloom_admit(trie->bloom, hash);
    add_node(trie, hash, factor);
}

/* ---- Checking ---- */

/* Up to 16 bytes without a branch: the first word and the last, which may overlap. */
static bool same_text(const uint8_t *a, const uint8_t *b, uint32_t length) {
    uint32_t head = LZD_MIN(length, LZD_WORD), last = length - head;
    uint64_t difference =
        (lzd_load64(a) ^ lzd_load64(b)) | (lzd_load64(a + last) ^ lzd_load64(b + last));
    for (uint32_t at = LZD_WORD; at < last; at += LZD_WORD)
        difference |= lzd_load64(a + at) ^ lzd_load64(b + at);
    return difference << (64 - 8 * head) == 0;
}

/* In three passes, so that the cache misses overlap. */
uint32_t lzd_tuned_check(struct lzd_tuned *trie) {
    struct lzd_claim *claim = trie->claims;
    const uint32_t *offset = trie->offset;
    uint32_t count = trie->claim_count;
    for (uint32_t i = 0; i < count; i++) {
        claim[i].place = trie->table.factor_at[claim[i].place];
        lzd_prefetch(&offset[2 * (size_t)claim[i].place]);
    }
    for (uint32_t i = 0; i < count; i++)
        lzd_prefetch(trie->text + offset[2 * (size_t)claim[i].place]);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *factor = &offset[2 * (size_t)claim[i].place];
        if (factor[2] - factor[0] != claim[i].length ||
            !same_text(trie->text + factor[0], trie->text + claim[i].start, claim[i].length))
            return i;
    }
    return count;
}

/* ---- Memory ---- */

void lzd_tuned_init(struct lzd_tuned *trie, enum lzd_cpu cpu) {
    *trie = (struct lzd_tuned){.bloom.hashing = &trie->hashing,
                               .table.signature_mask = UINT32_MAX,
                               .compare = lzd_lanes_for(cpu),
                               .seed_state = lzd_seed_draw()};
    lzd_hashing_init(&trie->hashing);
}

void lzd_tuned_release(struct lzd_tuned *trie, const struct lzd_allocator *allocator) {
    lzd_buffer_release(allocator, &trie->table_memory);
    lzd_buffer_release(allocator, &trie->path_memory);
}

static uint32_t buckets_for(struct lzd_tuned_load load) { return load.entries / PLANNED_LOAD + 1; }

/* The nearest power of two: a shift is quicker than a product, and every half waits for it. */
static uint32_t bloom_words_for(struct lzd_tuned_load load) {
    uint64_t bits = LZD_MIN((uint64_t)load.nodes * MOST_BITS, CACHED_BITS);
    uint64_t words = LZD_MAX(bits, (uint64_t)load.nodes * FEWEST_BITS) / 32 + 2;
    return 1U << lzd_top_bit(words + words / 2);
}

static uint64_t table_bytes(struct lzd_tuned_load load) {
    return (2 * (uint64_t)buckets_for(load) * LZD_LANES + bloom_words_for(load)) * sizeof(uint32_t);
}

static size_t path_bytes(uint32_t text_size) {
    return ((size_t)text_size / LZD_WORD + 1) * sizeof(uint64_t);
}

uint64_t lzd_tuned_memory(struct lzd_tuned_load load, uint32_t text_size) {
    return table_bytes(load) + path_bytes(text_size);
}

bool lzd_tuned_reserve(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       uint32_t text_size) {
    size_t capacity = trie->path_memory.capacity;
    if (!lzd_buffer_reserve(allocator, &trie->path_memory, path_bytes(text_size),
                            2 * trie->path_memory.capacity, 0))
        return false;
    if (trie->path_memory.capacity != capacity)
        lzd_buffer_expect_sparse(allocator, &trie->path_memory);
    trie->path = trie->path_memory.data;
    trie->path[0] = LZD_ROOT_NAME;
    return true;
}

/* One allocation: factor_at, which needs no clearing, then the buckets and the Bloom filter. */
static bool clear(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                  struct lzd_tuned_load planned) {
    uint64_t bytes = table_bytes(planned);
    if (bytes > trie->table_memory.capacity)
        lzd_buffer_release(allocator, &trie->table_memory);
    if (bytes > SIZE_MAX / 2 || !lzd_buffer_reserve(allocator, &trie->table_memory, (size_t)bytes,
                                                    (size_t)(bytes + bytes / 4), 0))
        return false;
    struct lzd_tuned_table *table = &trie->table;
    size_t buckets = table->bucket_count = buckets_for(planned);
    size_t words = bloom_words_for(planned);
    trie->bloom.index_shift = 64 - lzd_top_bit(words);
    table->factor_at = trie->table_memory.data;
    table->buckets = (struct lzd_bucket *)(table->factor_at + buckets * LZD_LANES);
    trie->bloom.words = (uint32_t *)(table->buckets + buckets);
    memset(table->buckets, 0, buckets * sizeof *table->buckets + words * sizeof(uint32_t));
    trie->capacity = (struct lzd_tuned_load){
        table->bucket_count * MAX_LOAD, (uint32_t)((uint64_t)words * 32 / (FEWEST_BITS * 2 / 3))};
    trie->load = (struct lzd_tuned_load){0};
    trie->claim_count = 0;
    return true;
}

bool lzd_tuned_rebuild(struct lzd_tuned *trie, const struct lzd_allocator *allocator,
                       struct lzd_tuned_load planned, uint32_t factors) {
    for (uint32_t factor = LZD_ABSENT; factor != factors; planned.entries *= 2) {
        if (!clear(trie, allocator, planned))
            return false;
        lzd_hashing_draw(&trie->hashing, &trie->seed_state);
        /* Collisions change the edges, so another seed may need more entries. */
        for (factor = 0; factor < factors && trie->load.entries < trie->capacity.entries; factor++)
            lzd_tuned_insert(trie, factor);
    }
    return true;
}
