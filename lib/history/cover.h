/* cover.h - chooses the segments of some samples that say most about the others */
#ifndef LZD_HISTORY_COVER_H
#define LZD_HISTORY_COVER_H

#include "base/bytes.h"

enum { LZD_MAX_RECORD_SIZE = 2048 };

struct lzd_samples {
    const struct lzd_view *items; /* of 1 to LZD_MAX_RECORD_SIZE bytes */
    size_t count;
};

/* For telling how far a training has come, which may take more than one cover. */
struct lzd_meter {
    void (*on_progress)(void *context, double share); /* or NULL */
    void *context;
    uint64_t records, looks; /* of all covers; at records, so far */
};

/*
 * Write segments of the records to `out`, the most useful last. On entry *size is the room there;
 * on return, the number of bytes, which may be 0. Returns false if memory runs out.
 */
bool lzd_cover(const struct lzd_allocator *allocator, struct lzd_samples records,
               struct lzd_meter *meter, uint8_t *out, size_t *size);

#endif
