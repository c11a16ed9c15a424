/* source.h - a seekable archive behind the caller's read function, with a buffer for small reads */
#ifndef LZD_STREAM_SOURCE_H
#define LZD_STREAM_SOURCE_H

#include "base/bytes.h"
#include "frame/record.h"

struct lzd_source {
    const struct lzd_allocator *allocator;
    lzd_read_at_fn *read_at;
    void *context;
    uint64_t size;
    struct lzd_fault fault; /* of the latest call that failed */
    uint64_t held_at;
    struct lzd_bytes held;
};

enum lzd_status lzd_source_fail(struct lzd_source *source, enum lzd_status status, uint64_t offset,
                                const char *detail);

/* Whether a failure lies with the caller's memory or reading, not with the archive. */
static inline bool lzd_is_system_error(enum lzd_status status) {
    return status == LZD_ERR_IO || status == LZD_ERR_MEMORY;
}

/* View `size` bytes, or as many as are left. They are good until the next call. */
enum lzd_status lzd_source_view(struct lzd_source *source, uint64_t offset, size_t size,
                                struct lzd_view *view);

/* Read the head of a record. If it is a chunk, the rest must lie within the archive too. */
enum lzd_status lzd_source_head(struct lzd_source *source, uint64_t offset,
                                struct lzd_record *record);

#endif
