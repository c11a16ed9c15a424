/*
 * rebuild.c - solves for the table, finds the sound units by it, and solves for the others
 *
 * A record's own check says whether its share and its parity unit can be used. The group's check
 * confirms the table, and the table every unit, found or rebuilt. So nothing counts as mended on
 * the word of the arithmetic alone.
 */
#include "protect/rebuild.h"

#include "base/crc.h"

struct work {
    const struct lzd_group *group;
    struct lzd_code code, table;
    bool is_record_lost[LZD_MAX_PARITY_RECORDS];
};

static bool lay_out(struct work *work, const struct lzd_allocator *allocator,
                    struct lzd_rebuilt *rebuilt) {
    struct lzd_code *code = &work->code, *table = &work->table;
    size_t units = code->data_count, records = code->parity_count;
    size_t size = (units + records) * code->unit_size + units * (sizeof(uint32_t) + sizeof(bool)) +
                  records * table->unit_size;
    if (!lzd_buffer_reserve(allocator, &rebuilt->memory, size, size, 0))
        return false;
    rebuilt->bytes = code->data = rebuilt->memory.data;
    code->parity = code->data + units * code->unit_size;
    rebuilt->places = (uint32_t *)(code->parity + records * code->unit_size);
    rebuilt->is_lost = (bool *)(rebuilt->places + units);
    table->data = (uint8_t *)(rebuilt->is_lost + units);
    table->parity = table->data + table->data_count * table->unit_size;
    return true;
}

static void gather_records(struct work *work, const uint32_t *places, const uint8_t *input) {
    size_t share_size = work->table.unit_size, unit_size = work->code.unit_size;
    for (uint32_t number = 0; number < work->group->records; number++) {
        work->is_record_lost[number] = places[number] == LZD_NOWHERE;
        if (work->is_record_lost[number])
            continue;
        const uint8_t *share = input + places[number] + lzd_share_offset(work->group);
        memcpy(work->table.data + number * share_size, share, share_size);
        memcpy(work->code.parity + number * unit_size, share + share_size, unit_size);
    }
}

static enum lzd_status solve_table(const struct work *work, const struct lzd_allocator *allocator) {
    bool is_lost[LZD_MAX_PARITY_RECORDS];
    uint32_t count = work->table.data_count;
    memcpy(is_lost, work->is_record_lost, count * sizeof *is_lost);
    if (!lzd_code_solve(&work->table, allocator, is_lost, work->is_record_lost + count))
        return LZD_ERR_MEMORY;
    for (uint32_t share = 0; share < count; share++)
        if (is_lost[share])
            return LZD_ERR_DAMAGED;
    uint32_t check = lzd_crc(0, work->table.data, work->code.data_count * LZD_CHECK_SIZE);
    return lzd_checks_agree(work->group->check, check) ? LZD_OK : LZD_ERR_DAMAGED;
}

static void gather_units(const struct work *work, const uint8_t *input,
                         struct lzd_rebuilt *rebuilt) {
    size_t unit_size = work->code.unit_size;
    memset(rebuilt->bytes + (work->code.data_count - 1) * unit_size, 0, unit_size);
    for (uint32_t unit = 0; unit < work->code.data_count; unit++) {
        rebuilt->is_lost[unit] = rebuilt->places[unit] == LZD_NOWHERE;
        if (!rebuilt->is_lost[unit])
            memcpy(rebuilt->bytes + unit * unit_size, input + rebuilt->places[unit],
                   lzd_bytes_in_unit(work->group, unit));
    }
}

static void confirm_units(const struct work *work, struct lzd_rebuilt *rebuilt) {
    rebuilt->is_whole = true;
    for (uint32_t unit = 0; unit < work->code.data_count; unit++) {
        if (rebuilt->places[unit] == LZD_NOWHERE && !rebuilt->is_lost[unit])
            rebuilt->is_lost[unit] = lzd_crc(0, rebuilt->bytes + unit * work->code.unit_size,
                                             lzd_bytes_in_unit(work->group, unit)) !=
                                     lzd_load32(work->table.data + unit * LZD_CHECK_SIZE);
        rebuilt->is_whole &= !rebuilt->is_lost[unit];
    }
}

enum lzd_status lzd_rebuild(const struct lzd_parity_set *set, const uint8_t *input, int32_t start,
                            const struct lzd_allocator *allocator, struct lzd_rebuilt *rebuilt) {
    const struct lzd_group *group = &set->group;
    struct work work = {group, lzd_group_code(group), lzd_table_code(group), {0}};
    if (!lay_out(&work, allocator, rebuilt))
        return LZD_ERR_MEMORY;
    gather_records(&work, set->places, input);
    enum lzd_status status = solve_table(&work, allocator);
    if (status != LZD_OK)
        return status;
    struct lzd_view before_records = {input, set->places[set->first]};
    if (!lzd_locate_units(group, work.table.data, before_records, start, allocator,
                          rebuilt->places))
        return LZD_ERR_MEMORY;
    gather_units(&work, input, rebuilt);
    if (!lzd_code_solve(&work.code, allocator, rebuilt->is_lost, work.is_record_lost))
        return LZD_ERR_MEMORY;
    confirm_units(&work, rebuilt);
    return LZD_OK;
}
