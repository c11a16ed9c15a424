/*
 * group.h - a stretch of a frame's bytes, and its parity records (format/PROTECTION.md)
 *
 * A group is cut into units, and its table holds the CRC of each. Every parity record describes
 * the whole group, and carries one parity unit and one share of the table.
 */
#ifndef LZD_PROTECT_GROUP_H
#define LZD_PROTECT_GROUP_H

#include "base/bytes.h"
#include "protect/code.h"

enum {
    LZD_PARITY_TAG = 0x8F,
    LZD_MIN_UNIT_LOG = 6,
    LZD_MAX_UNIT_LOG = 13,
    LZD_MAX_UNITS = 16384,
    LZD_MIN_PARITY_RECORDS = 2,
    LZD_MAX_PARITY_RECORDS = 1024,
    LZD_MAX_GROUP_PARITY = 2 << 20, /* bytes in its parity units */
    LZD_MAX_GROUP = 20 << 20,
    LZD_GROUP_REACH = 24 << 20, /* from its first byte to the end of its last parity record */
    LZD_MAX_END_RECORD = 31
};

struct lzd_group {
    uint32_t protection;
    uint64_t position; /* in its frame */
    uint32_t size;
    uint32_t distance; /* from its first byte to its first parity record */
    uint32_t check;    /* the CRC of its table */
    uint32_t previous_check;
    uint32_t records;
    unsigned unit_log;
    bool is_last; /* of its frame. Then it holds a copy of the end record. */
    uint8_t end_size, end[LZD_MAX_END_RECORD];
};

struct lzd_parity_record {
    struct lzd_group group;
    uint32_t number;
};

static inline size_t lzd_unit_size(const struct lzd_group *group) {
    return (size_t)1 << group->unit_log;
}

static inline uint32_t lzd_unit_count(const struct lzd_group *group) {
    return ((group->size - 1) >> group->unit_log) + 1;
}

/* The group's bytes in this unit: all but the last are full. */
static inline size_t lzd_bytes_in_unit(const struct lzd_group *group, uint32_t unit) {
    return LZD_MIN(lzd_unit_size(group), group->size - unit * lzd_unit_size(group));
}

/* The size of each of its parity records, and of them all. */
size_t lzd_parity_record_size(const struct lzd_group *group);
size_t lzd_group_parity_size(const struct lzd_group *group);

/* Its two codes, with no pointers set. The table's data and parity units are the shares. */
struct lzd_code lzd_group_code(const struct lzd_group *group);
struct lzd_code lzd_table_code(const struct lzd_group *group);

bool lzd_same_group(const struct lzd_group *a, const struct lzd_group *b);

/* The check of the group whose bytes these are. The table is stored too, unless that is NULL. */
uint32_t lzd_group_check(const struct lzd_group *group, const uint8_t *bytes, uint8_t *table);

/*
 * Set the group's check, and make `out` its parity records followed by any end record. `bytes` has
 * room for whole units, and the last is filled up with zeros here. False if memory ran out.
 */
bool lzd_group_write(struct lzd_group *group, uint8_t *bytes, const struct lzd_allocator *allocator,
                     struct lzd_bytes *out);

/* LZD_OK, LZD_ERR_TRUNCATED if more bytes might make it a parity record, or LZD_ERR_DAMAGED. */
enum lzd_status lzd_parity_record_read(struct lzd_view bytes, struct lzd_parity_record *record);

/* Where a record's share starts. Its parity unit follows. */
size_t lzd_share_offset(const struct lzd_group *group);

#endif
