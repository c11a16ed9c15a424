/* mender.h - decides what to hand out in place of the input, up to the end of one group */
#ifndef LZD_PROTECT_MENDER_H
#define LZD_PROTECT_MENDER_H

#include "protect/rebuild.h"

/* Told of mended bytes that belong at `offset` of the input, where nothing around them has moved.
 */
typedef void lzd_patch_fn(void *context, uint64_t offset, struct lzd_view bytes, size_t changed);

/* Set the first three fields and zero the rest. */
struct lzd_mender {
    const struct lzd_allocator *allocator;
    lzd_patch_fn *on_patch; /* may be NULL */
    void *context;
    uint64_t healed;     /* bytes */
    uint32_t protection; /* of the latest group */
    struct lzd_rebuilt rebuilt;
    struct lzd_bytes ending;
};

struct lzd_window_view {
    uint8_t *data;
    size_t size;
    uint64_t offset; /* in the whole input */
};

enum { LZD_MENDED_PARTS = 3 };

struct lzd_mended {
    bool is_whole;
    size_t used;                             /* bytes from the start of the window */
    struct lzd_view parts[LZD_MENDED_PARTS]; /* to hand out for them, until the next call */
};

/*
 * With `is_linked`, the window starts where the group before this one ended. What cannot be mended
 * is handed out as it is. Returns false if memory ran out.
 */
bool lzd_mend(struct lzd_mender *mender, struct lzd_window_view window,
              const struct lzd_sighting *sighting, bool is_linked, struct lzd_mended *mended);

void lzd_mender_release(struct lzd_mender *mender);

#endif
