/*
 * source.h - the bytes of an archive by their offset, however they arrive
 *
 *     seekable    from `read_at`, in any order
 *     pulled      from `read`, front to back
 *     pushed      from the caller's buffer, where they are used in place if they can be
 *
 * The last two hold what they have taken until it is dropped. A pushed source takes no byte that
 * was not asked for, so the input after a frame stays with the caller.
 */
#ifndef LZD_FRAME_SOURCE_H
#define LZD_FRAME_SOURCE_H

#include "frame/buffers.h"

#define LZD_SIZE_UNKNOWN UINT64_MAX

/* Its owner sets `allocator`, `size` and one way of reading, and zeroes the rest. */
struct lzd_source {
    const struct lzd_allocator *allocator;
    lzd_read_at_fn *read_at;
    bool (*read)(void *context, void *buffer, size_t *size);
    void *context;
    struct lzd_buffers *pushed;
    uint64_t size;                 /* of the archive, or LZD_SIZE_UNKNOWN while more may come */
    uint64_t dropped;              /* Bytes before this cannot be viewed. */
    uint64_t keep_from, keep_room; /* Bytes from there on stay, until they outgrow this room. */
    uint64_t held_at;
    struct lzd_bytes held;
};

static inline void lzd_source_release(struct lzd_source *source) {
    lzd_bytes_release(source->allocator, &source->held);
}

/* Whether a failure lies with the caller's memory or reading, not with the archive. */
static inline bool lzd_is_system_error(enum lzd_status status) {
    return status == LZD_ERR_IO || status == LZD_ERR_MEMORY;
}

/* Go on from these buffers. `are_last` says that the archive ends with them. */
void lzd_source_push(struct lzd_source *source, struct lzd_buffers *buffers, bool are_last);

/*
 * View all the bytes at hand from `offset` on: at least `least`, or else the result is
 * LZD_ERR_TRUNCATED and they are all that there is so far. They are good until the next view.
 * The other results are LZD_OK and the system errors.
 */
enum lzd_status lzd_source_view(struct lzd_source *source, uint64_t offset, size_t least,
                                struct lzd_view *view);

/* Likewise just `size` bytes, after which LZD_TEXT_SLACK more can be read. */
enum lzd_status lzd_source_view_exactly(struct lzd_source *source, uint64_t offset, size_t size,
                                        struct lzd_view *view);

/* The bytes before `offset`, which have been viewed, are done with. */
void lzd_source_drop(struct lzd_source *source, uint64_t offset);

/* Take back the bytes that were dropped last. False if memory runs out. */
bool lzd_source_put_back(struct lzd_source *source, struct lzd_view bytes);

/* Remove `size` held bytes at `offset`, by moving those from `from` on up against the rest. */
void lzd_source_remove(struct lzd_source *source, uint64_t from, uint64_t offset, size_t size);

#endif
