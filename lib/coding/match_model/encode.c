/*
 * encode.c - chooses a name for each source, takes the model over a chunk, and books what it spends
 *
 * A source takes the first name that fits: a recent distance; a slot, by its gap if it is near and
 * by its group if not; or its distance in bytes. An encoder knows the matches to come, and fetches
 * what they need ahead of time.
 */
#include "coding/entropy/aging_mixer_avx2.h"
#include "coding/match_model/match.h"

enum {
    NEAR_GAP = 16,
    UNLEARNED_TEXT = 8 << 10, /* Before this, first bytes cost more than they save. */
    SHIFT_SAVING = 16,
    MATCHES_AHEAD = 4,
    LITERALS_AHEAD = 2
};

/* The information coded so far as a price, plus a constant. */
LZD_INLINE uint32_t spent(const struct lzd_walk *walk) {
    unsigned top = lzd_top_bit(walk->coder.range);
    uint32_t fraction =
        (uint32_t)(walk->coder.range >> (top - 4)) % LZD_BIT; /* near its logarithm */
    return ((uint32_t)walk->coder.position * 8 - top) * LZD_BIT - fraction;
}

LZD_INLINE void mark_start(struct lzd_walk *walk) {
    uint32_t offset = walk->at - walk->slots.origin;
    struct lzd_slot_starts *word = &walk->starts[offset / 64];
    word->first = word->bits ? word->first : walk->slots.count;
    word->bits |= (uint64_t)1 << offset % 64;
}

LZD_INLINE void fetch_byte_rows(const struct lzd_walk *walk, uint32_t position) {
    size_t row = lzd_hashed_place(walk, lzd_hash_of_two(walk, position));
    lzd_prefetch(walk->rows.tag + row);
    lzd_prefetch(walk->rows.tag + row + LZD_SYMBOLS);
    lzd_prefetch(walk->rows.row + row);
    lzd_prefetch(walk->rows.row + row + 1 + walk->text[position] / LZD_SYMBOLS);
}

LZD_INLINE void encode_literals(struct lzd_walk *walk, struct lzd_way way,
                                struct lzd_ledger *ledger, uint32_t end) {
    while (walk->at < end) {
        unsigned byte = walk->text[walk->at];
        if (way.full && !walk->is_noisy)
            fetch_byte_rows(walk, walk->at + LITERALS_AHEAD);
        if (way.full && walk->run < LZD_HASTY_RUN)
            lzd_prefetch(lzd_group_of(&walk->slots, lzd_key_at(walk->text + walk->at)));
        lzd_code_token(walk, way, LZD_TOKEN_LITERAL);
        uint32_t before = spent(walk);
        lzd_code_literal(walk, way, byte);
        uint32_t cost = spent(walk) - before;
        lzd_book(&ledger->entries.literal[byte], cost);
        if (walk->run >= LZD_HASTY_RUN) {
            ledger->noise.counts[byte]++;
            ledger->noise.cost += cost;
        }
        mark_start(walk);
        lzd_pass_literal(walk, way);
    }
}

/* ---- Naming a source ---- */

struct name {
    unsigned token;
    uint64_t number;        /* as it is coded; for a group, the member's place */
    enum lzd_naming naming; /* With the bucket, it is the source as the parser sees it. */
    unsigned bucket;
};

LZD_INLINE struct name name_in_history(const struct lzd_walk *walk, uint32_t distance) {
    uint64_t last = walk->far_distance, back = distance - walk->at;
    uint64_t shift = distance >= last ? 2 * (distance - last) : 2 * (last - distance) - 1;
    if (shift * SHIFT_SAVING < back)
        return (struct name){.token = LZD_TOKEN_SHIFT, .number = shift};
    return (struct name){.token = LZD_TOKEN_HISTORY, .number = back - 1};
}

/* Bit k of `starts` says whether a slot starts k bytes into the source. */
LZD_INLINE enum lzd_naming naming_of(uint64_t starts, uint32_t length) {
    uint64_t end = length < 64 ? (uint64_t)1 << length : 0;
    uint64_t after_one = starts & (starts - 1), after_two = after_one & (after_one - 1);
    if (end & after_one & -after_one)
        return LZD_NAMED_ONE_SLOT;
    return end & after_two & -after_two ? LZD_NAMED_TWO_SLOTS : LZD_NAMED_SLOT;
}

LZD_INLINE struct name name_in_block(const struct lzd_walk *walk, struct lzd_way way,
                                     struct lzd_copy copy) {
    const struct lzd_slot_index *slots = &walk->slots;
    struct name in_bytes = {LZD_TOKEN_DISTANCE, copy.distance - 1, LZD_NAMED_DISTANCE,
                            lzd_top_bit(copy.distance + LZD_PRICED_DISTANCE_BIAS)};
    if (copy.distance > walk->at - slots->origin)
        return in_bytes;
    uint32_t offset = walk->at - copy.distance - slots->origin, bit = offset % 64;
    const struct lzd_slot_starts *word = &walk->starts[offset / 64];
    uint64_t starts = word[0].bits >> bit | word[1].bits << 1 << (63 - bit);
    if (starts % 2 == 0)
        return in_bytes;
    uint32_t slot = word->first + (uint32_t)__builtin_popcountll(word->bits << 1 << (63 - bit));
    uint32_t gap = slots->count - slot;
    struct name name = {LZD_TOKEN_GAP, gap - 1, naming_of(starts, copy.length),
                        lzd_top_bit(gap + LZD_PRICED_GAP_BIAS)};
    if (way.full && gap > NEAR_GAP && walk->at > UNLEARNED_TEXT &&
        walk->places[slot] != LZD_NO_PLACE)
        name.token = LZD_TOKEN_GROUP, name.number = walk->places[slot];
    else if (gap > slots->ring_mask)
        return in_bytes;
    return name;
}

LZD_INLINE struct name name_source(const struct lzd_walk *walk, struct lzd_way way,
                                   struct lzd_copy copy) {
    if (copy.distance > walk->at)
        return name_in_history(walk, copy.distance);
    unsigned ranks = 0;
#pragma GCC unroll 16
    for (unsigned rank = 0; rank < LZD_KEPT; rank++)
        ranks |= (unsigned)(walk->recent[rank].distance == copy.distance) << rank;
    if (ranks)
        return (struct name){.token = LZD_TOKEN_RECENT + lzd_low_bit(ranks)};
    return name_in_block(walk, way, copy);
}

/* ---- Coding a copy ---- */

LZD_INLINE void encode_source(struct lzd_walk *walk, struct lzd_way way, struct name name) {
    if (way.full && name.token == LZD_TOKEN_GROUP) {
        uint32_t key = lzd_key_at(walk->text + walk->at);
        uint32_t size = lzd_group_of(&walk->slots, key)->count;
        for (uint32_t i = 0; i < 2; i++)
            lzd_code_byte(walk, way, LZD_ROLE_FIRST + i, walk->at + i, walk->text[walk->at + i]);
        lzd_code_group_rank(walk, way, key, size, size - (uint32_t)name.number);
    } else if (name.token < LZD_TOKEN_RECENT) {
        lzd_code_number(walk, way, name.token - LZD_TOKEN_GAP, name.number);
    }
}

LZD_INLINE void book_copy(const struct lzd_walk *walk, struct lzd_ledger_entries *entries,
                          struct name name, uint32_t length, uint32_t source_cost,
                          uint32_t length_cost) {
    unsigned run_class = lzd_run_class(walk->run), rank = name.token - LZD_TOKEN_RECENT;
    uint32_t listed = LZD_MIN(length, LZD_PRICED_LENGTHS - 1);
    lzd_book(&entries->run[LZD_MIN(walk->run, LZD_PRICED_RUNS - 1)], 0);
    if (name.token <= LZD_TOKEN_DISTANCE) {
        lzd_book(&entries->source[run_class][name.naming][name.bucket], source_cost);
        if (name.naming == LZD_NAMED_SLOT || name.naming == LZD_NAMED_DISTANCE)
            lzd_book(&entries->length[listed], length_cost);
    } else if (rank < LZD_PRICED_RECENT) {
        bool same = walk->recent[rank].length == length;
        lzd_book(&entries->recent[run_class][rank][same], 0);
        if (!same)
            lzd_book(&entries->recent_length[listed], length_cost);
    }
}

LZD_INLINE void encode_copy(struct lzd_walk *walk, struct lzd_way way,
                            struct lzd_ledger_entries *entries, struct lzd_copy copy) {
    mark_start(walk);
    struct name name = name_source(walk, way, copy);
    lzd_code_token(walk, way, name.token);
    uint32_t before = spent(walk);
    encode_source(walk, way, name);
    uint32_t between = spent(walk);
    lzd_code_length(walk, way, name.token, copy);
    book_copy(walk, entries, name, copy.length, between - before, spent(walk) - between);
    lzd_pass_copy(walk, way, name.token, copy);
}

/* Fetch what the match that starts at `at` will need, and return where it ends. */
LZD_INLINE uint32_t fetch_match(const struct lzd_walk *walk, struct lzd_way way,
                                const struct lzd_matches *matches, uint32_t i, uint32_t at) {
    uint32_t copy = at + matches->run[i], distance = matches->distance[i];
    if (distance <= copy - walk->slots.origin) {
        uint32_t offset = copy - distance - walk->slots.origin;
        lzd_prefetch(walk->starts + offset / 64);
        lzd_prefetch(walk->slots.edges + offset / 8);
        lzd_prefetch(walk->text + (copy - distance));
    }
    if (way.full) {
        fetch_byte_rows(walk, at);
        fetch_byte_rows(walk, at + 1);
        fetch_byte_rows(walk, copy + 1);
        lzd_prefetch(lzd_group_of(&walk->slots, lzd_key_at(walk->text + copy)));
    }
    return copy + matches->length[i];
}

LZD_INLINE void encode_matches(struct lzd_match_model *model, struct lzd_way way,
                               const struct lzd_matches *matches) {
    struct lzd_walk walk = model->walk;
    struct lzd_ledger_entries *entries = &model->ledger.entries;
    for (uint32_t i = 0, fetched = 0, ahead = walk.at; i <= matches->count; i++) {
        for (; fetched < LZD_MIN(i + MATCHES_AHEAD, matches->count); fetched++)
            ahead = fetch_match(&walk, way, matches, fetched, ahead);
        bool has_copy = i < matches->count;
        encode_literals(&walk, way, &model->ledger,
                        has_copy ? walk.at + matches->run[i] : matches->at);
        if (has_copy)
            encode_copy(&walk, way, entries,
                        (struct lzd_copy){matches->distance[i], matches->length[i]});
    }
    model->walk = walk;
}

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static void encode_avx2(struct lzd_match_model *model,
                                        const struct lzd_matches *matches) {
    if (model->strength == LZD_MODEL_FULL)
        encode_matches(model, (struct lzd_way){false, true, lzd_aging_mix_avx2}, matches);
    else
        encode_matches(model, (struct lzd_way){false, false, lzd_aging_mix_avx2}, matches);
}
#endif

static void encode_any(struct lzd_match_model *model, const struct lzd_matches *matches) {
#ifdef LZD_TARGET_AVX2
    if (model->cpu >= LZD_CPU_AVX2) {
        encode_avx2(model, matches);
        return;
    }
#endif

    bool full = model->strength == LZD_MODEL_FULL;
    encode_matches(model, (struct lzd_way){false, full, lzd_aging_mix_portable}, matches);
}

enum lzd_status lzd_match_model_encode(struct lzd_match_model *model,
                                       const struct lzd_matches *matches, uint8_t *out,
                                       size_t capacity, size_t *size) {
    model->walk.coder = lzd_coder_writing(out, capacity);
    if (!lzd_open_walk(model, false, matches->text, matches->at - matches->start))
        return LZD_ERR_MEMORY;
    encode_any(model, matches);
    lzd_judge_noise(&model->ledger.noise);
    *size = lzd_coder_finish(&model->walk.coder);
    return model->walk.coder.failed ? LZD_ERR_OUTPUT_LIMIT : LZD_OK;
}
