/*
 * tar.c - finds the members of a tar as it streams by: V7, ustar, GNU and pax
 *
 *     member = (x, L or K header, and its data)*  header  (sparse map sector)*  data
 *
 * All of a member before its data is held, up to LZD_MAX_MEMBER_HEADERS, and the data is only
 * counted. After a header that makes no sense each sector is tried, as tar does. O(1) time a byte.
 */
#include "base/crc.h"
#include "frame/buffers.h"

#include <lzd/index.h>

enum { SECTOR = 512 };

/* The fields of a header. */
enum {
    NAME_SIZE = 100,
    SIZE_AT = 124,
    SIZE_SIZE = 12,
    SUM_AT = 148,
    SUM_SIZE = 8,
    TYPE_AT = 156,
    LINK_AT = 157,
    MAGIC_AT = 257,
    PREFIX_AT = 345,
    PREFIX_SIZE = 155,
    HAS_MAP_AT = 482,
    MAP_GOES_ON_AT = 504
};

#define NO_NUMBER UINT64_MAX
#define MOST_SIZE ((uint64_t)1 << 60)

enum phase { AT_START, AT_HEADER, IN_EXTENSION, IN_MAP, AFTER_END, LOST, DONE };

/* Where a name came from. The later ones override the earlier. */
enum rank { FROM_NOWHERE, FROM_HEADER, FROM_GNU, FROM_PAX, FROM_SPARSE };

struct name {
    enum rank rank;
    char text[LZD_MAX_MEMBER_NAME + 1];
};

struct lzd_tar {
    struct lzd_allocator allocator;
    enum phase phase;
    bool is_tar, is_flawed;
    uint64_t offset, skipping; /* bytes that have been taken, and of data that is still to come */
    struct lzd_bytes held;
    size_t wanted;    /* The next step comes when so much is held. 0 once that is done with. */
    size_t header_at; /* the latest in `held` */
    uint64_t data_size, pax_size;
    struct lzd_member member;
    struct name name, link;
};

static uint64_t padded(uint64_t size) { return size + -size % SECTOR; }

/* Take digits off the front. */
static uint64_t take_number(struct lzd_view *text, unsigned base) {
    uint64_t value = 0;
    size_t size = text->size;
    for (; text->size > 0 && (unsigned)(*text->data - '0') < base && value < MOST_SIZE;
         text->data++, text->size--)
        value = value * base + (unsigned)(*text->data - '0');
    return text->size < size && value < MOST_SIZE ? value : NO_NUMBER;
}

/* Octal, or after a byte of 0x80 big-endian. */
static uint64_t field_value(const uint8_t *field, size_t size) {
    if (size == SIZE_SIZE && lzd_load32(field) == 0x80)
        return lzd_load64_be(field + 4) < MOST_SIZE ? lzd_load64_be(field + 4) : NO_NUMBER;
    struct lzd_view text = {field, size};
    while (text.size > 1 && *text.data == ' ')
        text.data++, text.size--;
    uint64_t value = *text.data ? take_number(&text, 8) : 0;
    return text.size == 0 || *text.data == ' ' || *text.data == 0 ? value : NO_NUMBER;
}

/* Some old writers added the bytes with a sign. */
static bool has_right_sum(const uint8_t *header) {
    uint32_t sum = 0, high = 0;
    for (size_t i = 0; i < SECTOR; i++)
        sum += header[i], high += header[i] >> 7;
    for (size_t i = SUM_AT; i < SUM_AT + SUM_SIZE; i++)
        sum += (uint32_t)(' ' - header[i]);
    uint64_t stated = field_value(header + SUM_AT, SUM_SIZE);
    return stated != NO_NUMBER && (lzd_checks_agree(stated, sum) || stated == sum - 256 * high);
}

static size_t string_size(const uint8_t *bytes, size_t most) {
    const uint8_t *end = memchr(bytes, 0, most);
    return end ? (size_t)(end - bytes) : most;
}

static bool set_name(struct name *name, enum rank rank, struct lzd_view text) {
    size_t size = string_size(text.data, text.size);
    if (rank >= name->rank && size <= LZD_MAX_MEMBER_NAME) {
        name->rank = rank;
        memcpy(name->text, text.data, size);
        name->text[size] = 0;
    }
    return size <= LZD_MAX_MEMBER_NAME;
}

/* ---- Headers ---- */

static bool take_key(struct lzd_view *record, const char *key) {
    size_t size = strlen(key);
    if (record->size < size || memcmp(record->data, key, size) != 0)
        return false;
    *record = (struct lzd_view){record->data + size, record->size - size};
    return true;
}

/* Each record is "LENGTH KEY=VALUE\n". */
static bool read_pax(struct lzd_tar *tar, struct lzd_view all) {
    for (bool is_sound = true; all.size > 0 && *all.data;) {
        struct lzd_view record = all;
        uint64_t size = take_number(&record, 10);
        size_t digits = all.size - record.size;
        if (size > all.size || size < digits + 2 || all.data[size - 1] != '\n')
            return false;
        record.size = (size_t)size - digits - 1;
        if (take_key(&record, " path="))
            is_sound = set_name(&tar->name, FROM_PAX, record);
        else if (take_key(&record, " GNU.sparse.name="))
            is_sound = set_name(&tar->name, FROM_SPARSE, record);
        else if (take_key(&record, " linkpath="))
            is_sound = set_name(&tar->link, FROM_PAX, record);
        else if (take_key(&record, " size="))
            is_sound = (tar->pax_size = take_number(&record, 10)) != NO_NUMBER && !record.size;
        if (!is_sound)
            return false;
        all = (struct lzd_view){all.data + size, all.size - (size_t)size};
    }
    return true;
}

static bool read_extension(struct lzd_tar *tar, const uint8_t *header) {
    struct lzd_view data = {header + SECTOR, (size_t)tar->data_size};
    if (header[TYPE_AT] == 'L' || header[TYPE_AT] == 'K')
        return set_name(header[TYPE_AT] == 'L' ? &tar->name : &tar->link, FROM_GNU, data);
    return read_pax(tar, data);
}

static void finish_member(struct lzd_tar *tar, const uint8_t *header) {
    uint8_t path[PREFIX_SIZE + 1 + NAME_SIZE];
    bool is_ustar = memcmp(header + MAGIC_AT, "ustar", sizeof "ustar") == 0;
    size_t size = is_ustar ? string_size(header + PREFIX_AT, PREFIX_SIZE) : 0;
    memcpy(path, header + PREFIX_AT, size);
    if (size > 0)
        path[size++] = '/';
    memcpy(path + size, header, NAME_SIZE);
    set_name(&tar->name, FROM_HEADER, (struct lzd_view){path, size + NAME_SIZE});
    set_name(&tar->link, FROM_HEADER, (struct lzd_view){header + LINK_AT, NAME_SIZE});
    char type = (char)(header[TYPE_AT] ? header[TYPE_AT] : '0');
    uint64_t data_size = type == '1' ? 0 : tar->data_size;
    tar->skipping =
        type == '5' ? 0 : padded(tar->pax_size != NO_NUMBER ? tar->pax_size : data_size);
    tar->member =
        (struct lzd_member){tar->name.text, type == '1' ? tar->link.text : "",
                            tar->offset - tar->held.size, tar->held.size + tar->skipping, type};
    tar->phase = AT_HEADER;
    tar->wanted = 0;
}

/* Drop what is held. Text that is no tar is let go, before the first header or after the end. */
static void lose_way(struct lzd_tar *tar) {
    bool is_outside = tar->phase == AT_START || tar->phase == AFTER_END || tar->phase == DONE;
    tar->is_flawed |= !is_outside;
    tar->phase = is_outside ? DONE : LOST;
    tar->wanted = 0;
}

static void want_more(struct lzd_tar *tar, enum phase phase, uint64_t size) {
    tar->phase = phase;
    if (size > LZD_MAX_MEMBER_HEADERS - tar->wanted)
        lose_way(tar);
    else
        tar->wanted += (size_t)size;
}

/* These two return whether a member's headers are complete. */
static bool read_header(struct lzd_tar *tar, const uint8_t *header) {
    uint8_t type = header[TYPE_AT];
    if (tar->held.size == SECTOR && header[0] == 0 && !memcmp(header, header + 1, SECTOR - 1)) {
        tar->phase = tar->phase == LOST ? LOST : AFTER_END;
        tar->wanted = 0;
        return false;
    }
    tar->data_size = field_value(header + SIZE_AT, SIZE_SIZE);
    if (tar->data_size == NO_NUMBER || !has_right_sum(header)) {
        lose_way(tar);
        return false;
    }
    tar->is_tar = true;
    tar->header_at = tar->held.size - SECTOR;
    if (type == 'x' || type == 'X' || type == 'L' || type == 'K')
        want_more(tar, IN_EXTENSION, padded(tar->data_size));
    else if (type == 'S' && header[HAS_MAP_AT])
        want_more(tar, IN_MAP, SECTOR);
    else
        return true;
    return false;
}

static bool step(struct lzd_tar *tar) {
    const uint8_t *held = lzd_bytes_data(&tar->held), *last = held + tar->held.size - SECTOR;
    if (tar->phase != IN_MAP && tar->phase != IN_EXTENSION)
        return read_header(tar, last);
    if (tar->phase == IN_MAP && !last[MAP_GOES_ON_AT])
        return true;
    if (tar->phase == IN_MAP || read_extension(tar, held + tar->header_at))
        want_more(tar, tar->phase == IN_MAP ? IN_MAP : AT_HEADER, SECTOR);
    else
        lose_way(tar);
    return false;
}

/* ---- The calls ---- */

enum lzd_status lzd_tar_read(struct lzd_tar *tar, struct lzd_buffers *text,
                             const struct lzd_member **member) {
    if (!tar || !member || !lzd_call_is_valid(text, LZD_RUN))
        return LZD_ERR_USAGE;
    for (*member = NULL; text->in_size > 0 && !*member;) {
        if (tar->wanted == 0) {
            tar->held.size = 0, tar->wanted = SECTOR;
            tar->name.rank = tar->link.rank = FROM_NOWHERE;
            tar->pax_size = NO_NUMBER;
        }
        uint64_t skipping = tar->phase == DONE ? UINT64_MAX : tar->skipping;
        struct lzd_view taken = lzd_take_input(text, skipping ? (size_t)LZD_MIN(skipping, SIZE_MAX)
                                                              : tar->wanted - tar->held.size);
        tar->offset += taken.size;
        tar->skipping -= LZD_MIN(tar->skipping, taken.size);
        if (skipping == 0 && !lzd_bytes_append(&tar->allocator, &tar->held, taken, 0))
            return LZD_ERR_MEMORY;
        while (tar->held.size == tar->wanted)
            if (step(tar)) {
                finish_member(tar, lzd_bytes_data(&tar->held) + tar->header_at);
                *member = &tar->member;
            }
    }
    return LZD_OK;
}

const uint8_t *lzd_tar_headers(const struct lzd_tar *tar, size_t *size) {
    *size = tar->held.size;
    return lzd_bytes_data(&tar->held);
}

enum lzd_tar_state lzd_tar_state(const struct lzd_tar *tar) {
    if (!tar->is_tar) /* Zeros alone are a tar without members. */
        return tar->phase == AFTER_END ? LZD_TAR_WHOLE : LZD_TAR_NONE;
    if (tar->is_flawed)
        return LZD_TAR_FLAWED;
    bool is_in_headers = tar->phase != AFTER_END && tar->wanted > 0 && tar->held.size > 0;
    return tar->skipping > 0 || is_in_headers ? LZD_TAR_CUT : LZD_TAR_WHOLE;
}

enum lzd_status lzd_tar_new(const struct lzd_allocator *allocator, struct lzd_tar **tar) {
    struct lzd_allocator settled = lzd_allocator_or_default(allocator);
    if (!tar)
        return LZD_ERR_USAGE;
    if (!(*tar = lzd_allocate(&settled, 1, sizeof **tar)))
        return LZD_ERR_MEMORY;
    memset(*tar, 0, offsetof(struct lzd_tar, name));
    (*tar)->allocator = settled;
    return LZD_OK;
}

void lzd_tar_free(struct lzd_tar *tar) {
    if (!tar)
        return;
    struct lzd_allocator allocator = tar->allocator;
    lzd_bytes_release(&allocator, &tar->held);
    lzd_release(&allocator, tar);
}
