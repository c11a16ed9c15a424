/*
 * repeats.c - a sparse search for repeats across a whole piece
 *
 * One string in every STRIDE is noted in a table. A probe looks up STRIDE strings in a row, so if
 * it lies in a repeat, one of them was noted at the other end. Every repeat of over a kilobyte is
 * met, unless its entries were overwritten, and shorter ones in proportion to their length.
 *
 * A sixteenth of the positions are hashed; the table has 4 bytes for each STRIDE of text.
 */
#include "policy/repeats.h"

#include "base/compare.h"
#include "block/decision.h"

enum {
    STRIDE = 32,
    STRING = 2 * LZD_WORD,
    MEDIUM = 64,
    LENGTHY = 640,
    STRETCH = LZD_SEGMENT / LZD_PROBES_IN_SEGMENT,
    CHECK_BITS = 8 /* of the hash, below the position in an entry; never all zero */
};

struct search {
    const uint8_t *text;
    uint32_t *entries;
    unsigned log;
    struct lzd_repeats *repeats;
};

LZD_INLINE uint32_t *entry_for(const struct search *search, uint32_t at, uint32_t *check) {
    uint64_t hash = lzd_hash_prefix(search->text + at, STRING);
    *check = (uint32_t)(hash >> 32) % (1 << CHECK_BITS) | 1;
    return &search->entries[hash >> (64 - search->log)];
}

static void credit(struct lzd_repeats *repeats, bool is_distant, uint32_t length) {
    if (repeats->any == UINT16_MAX)
        return;
    repeats->any++;
    if (!is_distant)
        return;
    repeats->distant++;
    if (length >= LENGTHY)
        repeats->lengthy++;
    else if (length >= MEDIUM)
        repeats->medium++;
}

/* Runs of one number do not count. They are everywhere, a sample sees them, and no filter hides
 * them. */
static uint32_t worth_of(const uint8_t *repeat, uint32_t length) {
    uint32_t worth = LZD_WORD;
    for (uint32_t at = LZD_WORD; at + LZD_WORD <= length; at += LZD_WORD)
        worth += memcmp(repeat + at, repeat + at - LZD_WORD, LZD_WORD) ? LZD_WORD : 0;
    return worth;
}

static void probe(const struct search *search, uint32_t start) {
    for (uint32_t at = start; at < start + STRIDE; at++) {
        uint32_t check, entry = *entry_for(search, at, &check);
        if (LZD_LIKELY(entry % (1 << CHECK_BITS) != check))
            continue;
        uint32_t source = (entry >> CHECK_BITS) * STRIDE;
        uint32_t length = lzd_agree_after(search->text + source, search->text + at, LENGTHY);
        if (length < STRING)
            continue;
        bool is_distant = source / LZD_SEGMENT != at / LZD_SEGMENT;
        length = worth_of(search->text + at, length);
        credit(&search->repeats[at / LZD_SEGMENT], is_distant, length);
        credit(&search->repeats[source / LZD_SEGMENT], is_distant, length);
        return;
    }
}

static void note(const struct search *search, uint32_t start) {
    for (uint32_t at = start; at < start + STRETCH; at += STRIDE) {
        uint32_t check, *entry = entry_for(search, at, &check);
        *entry = at / STRIDE << CHECK_BITS | check;
    }
}

static unsigned table_log(uint32_t size) { return lzd_top_bit((size - 1) / STRIDE | 1) + 1; }

bool lzd_repeats_count(const struct lzd_allocator *allocator, struct lzd_buffer *table,
                       const uint8_t *text, uint32_t size, struct lzd_repeats *repeats) {
    uint32_t wanted = 0;
    for (size_t i = 0; i < lzd_segments(size); i++)
        wanted += repeats[i].is_wanted ? LZD_SEGMENT : 0;
    if (wanted == 0)
        return true;
    unsigned log = table_log(LZD_MIN(wanted, size));
    if (table->capacity < sizeof(uint32_t) << log)
        lzd_buffer_release(allocator, table);
    if (!lzd_buffer_reserve(allocator, table, sizeof(uint32_t) << log, 0, 0))
        return false;
    struct search search = {text, memset(table->data, 0, sizeof(uint32_t) << log), log, repeats};
    for (uint32_t at = 0; at + STRETCH <= size; at += STRETCH) {
        if (!repeats[at / LZD_SEGMENT].is_wanted)
            continue;
        /* Not at the stretch's start, where the heads of pages would count far too much. */
        probe(&search, at + at / STRETCH * 5 * STRIDE % (STRETCH - LENGTHY - STRIDE));
        note(&search, at);
    }
    return true;
}

uint64_t lzd_repeats_memory(uint32_t size) {
    return (sizeof(uint32_t) << table_log(LZD_MAX(size, 1))) + LZD_CACHE_LINE;
}
