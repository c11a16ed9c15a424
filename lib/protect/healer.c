/*
 * healer.c - holds input until the parity for it has come, and has each group mended in turn
 *
 * Parity records are found by their marker, not by following records, so it does not matter what
 * is damaged, or where the input starts. The window always holds the latest LZD_GROUP_REACH bytes
 * that no group has claimed; older ones have no parity, and go out as they are. Sound input costs
 * a copy, a search for one byte value, and a CRC.
 *
 * A group that has gone out may come again, as when a download starts over. Within its frame, the
 * next new group drops the repeat, and what is too long to hold is dropped before. After a frame
 * whose ending was cut short and has been made anew, the repeat is dropped group by group. After a
 * frame that was all there, it is a second frame.
 */
#include "protect/healer.h"

#include "frame/skim.h"

enum {
    USUAL_ROOM = LZD_GROUP_REACH / 3 * 4,
    CAPACITY = 2 * LZD_GROUP_REACH, /* for a group, and an earlier try at it */
    LEAST_CAPACITY = 64 << 10,
    MOST_STRANGERS = 4, /* as many as a few sectors from elsewhere may bring */
    SLICE = 128 << 10   /* It is scanned while it is in the cache. */
};

void lzd_healer_init(struct lzd_healer *healer, const struct lzd_allocator *allocator,
                     uint64_t memory_limit) {
    uint64_t allowed = memory_limit ? LZD_MAX(memory_limit / 2, LEAST_CAPACITY) : CAPACITY;
    *healer = (struct lzd_healer){.mender.allocator = allocator,
                                  .repeats_below = INT64_MIN,
                                  .capacity = (size_t)LZD_MIN(allowed, CAPACITY)};
}

void lzd_healer_release(struct lzd_healer *healer) {
    lzd_bytes_release(healer->mender.allocator, &healer->window);
    lzd_bytes_release(healer->mender.allocator, &healer->checks);
    lzd_mender_release(&healer->mender);
}

void lzd_healer_reset(struct lzd_healer *healer) {
    healer->window_offset = healer->mender.healed = healer->mender.protection = 0;
    healer->window.size = healer->scanned = healer->released = healer->border = 0;
    healer->mender.searched = healer->checks.size = healer->set.count = healer->strangers = 0;
    healer->repeats_below = INT64_MIN;
    healer->mended = (struct lzd_mended){0};
    healer->previous = (struct lzd_group){0};
    healer->has_link = healer->has_gone_back = false;
}

static struct lzd_view window_from(const struct lzd_healer *healer, size_t at) {
    return (struct lzd_view){at ? lzd_bytes_data(&healer->window) + at
                                : lzd_bytes_data(&healer->window),
                             healer->window.size - at};
}

/* Whether the window starts at the end of a whole group that is not its frame's last. */
static bool is_in_frame(const struct lzd_healer *healer) {
    return healer->has_link && !healer->previous.is_last;
}

/* ---- Input ---- */

/* Only bytes that are known to be protected are worth the whole capacity. */
static size_t room(const struct lzd_healer *healer) {
    struct lzd_view bytes = window_from(healer, 0);
    struct lzd_record header;
    const char *detail;
    if (healer->capacity <= USUAL_ROOM || is_in_frame(healer) ||
        (bytes.size >= USUAL_ROOM &&
         lzd_record_read(bytes.data, bytes.size, &header, &detail) == LZD_OK &&
         header.kind == LZD_RECORD_FRAME && header.descriptor.is_protected))
        return healer->capacity;
    return USUAL_ROOM;
}

/* Returns true once the parity set has all the records that it will get. */
static bool scan(struct lzd_healer *healer, bool has_ended) {
    struct lzd_parity_set *set = &healer->set;
    while (healer->window.size > 0) {
        if (set->count > 0 && (lzd_parity_set_is_closed(set, window_from(healer, 0)) ||
                               healer->scanned > lzd_parity_set_end(set) + LZD_LONGEST_SLIP))
            return true;
        if (healer->strangers > MOST_STRANGERS)
            return has_ended || healer->window.size >= lzd_parity_set_end(set);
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
        if (status == LZD_OK && lzd_parity_set_add(set, &record, healer->scanned)) {
            healer->border = healer->scanned += lzd_parity_record_size(&record.group);
            continue;
        }
        if (status == LZD_OK && healer->strangers++ == 0)
            healer->stranger = healer->scanned;
        healer->scanned++;
    }
    return has_ended && set->count > 0;
}

static bool take(struct lzd_healer *healer, struct lzd_view *in, size_t *taken) {
    *taken = LZD_MIN(LZD_MIN(in->size, SLICE), room(healer) - healer->window.size);
    struct lzd_view slice = {in->data, *taken};
    *in = (struct lzd_view){in->data + *taken, in->size - *taken};
    return lzd_bytes_append(healer->mender.allocator, &healer->window, slice, room(healer));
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
    healer->repeats_below = INT64_MIN;
    skip_released(healer);
}

/* ---- Groups ---- */

static bool has_gone_out(const struct lzd_healer *healer, const struct lzd_group *group) {
    const uint32_t *checks = healer->checks.buffer.data;
    size_t count = healer->checks.size / sizeof *checks;
    return healer->has_link && count > 0 && group->position / healer->group_size < count &&
           checks[group->position / healer->group_size] == group->check;
}

static bool remember(struct lzd_healer *healer, const struct lzd_group *group, bool is_linked) {
    if (!is_linked) {
        healer->checks.size = 0;
        healer->group_size = group->size;
    }
    uint64_t count = healer->checks.size / sizeof group->check;
    struct lzd_view check = {(const uint8_t *)&group->check, sizeof group->check};
    return group->position != count * healer->group_size ||
           lzd_bytes_append(healer->mender.allocator, &healer->checks, check, 0);
}

/* Whether no frame starts in the window's first `size` bytes, but for the one that has ended. */
static bool holds_no_other_frame(const struct lzd_healer *healer, size_t size) {
    struct lzd_record end, header;
    const char *detail;
    if (lzd_record_read(healer->previous.end, healer->previous.end_size, &end, &detail) != LZD_OK ||
        (healer->set.group.position == 0 && !lzd_starts_like_frame(window_from(healer, 0))))
        return false;
    for (size_t at = 0; at < size; at++) {
        struct lzd_view rest = window_from(healer, at);
        if (rest.data[0] == lzd_magic[0] &&
            lzd_record_read(rest.data, rest.size, &header, &detail) == LZD_OK &&
            !(header.descriptor.is_protected && header.frame_id == end.frame_id))
            return false;
    }
    return true;
}

/* Whether the window starts within a repeat of the frame that has ended. */
static bool is_in_repeat(const struct lzd_healer *healer) {
    const struct lzd_group *group = &healer->set.group;
    int32_t start = lzd_parity_set_start(&healer->set);
    return has_gone_out(healer, group) && healer->released == 0 &&
           (int64_t)(healer->window_offset - group->position) + start < healer->repeats_below &&
           (start <= 0 || holds_no_other_frame(healer, (size_t)start));
}

static bool mend(struct lzd_healer *healer) {
    const struct lzd_group *group = &healer->set.group, *previous = &healer->previous;
    struct lzd_mended *mended = &healer->mended;
    struct lzd_window_view window = {lzd_bytes_data(&healer->window), healer->window.size,
                                     healer->window_offset, healer->released > 0};
    bool is_open = is_in_frame(healer);
    bool is_again = is_open && (lzd_same_group(group, previous) || has_gone_out(healer, group));
    int64_t end = (int64_t)lzd_parity_set_start(&healer->set) + group->size;
    healer->has_gone_back |=
        previous->size > 0 && !previous->is_last && group->position <= previous->position;
    if (is_in_repeat(healer) || (is_again && end > LZD_GROUP_REACH)) {
        lzd_mend_repeat(&healer->mender, window, &healer->set, mended);
        return true;
    }
    if (is_again)
        return true;
    bool is_linked = is_open && group->previous_check == previous->check &&
                     group->position == previous->position + previous->size;
    if (!lzd_mend(&healer->mender, window, &healer->set, is_linked, mended))
        return false;
    if (mended->used == 0)
        return true;
    healer->has_link = mended->is_whole;
    healer->previous = *group;
    healer->repeats_below = INT64_MIN;
    return remember(healer, group, is_linked);
}

/* Returns LZD_DONE if the set's group has ended a frame, or else LZD_OK or LZD_ERR_MEMORY. */
static enum lzd_status settle(struct lzd_healer *healer) {
    const struct lzd_mended *mended = &healer->mended;
    bool has_memory = mend(healer), has_ended = mended->is_whole && healer->set.group.is_last;
    if (healer->strangers > 0)
        healer->scanned = healer->stranger;
    healer->set.count = healer->strangers = 0;
    if (has_ended) {
        healer->border = mended->used;
        healer->repeats_below = mended->may_be_repeated ? mended->repeats_below : INT64_MIN;
    }
    skip_released(healer);
    return !has_memory ? LZD_ERR_MEMORY : has_ended ? LZD_DONE : LZD_OK;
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

/* Whether the input pauses just after a whole record. */
static bool pauses_at_border(struct lzd_healer *healer, struct lzd_view in,
                             enum lzd_action action) {
    if (action == LZD_RUN || in.size > 0 || healer->border > healer->window.size)
        return false;
    healer->border += lzd_skim(window_from(healer, healer->border)).whole_records;
    return healer->border == healer->window.size;
}

/* Some of the group's records are damaged, but there is no use in waiting for more. */
static bool is_overdue(struct lzd_healer *healer, struct lzd_view in, enum lzd_action action) {
    return healer->set.count > 0 && (healer->window.size >= room(healer) ||
                                     (healer->window.size >= lzd_parity_set_end(&healer->set) &&
                                      pauses_at_border(healer, in, action)));
}

/* No writer flushes among a group's records, so there the rest are worth waiting for. */
static void release_early(struct lzd_healer *healer, struct lzd_view in, enum lzd_action action,
                          struct lzd_view *out) {
    if (healer->released < healer->window.size &&
        ((pauses_at_border(healer, in, action) && healer->set.count == 0) || action == LZD_FLUSH)) {
        *out = window_from(healer, healer->released);
        healer->released = healer->window.size;
    }
}

bool lzd_heal(struct lzd_healer *healer, struct lzd_view *in, enum lzd_action action,
              struct lzd_view *out) {
    size_t taken = 0;
    while (!next_part(healer, out)) {
        bool has_ended = action == LZD_FINISH && in->size == 0;
        bool is_full = healer->window.size >= room(healer);
        if (scan(healer, has_ended) || is_overdue(healer, *in, action)) {
            enum lzd_status status = settle(healer);
            if (status == LZD_ERR_MEMORY)
                return false;
            if (status == LZD_DONE)
                give_back(healer, in, taken);
            taken = 0;
        } else if (is_full || (has_ended && healer->window.size > 0)) {
            pass_as_it_is(healer, is_full ? room(healer) / 4 : healer->window.size);
        } else if (in->size == 0) {
            release_early(healer, *in, action, out);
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
    return healer->has_link && healer->previous.is_last && healer->repeats_below == INT64_MIN &&
           healer->window.size == healer->mended.used;
}
