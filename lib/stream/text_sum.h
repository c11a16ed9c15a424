/*
 * text_sum.h - the check of a frame's whole text, over the very bytes that a reader hands out
 *
 * Every reader adds all text that it has verified, in whatever order. The sum takes what follows
 * on from the start of the frame without a gap. Where that reaches the frame's end, the reader must
 * fail unless the sum agrees with the frame's own check.
 */
#ifndef LZD_STREAM_TEXT_SUM_H
#define LZD_STREAM_TEXT_SUM_H

#include "base/hash.h"
#include "frame/walker.h"

/* Zeroed, it counts nothing. */
struct lzd_text_sum {
    bool is_open;
    unsigned version; /* of the frame, or 0 if that is not known */
    uint64_t start;   /* of its text, in the whole text */
    uint64_t size;
    uint32_t crc;
    struct lzd_hasher hasher;
};

void lzd_text_sum_begin(struct lzd_text_sum *sum, unsigned version, uint64_t start);

/* `offset` counts in the whole text. */
void lzd_text_sum_add(struct lzd_text_sum *sum, uint64_t offset, struct lzd_view text);

/* Whether it has all of the text that `check` covers, and that text is another. */
bool lzd_text_sum_refutes(struct lzd_text_sum *sum, const struct lzd_text_check *check);

static inline struct lzd_fault lzd_text_sum_fault(const struct lzd_text_check *check) {
    return (struct lzd_fault){LZD_ERR_DAMAGED, check->position, 0,
                              "the whole text fails its check"};
}

#endif
