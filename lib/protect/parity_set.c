/* parity_set.c - what the places of its parity records tell about a group */
#include "protect/parity_set.h"

#include "frame/record.h"

#include <stdlib.h>

static int32_t record_size(const struct lzd_parity_set *set) {
    return (int32_t)lzd_parity_record_size(&set->group);
}

/* Where record `number` should be, going by record `seen`. */
static int32_t place_by(const struct lzd_parity_set *set, uint32_t seen, uint32_t number) {
    return (int32_t)set->places[seen] + ((int32_t)number - (int32_t)seen) * record_size(set);
}

int32_t lzd_parity_set_start(const struct lzd_parity_set *set) {
    return place_by(set, set->first, 0) - (int32_t)set->group.distance;
}

size_t lzd_parity_set_end(const struct lzd_parity_set *set) {
    return (size_t)place_by(set, set->latest, set->group.records) + set->group.end_size;
}

/* A frame may follow a copy of itself. Its records are then too far off to have slipped there. */
static bool belongs(const struct lzd_parity_set *set, const struct lzd_parity_record *record,
                    size_t place) {
    const struct lzd_group *group = &set->group;
    return lzd_same_group(group, &record->group) &&
           (size_t)abs(place_by(set, set->latest, record->number) - (int32_t)place) <
               (group->size + lzd_group_parity_size(group)) / 2;
}

bool lzd_parity_set_add(struct lzd_parity_set *set, const struct lzd_parity_record *record,
                        size_t place) {
    uint32_t number = record->number;
    if (set->count == 0) {
        set->group = record->group;
        set->longest_run = 0;
        memset(set->places, UINT8_MAX, record->group.records * sizeof *set->places);
    } else if (!belongs(set, record, place)) {
        return false;
    } else if (number == set->first) {
        return true;
    }
    if (set->count == 0 || place_by(set, set->latest, number) != (int32_t)place) {
        set->run_first = number;
        set->run = 0;
    }
    if (++set->run > set->longest_run) {
        set->longest_run = set->run;
        set->first = set->run_first;
    }
    set->count += set->places[number] == LZD_NOWHERE;
    set->places[number] = (uint32_t)place;
    set->latest = number;
    return true;
}

static bool holds(struct lzd_view input, size_t at, const uint8_t *bytes, size_t size) {
    return at + size <= input.size && memcmp(input.data + at, bytes, size) == 0;
}

bool lzd_parity_set_is_closed(const struct lzd_parity_set *set, struct lzd_view input) {
    const struct lzd_group *group = &set->group;
    return set->latest == group->records - 1 &&
           holds(input, lzd_parity_set_end(set) - group->end_size, group->end, group->end_size);
}

/* The end record may have moved, and another frame may follow one that was cut short. */
size_t lzd_parity_set_frame_end(const struct lzd_parity_set *set, struct lzd_view input) {
    const struct lzd_group *group = &set->group;
    size_t expected = LZD_MIN(lzd_parity_set_end(set), input.size);
    if (holds(input, lzd_parity_set_end(set) - group->end_size, group->end, group->end_size))
        return expected;
    size_t limit = LZD_MIN(expected + LZD_MIN(group->size, LZD_LONGEST_SLIP), input.size);
    for (size_t at = (size_t)place_by(set, set->latest, set->latest + 1); at < limit; at++) {
        if (holds(input, at, lzd_magic, LZD_MAGIC_SIZE))
            return LZD_MIN(at, expected);
        if (holds(input, at, group->end, group->end_size))
            return at + group->end_size;
    }
    return expected;
}
