/*
 * healer.c - holds input until the parity for it has come, and has each group mended in turn
 *
 * Parity records are found by their marker, not by following records, so it does not matter what
 * is damaged, or where the input starts. The window always holds the latest LZD_GROUP_REACH bytes
 * that no group has claimed; older ones have no parity, and go out as they are. Sound input costs
 * a copy, a search for one byte value, and a CRC.
 */
#include "protect/healer.h"

#include "protect/walk.h"

enum {
    CAPACITY = LZD_GROUP_REACH / 3 * 4,
    LEAST_CAPACITY = 64 << 10,
    SLICE = 128 << 10 /* It is scanned while it is in the cache. */
};

void lzd_healer_init(struct lzd_healer *healer, const struct lzd_allocator *allocator,
                     uint64_t memory_limit) {
    uint64_t allowed = memory_limit ? LZD_MAX(memory_limit / 2, LEAST_CAPACITY) : CAPACITY;
    *healer = (struct lzd_healer){.mender.allocator = allocator,
                                  .capacity = (size_t)LZD_MIN(allowed, CAPACITY)};
}

void lzd_healer_release(struct lzd_healer *healer) {
    lzd_bytes_release(healer->mender.allocator, &healer->window);
    lzd_mender_release(&healer->mender);
}

void lzd_healer_reset(struct lzd_healer *healer) {
    healer->window_offset = healer->mender.healed = healer->mender.protection = 0;
    healer->window.size = healer->scanned = healer->released = healer->border = 0;
    healer->sighting.count = 0;
    healer->mended = (struct lzd_mended){0};
    healer->has_link = false;
}

static struct lzd_view window_from(const struct lzd_healer *healer, size_t at) {
    return (struct lzd_view){lzd_bytes_data(&healer->window) + at, healer->window.size - at};
}

/* ---- Input ---- */

/* Returns true once the group in sight has all the records that it will get. */
static bool scan(struct lzd_healer *healer, bool has_ended) {
    struct lzd_sighting *sighting = &healer->sighting;
    while (healer->window.size > 0) {
        if (sighting->count > 0 &&
            (lzd_sighting_is_closed(sighting, window_from(healer, 0)) ||
             healer->scanned > lzd_sighting_end(sighting) + LZD_LONGEST_SLIP))
            return true;
        struct lzd_view rest = window_from(healer, healer->scanned);
        if (rest.size == 0)
            break;
        const uint8_t *tag = memchr(rest.data, LZD_PARITY_TAG, rest.size);
        healer->scanned += tag ? (size_t)(tag - rest.data) : rest.size;
        if (!tag)
            continue;
        struct lzd_parity_record record;
        enum lzd_status status =
            lzd_parity_record_read(window_from(healer, healer->scanned), &record);
        if (status == LZD_ERR_TRUNCATED && !has_ended)
            return false;
        if (status != LZD_OK)
            healer->scanned++;
        else if (lzd_sighting_add(sighting, &record, healer->scanned))
            healer->border = healer->scanned += lzd_parity_record_size(&record.group);
        else
            return true;
    }
    return has_ended && sighting->count > 0;
}

static bool take(struct lzd_healer *healer, struct lzd_view *in, size_t *taken) {
    *taken = LZD_MIN(LZD_MIN(in->size, SLICE), healer->capacity - healer->window.size);
    struct lzd_view slice = {in->data, *taken};
    *in = (struct lzd_view){in->data + *taken, in->size - *taken};
    return lzd_bytes_append(healer->mender.allocator, &healer->window, slice, healer->capacity);
}

/* Return what the latest slice held beyond the end of a frame. */
static void give_back(struct lzd_healer *healer, struct lzd_view *in, size_t taken) {
    size_t excess = LZD_MIN(taken, healer->window.size - healer->mended.used);
    if (excess == 0)
        return;
    healer->window.size -= excess;
    healer->scanned = LZD_MIN(healer->scanned, healer->window.size);
    *in = (struct lzd_view){in->data - excess, in->size + excess};
}

/* ---- Output ---- */

static void skip_released(struct lzd_healer *healer) {
    size_t left = healer->released;
    for (size_t i = 0; i < LZD_MENDED_PARTS && left > 0; i++) {
        struct lzd_view *part = &healer->mended.parts[i];
        size_t count = LZD_MIN(left, part->size);
        if (count > 0)
            *part = (struct lzd_view){part->data + count, part->size - count};
        left -= count;
    }
}

static void pass_as_it_is(struct lzd_healer *healer, size_t size) {
    healer->mended =
        (struct lzd_mended){.used = size, .parts = {{window_from(healer, 0).data, size}}};
    healer->has_link = false;
    skip_released(healer);
}

static bool settle(struct lzd_healer *healer) {
    const struct lzd_group *group = &healer->sighting.group, *previous = &healer->previous;
    bool is_linked = healer->has_link && !previous->is_last &&
                     group->previous_check == previous->check &&
                     group->position == previous->position + previous->size;
    struct lzd_window_view window = {lzd_bytes_data(&healer->window), healer->window.size,
                                     healer->window_offset};
    bool is_repeat = healer->has_link && !group->is_last && lzd_same_group(group, previous);
    bool has_memory = is_repeat || lzd_mend(&healer->mender, window, &healer->sighting, is_linked,
                                            &healer->mended);
    healer->sighting.count = 0;
    if (healer->mended.used > 0) {
        healer->has_link = healer->mended.is_whole;
        healer->previous = *group;
    }
    if (healer->mended.is_whole && group->is_last)
        healer->border = healer->mended.used;
    skip_released(healer);
    return has_memory;
}

static size_t lowered(size_t place, size_t by) { return place - LZD_MIN(place, by); }

static void drop_used(struct lzd_healer *healer) {
    size_t used = healer->mended.used;
    struct lzd_view rest = window_from(healer, used);
    memmove(lzd_bytes_data(&healer->window), rest.data, rest.size);
    healer->window.size = rest.size;
    healer->window_offset += used;
    healer->scanned = lowered(healer->scanned, used);
    healer->released = lowered(healer->released, used);
    healer->border =
        healer->border == SIZE_MAX || healer->border < used ? SIZE_MAX : healer->border - used;
    healer->mended = (struct lzd_mended){0};
}

static bool next_part(struct lzd_healer *healer, struct lzd_view *out) {
    for (size_t i = 0; i < LZD_MENDED_PARTS; i++) {
        *out = healer->mended.parts[i];
        healer->mended.parts[i].size = 0;
        if (out->size > 0)
            return true;
    }
    if (healer->mended.used > 0)
        drop_used(healer);
    return false;
}

static void release_early(struct lzd_healer *healer, enum lzd_action action, struct lzd_view *out) {
    if (action == LZD_RUN || healer->released == healer->window.size)
        return;
    if (healer->border <= healer->window.size)
        healer->border += lzd_walk_records(window_from(healer, healer->border)).whole_records;
    if (action == LZD_FLUSH || healer->border == healer->window.size) {
        *out = window_from(healer, healer->released);
        healer->released = healer->window.size;
    }
}

bool lzd_heal(struct lzd_healer *healer, struct lzd_view *in, enum lzd_action action,
              struct lzd_view *out) {
    size_t taken = 0;
    while (!next_part(healer, out)) {
        bool has_ended = action == LZD_FINISH && in->size == 0;
        bool is_full = healer->window.size == healer->capacity;
        if (scan(healer, has_ended) || (is_full && healer->sighting.count > 0)) {
            if (!settle(healer))
                return false;
            if (healer->mended.is_whole && healer->previous.is_last)
                give_back(healer, in, taken);
            taken = 0;
        } else if (is_full || (has_ended && healer->window.size > 0)) {
            pass_as_it_is(healer, is_full ? healer->capacity / 4 : healer->window.size);
        } else if (in->size == 0) {
            release_early(healer, action, out);
            break;
        } else if (!take(healer, in, &taken)) {
            return false;
        }
    }
    return true;
}

bool lzd_healer_is_idle(const struct lzd_healer *healer) {
    for (size_t i = 0; i < LZD_MENDED_PARTS; i++)
        if (healer->mended.parts[i].size > 0)
            return false;
    return healer->has_link && healer->previous.is_last &&
           healer->window.size == healer->mended.used;
}
