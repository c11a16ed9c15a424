/*
 * train.c - from samples to a dictionary: its content, then the codes that suit parses against it
 *
 * Long samples are cut into records, so that a string counts by how widely it is used, and of very
 * many records an even part is taken. A record that gave the dictionary a segment matches it better
 * than a new one will. So the codes are fitted to every fourth record against a dictionary of the
 * others, unless there are so many that few can have given anything.
 */
#include "block/coder.h"
#include "history/cover.h"
#include "history/dictionary.h"
#include "match/dictionary.h"

enum {
    RECORDS_PER_ROOM = 128, /* in bytes: no more are used, */
    LEAST_LIMIT = 4 << 20,  /* unless that is less than this */
    PLENTY_PER_ROOM = 16,
    HELD_OUT_STRIDE = 4,
    MOST_FITTED = 4096 /* records */
};

struct trainer {
    const struct lzd_allocator *allocator;
    struct lzd_view *records;
    size_t count, total;
    struct lzd_meter meter;

    struct lzd_branches index;
    struct lzd_chunk_coder coder;
    struct lzd_match_counts counts;
    struct lzd_buffer payload;
    uint8_t text[LZD_MAX_RECORD_SIZE + LZD_TEXT_SLACK];
};

struct samples {
    const uint8_t *bytes;
    const size_t *sizes;
    size_t count, total;
};

/* Take about `limit` bytes of records, evenly. Without an array for them, only count them. */
static void cut_records(struct trainer *t, struct samples samples, size_t limit) {
    uint64_t seen = 0;
    t->count = t->total = 0;
    for (size_t i = 0; i < samples.count; i++)
        for (size_t left = samples.sizes[i]; left > 0;) {
            struct lzd_view record = {samples.bytes + seen, LZD_MIN(left, LZD_MAX_RECORD_SIZE)};
            seen += record.size;
            left -= record.size;
            if (t->total > seen * limit / samples.total)
                continue;
            if (t->records)
                t->records[t->count] = record;
            t->count++;
            t->total += record.size;
        }
}

static bool count_symbols(struct trainer *t, struct lzd_view record) {
    static const struct lzd_recipe recipe = {.method = &lzd_dictionary_method,
                                             .effort = LZD_DICTIONARY_QUICK};
    struct lzd_setup setup = {&recipe, .most_size = (uint32_t)record.size, .dictionary = &t->index,
                              .history_size = (uint32_t)t->index.text.size, .counts = &t->counts};
    enum lzd_status status =
        lzd_chunk_coder_begin(&t->coder, memcpy(t->text, record.data, record.size), &setup);
    for (struct lzd_coded coded = {0}; status == LZD_OK && coded.text_size < record.size;)
        status = lzd_chunk_coder_rehearse(&t->coder, LZD_CODING_FREE, setup.most_size, &t->payload,
                                          &coded);
    return status == LZD_OK;
}

static bool fit_codes(struct trainer *t, struct lzd_view content, struct lzd_samples records,
                      uint8_t head[LZD_TRAINED_HEAD_SIZE]) {
    if (!lzd_branches_build(&t->index, t->allocator, content))
        return false;
    for (size_t r = 0; r < records.count; r += records.count / MOST_FITTED + 1)
        if (!count_symbols(t, records.items[r]))
            return false;
    struct lzd_match_codes codes;
    lzd_match_codes_fit(&codes, &t->counts);
    lzd_trained_head_write(&codes, head);
    return true;
}

/* Move every fourth record to the front, and return their number. */
static size_t hold_out(struct trainer *t) {
    size_t held = 0;
    for (size_t r = HELD_OUT_STRIDE - 1; r < t->count; r += HELD_OUT_STRIDE) {
        struct lzd_view record = t->records[r];
        t->records[r] = t->records[held];
        t->records[held++] = record;
    }
    return held;
}

static bool train(struct trainer *t, uint8_t *out, size_t *out_size) {
    uint8_t *content = out + LZD_TRAINED_HEAD_SIZE;
    size_t room = *out_size - LZD_TRAINED_HEAD_SIZE, size = room;
    size_t held = t->total / PLENTY_PER_ROOM < room ? hold_out(t) : 0;
    t->meter.records = t->count + (held > 0 ? t->count - held : 0);
    struct lzd_samples all = {t->records, t->count};
    if (!lzd_cover(t->allocator, (struct lzd_samples){all.items + held, all.count - held},
                   &t->meter, content, &size) ||
        !fit_codes(t, (struct lzd_view){content, size},
                   (struct lzd_samples){all.items, held > 0 ? held : all.count}, out))
        return false;
    if (held > 0) {
        size = room;
        if (!lzd_cover(t->allocator, all, &t->meter, content, &size))
            return false;
    }
    *out_size = LZD_TRAINED_HEAD_SIZE + size;
    return true;
}

static void release(struct trainer *t) {
    lzd_chunk_coder_release(&t->coder);
    lzd_buffer_release(t->allocator, &t->payload);
    lzd_buffer_release(t->allocator, &t->index.entries);
    lzd_release(t->allocator, t->records);
    lzd_release(t->allocator, t);
}

enum lzd_status lzd_train(const struct lzd_allocator *allocator, const void *samples,
                          const size_t *sizes, size_t count, void *out, size_t *out_size) {
    return lzd_train_with_progress(allocator, samples, sizes, count, out, out_size, NULL, NULL);
}

enum lzd_status lzd_train_with_progress(const struct lzd_allocator *allocator, const void *samples,
                                        const size_t *sizes, size_t count, void *out,
                                        size_t *out_size,
                                        void (*on_progress)(void *context, double share),
                                        void *context) {
    if (!samples || !sizes || !out || !out_size || *out_size < LZD_MIN_TRAINED_SIZE ||
        *out_size > LZD_MAX_TRAINED_SIZE)
        return LZD_ERR_USAGE;
    struct samples given = {samples, sizes, count, 0};
    for (size_t i = 0; i < count; given.total += sizes[i++])
        if (sizes[i] > LZD_MAX_SAMPLES_SIZE - given.total)
            return LZD_ERR_TOO_LARGE;
    if (given.total == 0)
        return LZD_ERR_USAGE;
    struct lzd_allocator chosen = lzd_allocator_or_default(allocator);
    struct trainer *t = lzd_allocate_zeroed(&chosen, 1, sizeof *t);
    if (!t)
        return LZD_ERR_MEMORY;
    t->allocator = &chosen;
    t->meter = (struct lzd_meter){on_progress, .context = context};
    lzd_chunk_coder_init(&t->coder, &chosen);
    size_t limit = LZD_MAX(*out_size * RECORDS_PER_ROOM, LEAST_LIMIT);
    cut_records(t, given, limit);
    t->records = lzd_allocate(&chosen, t->count, sizeof *t->records);
    if (t->records)
        cut_records(t, given, limit);
    bool is_trained = t->records && train(t, out, out_size);
    release(t);
    return is_trained ? LZD_OK : LZD_ERR_MEMORY;
}
