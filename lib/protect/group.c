/* group.c - parity records, to bytes and back */
#include "protect/group.h"

#include "base/crc.h"

#include <lzd/lzd.h>

enum field {
    AT_RECORD_SIZE = 4,
    AT_PROTECTION = 6,
    AT_POSITION = 8,
    AT_SIZE = 16,
    AT_DISTANCE = 20,
    AT_CHECK = 24,
    AT_PREVIOUS_CHECK = 28,
    AT_RECORDS = 32,
    AT_NUMBER = 34,
    AT_UNIT_LOG = 36,
    AT_END_SIZE = 37,
    AT_END = 38
};

enum { END_MASK = 0x55 }; /* keeps a search for the end record from finding its copies */

static const uint8_t marker[] = {LZD_PARITY_TAG, 'L', 'Z', 'D'};

struct lzd_code lzd_group_code(const struct lzd_group *group) {
    return (struct lzd_code){.unit_size = lzd_unit_size(group),
                             .data_count = lzd_unit_count(group),
                             .parity_count = group->records};
}

struct lzd_code lzd_table_code(const struct lzd_group *group) {
    uint32_t plain = (group->records + 1) / 2;
    return (struct lzd_code){.unit_size =
                                 (lzd_unit_count(group) * LZD_CHECK_SIZE + plain - 1) / plain,
                             .data_count = plain,
                             .parity_count = group->records - plain};
}

size_t lzd_share_offset(const struct lzd_group *group) {
    return group->is_last ? AT_END + LZD_MAX_END_RECORD : AT_END;
}

size_t lzd_parity_record_size(const struct lzd_group *group) {
    return lzd_share_offset(group) + lzd_table_code(group).unit_size + lzd_unit_size(group) +
           LZD_CHECK_SIZE;
}

size_t lzd_group_parity_size(const struct lzd_group *group) {
    return group->records * lzd_parity_record_size(group);
}

uint32_t lzd_group_check(const struct lzd_group *group, const uint8_t *bytes, uint8_t *table) {
    uint32_t check = 0;
    for (uint32_t unit = 0; unit < lzd_unit_count(group); unit++) {
        uint8_t unkept[LZD_CHECK_SIZE], *entry = table ? table + unit * LZD_CHECK_SIZE : unkept;
        lzd_store32(
            entry, lzd_crc(0, bytes + unit * lzd_unit_size(group), lzd_bytes_in_unit(group, unit)));
        check = lzd_crc(check, entry, LZD_CHECK_SIZE);
    }
    return check;
}

/* ---- Writing ---- */

static void store16(uint8_t *bytes, size_t value) {
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static void write_head(const struct lzd_group *group, uint32_t number, uint8_t *out) {
    memcpy(out, marker, sizeof marker);
    store16(out + AT_RECORD_SIZE, lzd_parity_record_size(group));
    store16(out + AT_PROTECTION, group->protection);
    lzd_store64(out + AT_POSITION, group->position);
    lzd_store32(out + AT_SIZE, group->size);
    lzd_store32(out + AT_DISTANCE, group->distance);
    lzd_store32(out + AT_CHECK, group->check);
    lzd_store32(out + AT_PREVIOUS_CHECK, group->previous_check);
    store16(out + AT_RECORDS, group->records);
    store16(out + AT_NUMBER, number);
    out[AT_UNIT_LOG] = (uint8_t)group->unit_log;
    out[AT_END_SIZE] = group->end_size;
    for (size_t i = 0; i < lzd_share_offset(group) - AT_END; i++)
        out[AT_END + i] = group->end[i] ^ END_MASK;
}

bool lzd_same_group(const struct lzd_group *a, const struct lzd_group *b) {
    uint8_t first[AT_END + LZD_MAX_END_RECORD] = {0}, second[sizeof first] = {0};
    write_head(a, 0, first);
    write_head(b, 0, second);
    return memcmp(first, second, sizeof first) == 0;
}

static void write_records(const struct lzd_group *group, const struct lzd_code *table,
                          const struct lzd_code *code, uint8_t *out) {
    size_t size = lzd_parity_record_size(group);
    for (uint32_t number = 0; number < group->records; number++, out += size) {
        uint8_t *share = out + lzd_share_offset(group);
        write_head(group, number, out);
        memcpy(share, table->data + number * table->unit_size, table->unit_size);
        memcpy(share + table->unit_size, code->parity + number * code->unit_size, code->unit_size);
        lzd_seal(out, size - LZD_CHECK_SIZE, 0);
    }
    memcpy(out, group->end, group->end_size);
}

bool lzd_group_write(struct lzd_group *group, uint8_t *bytes, const struct lzd_allocator *allocator,
                     struct lzd_bytes *out) {
    struct lzd_code code = lzd_group_code(group), table = lzd_table_code(group);
    size_t size = lzd_group_parity_size(group) + group->end_size;
    out->size = 0;
    if (!lzd_bytes_room(allocator, out, size, size))
        return false;
    code.data = bytes;
    code.parity = lzd_allocate_zeroed(allocator, group->records, code.unit_size + table.unit_size);
    if (!code.parity)
        return false;
    table.data = code.parity + group->records * code.unit_size;
    table.parity = table.data + table.data_count * table.unit_size;
    memset(bytes + group->size, 0, code.data_count * code.unit_size - group->size);
    group->check = lzd_group_check(group, bytes, table.data);
    lzd_code_encode(&code);
    lzd_code_encode(&table);
    write_records(group, &table, &code, lzd_bytes_data(out));
    out->size = size;
    lzd_release(allocator, code.parity);
    return true;
}

/* ---- Reading ---- */

static uint32_t load16(const uint8_t *bytes) { return bytes[0] | (uint32_t)bytes[1] << 8; }

static struct lzd_group read_group(const uint8_t *bytes) {
    return (struct lzd_group){.protection = load16(bytes + AT_PROTECTION),
                              .position = lzd_load64(bytes + AT_POSITION),
                              .size = lzd_load32(bytes + AT_SIZE),
                              .distance = lzd_load32(bytes + AT_DISTANCE),
                              .check = lzd_load32(bytes + AT_CHECK),
                              .previous_check = lzd_load32(bytes + AT_PREVIOUS_CHECK),
                              .records = load16(bytes + AT_RECORDS),
                              .unit_log = bytes[AT_UNIT_LOG],
                              .is_last = bytes[AT_END_SIZE] != 0,
                              .end_size = bytes[AT_END_SIZE]};
}

static bool has_valid_units(const struct lzd_group *group) {
    return group->unit_log >= LZD_MIN_UNIT_LOG && group->unit_log <= LZD_MAX_UNIT_LOG &&
           group->size > 0 && group->size <= LZD_MAX_GROUP &&
           lzd_unit_count(group) <= LZD_MAX_UNITS;
}

static bool has_valid_records(const struct lzd_group *group) {
    return group->records >= LZD_MIN_PARITY_RECORDS && group->records <= LZD_MAX_PARITY_RECORDS &&
           group->records >= lzd_code_columns(lzd_unit_count(group), group->records) &&
           group->records * lzd_unit_size(group) <= LZD_MAX_GROUP_PARITY;
}

static bool is_valid(const struct lzd_group *group) {
    return group->protection > 0 && group->protection <= LZD_MAX_PROTECTION &&
           group->end_size <= LZD_MAX_END_RECORD && has_valid_units(group) &&
           has_valid_records(group) &&
           (group->is_last ? group->distance == group->size : group->distance >= group->size) &&
           group->distance <= LZD_GROUP_REACH - lzd_group_parity_size(group);
}

enum lzd_status lzd_parity_record_read(struct lzd_view bytes, struct lzd_parity_record *record) {
    if (memcmp(bytes.data, marker, LZD_MIN(bytes.size, sizeof marker)) != 0)
        return LZD_ERR_DAMAGED;
    if (bytes.size < AT_END)
        return LZD_ERR_TRUNCATED;
    *record = (struct lzd_parity_record){read_group(bytes.data), load16(bytes.data + AT_NUMBER)};
    size_t size = load16(bytes.data + AT_RECORD_SIZE);
    if (!is_valid(&record->group) || record->number >= record->group.records ||
        size != lzd_parity_record_size(&record->group))
        return LZD_ERR_DAMAGED;
    if (bytes.size < size)
        return LZD_ERR_TRUNCATED;
    for (size_t i = 0; i < record->group.end_size; i++)
        record->group.end[i] = bytes.data[AT_END + i] ^ END_MASK;
    return lzd_is_sealed(bytes.data, size, 0) ? LZD_OK : LZD_ERR_DAMAGED;
}
