/* sighting.c - what the places of its parity records tell about a group */
#include "protect/sighting.h"

#include "frame/record.h"

#include <stdlib.h>

static int32_t record_size(const struct lzd_sighting *sighting) {
    return (int32_t)lzd_parity_record_size(&sighting->group);
}

/* Where record `number` should be, going by record `seen`. */
static int32_t place_by(const struct lzd_sighting *sighting, uint32_t seen, uint32_t number) {
    return (int32_t)sighting->places[seen] +
           ((int32_t)number - (int32_t)seen) * record_size(sighting);
}

int32_t lzd_sighting_start(const struct lzd_sighting *sighting) {
    return place_by(sighting, sighting->first, 0) - (int32_t)sighting->group.distance;
}

size_t lzd_sighting_end(const struct lzd_sighting *sighting) {
    return (size_t)place_by(sighting, sighting->latest, sighting->group.records) +
           sighting->group.end_size;
}

/* A frame may follow a copy of itself. Its records are then too far off to have slipped there. */
static bool belongs(const struct lzd_sighting *sighting, const struct lzd_parity_record *record,
                    size_t place) {
    const struct lzd_group *group = &sighting->group;
    return lzd_same_group(group, &record->group) &&
           (size_t)abs(place_by(sighting, sighting->latest, record->number) - (int32_t)place) <
               (group->size + lzd_group_parity_size(group)) / 2;
}

bool lzd_sighting_add(struct lzd_sighting *sighting, const struct lzd_parity_record *record,
                      size_t place) {
    uint32_t number = record->number;
    if (sighting->count == 0) {
        sighting->group = record->group;
        sighting->longest_run = 0;
        memset(sighting->places, UINT8_MAX, record->group.records * sizeof *sighting->places);
    } else if (!belongs(sighting, record, place)) {
        return false;
    } else if (number == sighting->first) {
        return true;
    }
    if (sighting->count == 0 || place_by(sighting, sighting->latest, number) != (int32_t)place) {
        sighting->run_first = number;
        sighting->run = 0;
    }
    if (++sighting->run > sighting->longest_run) {
        sighting->longest_run = sighting->run;
        sighting->first = sighting->run_first;
    }
    sighting->count += sighting->places[number] == LZD_NOWHERE;
    sighting->places[number] = (uint32_t)place;
    sighting->latest = number;
    return true;
}

static bool holds(struct lzd_view input, size_t at, const uint8_t *bytes, size_t size) {
    return at + size <= input.size && memcmp(input.data + at, bytes, size) == 0;
}

bool lzd_sighting_is_closed(const struct lzd_sighting *sighting, struct lzd_view input) {
    const struct lzd_group *group = &sighting->group;
    return sighting->latest == group->records - 1 &&
           holds(input, lzd_sighting_end(sighting) - group->end_size, group->end, group->end_size);
}

/* The end record may have moved, and another frame may follow one that was cut short. */
size_t lzd_sighting_frame_end(const struct lzd_sighting *sighting, struct lzd_view input) {
    const struct lzd_group *group = &sighting->group;
    size_t expected = LZD_MIN(lzd_sighting_end(sighting), input.size);
    if (holds(input, lzd_sighting_end(sighting) - group->end_size, group->end, group->end_size))
        return expected;
    size_t limit = LZD_MIN(expected + LZD_MIN(group->size, LZD_LONGEST_SLIP), input.size);
    for (size_t at = (size_t)place_by(sighting, sighting->latest, sighting->latest + 1); at < limit;
         at++) {
        if (holds(input, at, lzd_magic, LZD_MAGIC_SIZE))
            return LZD_MIN(at, expected);
        if (holds(input, at, group->end, group->end_size))
            return at + group->end_size;
    }
    return expected;
}
