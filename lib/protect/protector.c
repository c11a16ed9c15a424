/*
 * protector.c - cuts a frame into groups, and spends the parity that was asked for on them
 *
 *     | group 0                | group 1                | last group           | P2 | end
 *                                     P0                       P1
 *
 * A group's parity comes a quarter of a group late. So the last group is never shorter than that,
 * and has parity enough for a long burst. The groups take in all bytes, earlier parity too: units
 * stay aligned with the sectors of a disk, and parity is mended like anything else.
 *
 * No record is held back, only copied, so a flush costs nothing. The bytes follow from the records
 * alone, not from how they are handed in.
 */
#include "protect/protector.h"

#include "frame/skim.h"

enum {
    WHOLE = LZD_MAX_PROTECTION,
    ALLOWANCE = 42, /* for the tables and heads, in hundredths of a percent */
    FULL_GROUP = 16 << 20,
    FULL_PARITY = 3 << 19, /* Groups shrink to keep to this, which bounds the cost of solving. */
    DELAYS_PER_GROUP = 4,
    LEAST_RECORDS = 3, /* The shortest burst can hit two. */
    MAX_UNIT = 1 << LZD_MAX_UNIT_LOG
};

_Static_assert(LZD_MAX_GROUP + LZD_MAX_RECORD + LZD_MAX_GROUP_PARITY <= LZD_GROUP_REACH,
               "parity may have to wait for one record");

static size_t group_size(uint32_t protection) {
    uint64_t size = LZD_MIN((uint64_t)FULL_PARITY * WHOLE / protection, FULL_GROUP);
    return (size_t)size / MAX_UNIT * MAX_UNIT;
}

static size_t due_size(uint32_t protection) {
    return group_size(protection) + group_size(protection) / DELAYS_PER_GROUP;
}

static size_t most_held(uint32_t protection) {
    return due_size(protection) + LZD_MAX_RECORD + MAX_UNIT;
}

uint64_t lzd_protector_memory(uint32_t protection) {
    return protection ? most_held(protection) + 3 * LZD_MAX_GROUP_PARITY : 0;
}

/* ---- The shape of a group ---- */

/* Half a sector wastes little on unaligned damage, but thin parity needs a short table. */
static unsigned largest_unit_log(uint32_t protection) {
    enum { HALF_SECTOR_LOG = 11, THIN = 200, VERY_THIN = 50 };
    return HALF_SECTOR_LOG + (unsigned)(protection < THIN) + (unsigned)(protection < VERY_THIN);
}

/* Give it as many records as the budget allows, or else as few as will do. */
static void fit_records(struct lzd_group *group, size_t budget) {
    size_t most = LZD_MIN(budget >> group->unit_log, LZD_MAX_PARITY_RECORDS);
    uint32_t units = lzd_unit_count(group);
    uint32_t least = LZD_MAX(LEAST_RECORDS, (units - 1) / (LZD_CODEWORD_UNITS - 1) + 1);
    group->records = LZD_MAX((uint32_t)most, least);
    while (group->records > least && lzd_group_parity_size(group) > budget)
        group->records--;
}

/* Within the budget, the longest burst that can be mended; over it, the smaller the better. */
static int64_t merit(const struct lzd_group *group, size_t budget) {
    size_t cost = lzd_group_parity_size(group);
    return cost <= budget ? (int64_t)((group->records - 1) * lzd_unit_size(group)) : -(int64_t)cost;
}

static struct lzd_group plan_group(const struct lzd_protector *protector, bool is_last) {
    size_t size = is_last ? protector->held.size : group_size(protector->protection);
    uint32_t rate = protector->protection + ALLOWANCE;
    /* All parity but the last will itself be part of a group. */
    size_t budget = (size_t)((uint64_t)size * rate / (is_last ? WHOLE : WHOLE + rate));
    struct lzd_group best = {.protection = protector->protection,
                             .position = protector->position,
                             .size = (uint32_t)size,
                             .distance = (uint32_t)protector->held.size,
                             .previous_check = protector->previous_check,
                             .unit_log = largest_unit_log(protector->protection),
                             .is_last = is_last};
    fit_records(&best, budget);
    for (struct lzd_group other = best;
         --other.unit_log >= LZD_MIN_UNIT_LOG && lzd_unit_count(&other) <= LZD_MAX_UNITS;) {
        fit_records(&other, budget);
        if (merit(&other, budget) > merit(&best, budget))
            best = other;
    }
    return best;
}

/* ---- The stream ---- */

static bool hold(struct lzd_protector *protector, struct lzd_view bytes) {
    return lzd_bytes_append(protector->allocator, &protector->held, bytes,
                            most_held(protector->protection));
}

static bool is_due(const struct lzd_protector *protector) {
    return protector->held.size >= due_size(protector->protection);
}

/* Let whole records through, until parity is due. */
static bool pass_records(struct lzd_protector *protector, struct lzd_view *records,
                         struct lzd_view *out) {
    size_t room = due_size(protector->protection) - protector->held.size;
    *out = *records;
    for (struct lzd_record record;
         out->size - records->size < room && lzd_skim_record(records, &record);)
        continue;
    out->size -= records->size;
    return hold(protector, *out);
}

static bool write_group(struct lzd_protector *protector, struct lzd_group *group,
                        struct lzd_view *out) {
    struct lzd_bytes *held = &protector->held;
    if (!lzd_bytes_room(protector->allocator, held, lzd_unit_size(group), 0) ||
        !lzd_group_write(group, lzd_bytes_data(held), protector->allocator, &protector->parity))
        return false;
    *out = lzd_bytes_view(&protector->parity);
    return true;
}

static bool add_parity(struct lzd_protector *protector, struct lzd_view *out) {
    struct lzd_group group = plan_group(protector, false);
    if (!write_group(protector, &group, out))
        return false;
    uint8_t *held = lzd_bytes_data(&protector->held);
    protector->held.size -= group.size;
    memmove(held, held + group.size, protector->held.size);
    protector->position += group.size;
    protector->previous_check = group.check;
    return hold(protector, *out);
}

void lzd_protector_add(struct lzd_protector *protector, struct lzd_view first,
                       struct lzd_view second) {
    protector->waiting[0] = first;
    protector->waiting[1] = second;
}

bool lzd_protector_is_busy(const struct lzd_protector *protector) {
    return protector->protection > 0 &&
           (protector->waiting[0].size > 0 || protector->waiting[1].size > 0 || is_due(protector));
}

bool lzd_protector_next(struct lzd_protector *protector, struct lzd_frame *frame,
                        struct lzd_view *out) {
    if (!is_due(protector))
        return pass_records(protector, &protector->waiting[protector->waiting[0].size == 0], out);
    if (!add_parity(protector, out))
        return false;
    lzd_frame_add_aside(frame, out->size);
    return true;
}

bool lzd_protector_finish(struct lzd_protector *protector, struct lzd_frame *frame,
                          struct lzd_view *out) {
    struct lzd_group group = plan_group(protector, true);
    uint8_t end[LZD_MAX_HEAD];
    lzd_frame_add_aside(frame, lzd_group_parity_size(&group));
    group.end_size = (uint8_t)lzd_frame_add_end(frame, end);
    memcpy(group.end, end, group.end_size);
    return write_group(protector, &group, out);
}

void lzd_protector_reset(struct lzd_protector *protector) {
    protector->position = protector->held.size = protector->previous_check = 0;
    protector->waiting[0].size = protector->waiting[1].size = 0;
}

void lzd_protector_release(struct lzd_protector *protector) {
    lzd_bytes_release(protector->allocator, &protector->held);
    lzd_bytes_release(protector->allocator, &protector->parity);
}
