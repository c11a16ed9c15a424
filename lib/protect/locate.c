/*
 * locate.c - looks for each unit in its place, and for the missing ones with a rolling CRC
 *
 * Bytes that are removed, inserted, repeated or swapped move units that are otherwise sound. A CRC
 * is linear, so that of a unit-long stretch can be moved on by a byte in constant time, and looked
 * up among the missing units. So many places are tried that one match proves little; two
 * neighbours must match, and then their whole run is taken.
 *
 * The search starts about a group's length before where the group should be, and steps over what it
 * has found or tried. So its cost is linear in the input's size.
 */
#include "protect/rebuild.h"

#include "base/crc.h"

enum { BYTE_VALUES = 256, SLOTS = 2 * LZD_MAX_UNITS, MARGIN = 8 << 10, NO_UNIT = UINT16_MAX };

struct search {
    const struct lzd_group *group;
    const uint8_t *table;
    struct lzd_view input;
    int32_t start, unit_size;
    uint32_t *places;
    uint32_t missing;
};

struct roller {
    uint32_t entering[BYTE_VALUES], leaving[BYTE_VALUES];
    uint16_t units[SLOTS]; /* the missing, by their CRC. One pushed out is found in a run. */
};

static uint32_t crc_of_unit(const struct search *search, uint32_t unit) {
    return lzd_load32(search->table + unit * LZD_CHECK_SIZE);
}

static bool is_at(const struct search *search, uint32_t unit, int32_t at) {
    if (unit >= lzd_unit_count(search->group) || at < 0)
        return false;
    size_t size = lzd_bytes_in_unit(search->group, unit);
    return (size_t)at + size <= search->input.size &&
           lzd_crc(0, search->input.data + at, size) == crc_of_unit(search, unit);
}

static bool take(struct search *search, uint32_t unit, int32_t at) {
    if (unit >= lzd_unit_count(search->group) || search->places[unit] != LZD_NOWHERE ||
        !is_at(search, unit, at))
        return false;
    search->places[unit] = (uint32_t)at;
    search->missing--;
    return true;
}

/* Take the run of units around one whose CRC has turned up. Returns where to search on. */
static int32_t take_run(struct search *search, uint32_t unit, int32_t at) {
    int32_t step = search->unit_size, end = at;
    if (!is_at(search, unit + 1, at + step) && !is_at(search, unit - 1, at - step))
        return at + step;
    for (uint32_t next = unit; take(search, next, end);)
        end += (int32_t)lzd_bytes_in_unit(search->group, next++);
    while (take(search, --unit, at - step))
        at -= step;
    return LZD_MAX(end, at + step);
}

static void prepare(struct roller *roller, const struct search *search) {
    static const uint8_t zeros[1 << LZD_MAX_UNIT_LOG];
    uint32_t size = (uint32_t)search->unit_size, of_zeros = lzd_crc(0, zeros, size);
    for (unsigned value = 0; value < BYTE_VALUES; value++) {
        uint32_t of_byte = lzd_crc(0, &(uint8_t){(uint8_t)value}, 1);
        roller->entering[value] = of_byte;
        roller->leaving[value] = lzd_crc(of_byte, zeros, size) ^ of_zeros;
    }
    memset(roller->units, UINT8_MAX, sizeof roller->units);
    for (uint32_t unit = 0; unit < lzd_unit_count(search->group); unit++)
        if (search->places[unit] == LZD_NOWHERE)
            roller->units[crc_of_unit(search, unit) % SLOTS] = (uint16_t)unit;
}

/* Try each place from `at` to before `end`, or to the first match. Returns where to search on. */
static int32_t roll(struct search *search, const struct roller *roller, int32_t at, int32_t end) {
    const uint8_t *bytes = search->input.data;
    for (uint32_t crc = lzd_crc(0, bytes + at, (size_t)search->unit_size);;) {
        uint32_t unit = roller->units[crc % SLOTS];
        if (unit != NO_UNIT && crc_of_unit(search, unit) == crc)
            return take_run(search, unit, at);
        if (at + 1 == end)
            return end;
        crc = crc >> 8 ^ roller->entering[(uint8_t)crc ^ bytes[at + search->unit_size]] ^
              roller->leaving[bytes[at]];
        at++;
    }
}

static void sweep(struct search *search, const struct roller *roller) {
    int32_t size = (int32_t)search->group->size, step = search->unit_size, start = search->start;
    int32_t end = (int32_t)search->input.size - step + 1;
    for (int32_t at = LZD_MAX(start - size - MARGIN, 0); at < end && search->missing > 0;) {
        int32_t home = at - (int32_t)((uint32_t)(at - start) % (uint32_t)step);
        bool is_in_place = home >= start && home < start + size &&
                           search->places[(home - start) / step] == (uint32_t)home && home >= 0;
        at = is_in_place ? home + step : roll(search, roller, at, LZD_MIN(home + step, end));
    }
}

bool lzd_locate_units(const struct lzd_group *group, const uint8_t *table, struct lzd_view input,
                      int32_t start, const struct lzd_allocator *allocator, uint32_t *places) {
    uint32_t count = lzd_unit_count(group);
    struct search search = {group, table, input, start, 1 << group->unit_log, places, count};
    for (uint32_t unit = 0; unit < count; unit++) {
        places[unit] = LZD_NOWHERE;
        take(&search, unit, start + (int32_t)unit * search.unit_size);
    }
    if (search.missing == 0)
        return true;
    struct roller *roller = lzd_allocate(allocator, 1, sizeof *roller);
    if (!roller)
        return false;
    prepare(roller, &search);
    sweep(&search, roller);
    lzd_release(allocator, roller);
    return true;
}
