/* find.c - whether there is parity near a place in a seekable archive */
#include "frame/source.h"
#include "protect/group.h"

#include <lzd/protect.h>

enum {
    SLICE = 128 << 10,
    OVERLAP = 16 << 10,                  /* more than any parity record */
    LOOK_BACK = 2 * LZD_MAX_GROUP_PARITY /* The place may be in a frame's last records. */
};

static uint32_t protection_in(struct lzd_view bytes) {
    const uint8_t *end = bytes.data + bytes.size;
    for (const uint8_t *at = bytes.data; (at = memchr(at, LZD_PARITY_TAG, (size_t)(end - at)));
         at++) {
        struct lzd_parity_record record;
        if (lzd_parity_record_read((struct lzd_view){at, (size_t)(end - at)}, &record) == LZD_OK)
            return record.group.protection;
    }
    return 0;
}

enum lzd_status lzd_find_protection(const struct lzd_allocator *allocator, lzd_read_at_fn *read_at,
                                    void *context, uint64_t archive_size, uint64_t offset,
                                    uint32_t *protection) {
    if (!read_at || !protection || archive_size > INT64_MAX)
        return LZD_ERR_USAGE;
    struct lzd_allocator settled = lzd_allocator_or_default(allocator);
    struct lzd_source source = {
        .allocator = &settled, .read_at = read_at, .context = context, .size = archive_size};
    offset = LZD_MIN(offset, archive_size);
    uint64_t end = LZD_MIN(offset + LZD_GROUP_REACH, archive_size);
    enum lzd_status status = LZD_OK;
    *protection = 0;
    for (uint64_t at = offset - LZD_MIN(offset, LOOK_BACK);
         at < end && status == LZD_OK && *protection == 0; at += SLICE) {
        struct lzd_view bytes;
        status = lzd_source_view(&source, at, SLICE + OVERLAP, &bytes);
        if (!lzd_is_system_error(status))
            *protection = protection_in(bytes);
    }
    lzd_source_release(&source);
    return lzd_is_system_error(status) ? status : LZD_OK;
}
