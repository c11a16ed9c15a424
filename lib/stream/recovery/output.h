/* output.h - what a recovery writes: text by its offset, zeros for gaps, and word of each loss */
#ifndef LZD_STREAM_RECOVERY_OUTPUT_H
#define LZD_STREAM_RECOVERY_OUTPUT_H

#include "base/bytes.h"

#include <lzd/lzd.h>

/* Its owner sets the fields up to `limit`, and zeroes the rest. */
struct lzd_recovered {
    const struct lzd_allocator *allocator;
    const struct lzd_recovery_io *io;
    bool (*write_at)(void *context, uint64_t offset, const void *buffer, size_t size);
    struct lzd_recovery_totals *totals;
    uint64_t range_start, range_end;
    uint64_t limit;        /* on the output, unless 0 */
    enum lzd_status error; /* Once it is set, nothing more is written. */
    uint64_t size;         /* of the text so far, with its gaps, in the range or not */
    bool withholds_zeros;  /* until there is text to go with them; so many are owed: */
    uint64_t owed_zeros;
    struct lzd_bytes gaps; /* losses that late text may still make good, in order */
};

/* Bytes of the archive. */
struct lzd_span {
    uint64_t offset, size;
};

/* Verified text, which starts at or before `size`. What has been written already stays as it is. */
void lzd_recovered_put(struct lzd_recovered *out, uint64_t offset, struct lzd_view text);

/* The next `size` bytes of text were lost with `damage`. */
void lzd_recovered_fill(struct lzd_recovered *out, uint64_t size, struct lzd_span damage);

/* Report a loss that has no size. */
void lzd_recovered_report(struct lzd_recovered *out, enum lzd_loss_kind kind,
                          struct lzd_span damage);

/* Report that the text from `offset` on fails a check. Returns false if none of it was written. */
bool lzd_recovered_disown(struct lzd_recovered *out, uint64_t offset, struct lzd_span damage);

/* No text will come for the gaps so far: report them. */
void lzd_recovered_give_up_gaps(struct lzd_recovered *out);

/* Whether no text that may follow could change the output. */
static inline bool lzd_recovered_is_complete(const struct lzd_recovered *out) {
    return out->size >= out->range_end && out->gaps.size == 0;
}

#endif
