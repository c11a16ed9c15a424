/* worker.h - what one thread of an encoder does with a block: decide, carry out, review */
#ifndef LZD_STREAM_WORKER_H
#define LZD_STREAM_WORKER_H

#include "factorize/lister.h"
#include "policy/policy.h"

#include <stdatomic.h>

/* It keeps its memory from block to block, and must not move. */
struct lzd_worker {
    const atomic_bool *stopping;
    struct lzd_lister lister;
    struct lzd_bytes unlisted; /* the original text, if its factors are to be listed */
    struct lzd_plan plan;
    struct lzd_block_encoder encoder;
};

void lzd_worker_init(struct lzd_worker *worker, const struct lzd_allocator *allocator,
                     uint32_t block_size, struct lzd_lister lister, const atomic_bool *stopping);
void lzd_worker_release(struct lzd_worker *worker);

/* Encode the text up to `size`. All pieces of a block go to one worker, with no other between. */
enum lzd_status lzd_worker_encode(struct lzd_worker *worker, const struct lzd_frame_decision *frame,
                                  struct lzd_block *block, uint32_t size, bool is_last);

/* For a block that is finished. */
struct lzd_block_report lzd_report_on(const struct lzd_block *block, uint64_t coded_size);

#endif
