/* guess.c - the guessing dictionary, and the parse compiled around it for each processor */
#include "factorize/guess.h"

#include "factorize/greedy.h"

enum {
    LAG = 4, /* halves between a guess and its confirmation: a trip to main memory */
    RING = 32,
    LOG = RING / 2 * (LZD_TOP_LEVELS + 16) /* Bloom filter words that can be put back */
};

/* What a guessed factor needs to be stored, or to be dropped. */
struct guessed_factor {
    uint64_t key;
    uint32_t logged_before;
};

struct logged_word {
    uint32_t index, before;
};

/* Kept apart from the trie, so that the compiler can hold it in registers. */
struct guesser {
    struct lzd_bloom bloom;
    struct lzd_tuned_table table;
    struct lzd_claim *next_claim;
    uint32_t confirmed, inserted, logged; /* numbers of halves, factors and Bloom filter words */
    uint32_t too_deep; /* the first half or factor that lies below the top levels */
    uint32_t left_level;
    uint64_t (*path)[LZD_TOP_LEVELS + 1];
    uint64_t *half_key; /* The three are rings. */
    struct guessed_factor *factor;
    struct logged_word *log;
};

LZD_INLINE uint32_t guess_longest(void *dictionary, const struct lzd_pairs *pairs, uint32_t half,
                                  uint32_t start, enum lzd_side side) {
    struct guesser *guesser = dictionary;
    struct lzd_bloom bloom = guesser->bloom;
    const uint8_t *text = pairs->text + start;
    uint64_t *path = guesser->path[side];
    uint32_t room = pairs->size - start, marks = 0;
    uint32_t level = lzd_descend_top(bloom, text, path, lzd_level_of(room));
    if (side == LZD_LEFT)
        guesser->left_level = level;
    if (LZD_UNLIKELY(level == LZD_TOP_LEVELS)) {
        guesser->too_deep = LZD_MIN(guesser->too_deep, half);
        return 1;
    }
    while (level > 0 && (marks = lzd_marks_at(bloom, text, room, path, level)) == 0)
        level--;
    if (level == 0)
        marks = lzd_marks_at(bloom, text, room, path, 0) | 1U << 1;
    uint32_t length = level * LZD_WORD + lzd_take_nearest(&marks);
    uint64_t key = lzd_node_key(bloom.hashing, lzd_mark_hash(bloom, text, path, length));
    guesser->half_key[half % RING] = key;
    lzd_table_prefetch_bucket(guesser->table, key);
    return length;
}

/* Confirm the next half, which is on this side of its factor. */
LZD_INLINE bool confirm(struct guesser *guesser, const struct lzd_pairs *pairs, enum lzd_side side,
                        lzd_lanes_fn *compare) {
    uint32_t half = guesser->confirmed;
    uint32_t start = pairs->offset[half], length = pairs->offset[half + 1] - start;
    if (length == 1) {
        pairs->phrase[half] = pairs->text[start];
    } else {
        uint32_t place = lzd_table_find(guesser->table, guesser->half_key[half % RING], compare);
        if (LZD_UNLIKELY(place == LZD_ABSENT))
            return false;
        *guesser->next_claim++ = (struct lzd_claim){start, length, place, half};
    }
    if (side == LZD_RIGHT)
        lzd_table_store(guesser->table, guesser->factor[half / 2 % RING].key, half / 2, compare);
    guesser->confirmed++;
    return true;
}

LZD_INLINE uint64_t admit(struct guesser *guesser, uint64_t hash) {
    uint32_t *word = lzd_bloom_word(guesser->bloom, hash);
    guesser->log[guesser->logged++ % LOG] =
        (struct logged_word){(uint32_t)(word - guesser->bloom.words), *word};
    lzd_bloom_admit(guesser->bloom, hash);
    return lzd_node_key(guesser->bloom.hashing, hash);
}

/* Left in the Bloom filter, a dropped factor would match the very text that is parsed again. */
LZD_INLINE void drop_unconfirmed(struct guesser *guesser) {
    uint32_t factor = guesser->confirmed / 2;
    while (factor < guesser->inserted &&
           guesser->logged > guesser->factor[factor % RING].logged_before) {
        struct logged_word word = guesser->log[--guesser->logged % LOG];
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): admit() wrote it
        guesser->bloom.words[word.index] = word.before;
    }
}

/* Returns LZD_DONE to end the run. */
LZD_INLINE enum lzd_status guess_insert(struct guesser *guesser, const struct lzd_pairs *pairs,
                                        uint32_t factor, lzd_lanes_fn *compare) {
    struct lzd_bloom bloom = guesser->bloom;
    const uint8_t *text = pairs->text + lzd_factor_start(pairs, factor);
    uint32_t length = lzd_factor_length(pairs, factor), half = 2 * factor + 1;
    if (LZD_UNLIKELY(guesser->too_deep <= half || lzd_level_of(length) > LZD_TOP_LEVELS)) {
        guesser->too_deep = LZD_MIN(guesser->too_deep, half);
        return LZD_DONE;
    }
    uint64_t *path = guesser->path[LZD_LEFT];
    uint32_t logged_before = guesser->logged;
    for (uint32_t level = guesser->left_level; level < lzd_level_of(length); level++)
        path[level + 1] = admit(guesser, lzd_boundary_hash(bloom, text, path, level));
    uint64_t key = admit(guesser, lzd_mark_hash(bloom, text, path, length));
    guesser->factor[factor % RING] = (struct guessed_factor){key, logged_before};
    guesser->inserted = factor + 1;
    lzd_table_prefetch_bucket(guesser->table, key);
    lzd_table_prefetch_factors(guesser->table, key);
    if (LZD_UNLIKELY(half - guesser->confirmed < LAG))
        return LZD_OK;
    return confirm(guesser, pairs, LZD_LEFT, compare) && confirm(guesser, pairs, LZD_RIGHT, compare)
               ? LZD_OK
               : LZD_DONE;
}

LZD_INLINE void run(struct lzd_tuned *trie, struct lzd_pairs *shared, uint32_t goal,
                    lzd_insert_fn *insert, lzd_lanes_fn *compare) {
    uint64_t path[2][LZD_TOP_LEVELS + 1], half_key[RING];
    struct guessed_factor factor[RING];
    struct logged_word log[LOG];
    path[LZD_LEFT][0] = path[LZD_RIGHT][0] = LZD_ROOT_NAME;
    struct lzd_pairs pairs = *shared;
    struct guesser guesser = {.bloom = trie->bloom,
                              .table = trie->table,
                              .next_claim = trie->claims + trie->claim_count,
                              .confirmed = pairs.halves,
                              .too_deep = UINT32_MAX,
                              .path = path,
                              .half_key = half_key,
                              .factor = factor,
                              .log = log};
    lzd_parse_greedy(&pairs, goal, &guesser, guess_longest, insert);
    while (guesser.confirmed < LZD_MIN(pairs.halves, guesser.too_deep) &&
           confirm(&guesser, &pairs, (enum lzd_side)(guesser.confirmed % 2), compare))
        continue;
    drop_unconfirmed(&guesser);
    trie->claim_count = (uint32_t)(guesser.next_claim - trie->claims);
    trie->load.entries += guesser.confirmed / 2 - shared->halves / 2;
    trie->load.nodes += guesser.logged;
    shared->halves = guesser.confirmed;
}

/* The run for one kind of processor, with its bucket compare inlined. */
// NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute
#define DEFINE_RUN(cpu, target)                                                                    \
    target static inline enum lzd_status insert_##cpu(                                             \
        void *guesser, const struct lzd_pairs *pairs, uint32_t factor, bool left_is_fresh) {       \
        (void)left_is_fresh; /* always, from an even start */                                      \
        return guess_insert(guesser, pairs, factor, lzd_lanes_##cpu);                              \
    }                                                                                              \
    target __attribute__((flatten)) static void run_##cpu(                                         \
        struct lzd_tuned *trie, struct lzd_pairs *pairs, uint32_t goal) {                          \
        run(trie, pairs, goal, insert_##cpu, lzd_lanes_##cpu);                                     \
    }

// NOLINTEND(bugprone-macro-parentheses)

DEFINE_RUN(portable, )
#if defined(__x86_64__)
DEFINE_RUN(avx2, LZD_TARGET_AVX2)
DEFINE_RUN(avx512, LZD_TARGET_AVX512)
#elif defined(__aarch64__)
DEFINE_RUN(neon, )
#endif

void lzd_parse_by_guessing(struct lzd_tuned *trie, enum lzd_cpu cpu, struct lzd_pairs *pairs,
                           uint32_t goal) {
    static void (*const runs[LZD_CPU_COUNT])(struct lzd_tuned *, struct lzd_pairs *, uint32_t) = {
        [LZD_CPU_PORTABLE] = run_portable,
#if defined(__x86_64__)
        [LZD_CPU_AVX2] = run_avx2,
        [LZD_CPU_AVX512] = run_avx512,
#elif defined(__aarch64__)
        [LZD_CPU_NEON] = run_neon,
#endif
    };
    runs[cpu](trie, pairs, goal);
}
