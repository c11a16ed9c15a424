/* state.h - what the parts of a recovery share */
#ifndef LZD_STREAM_RECOVERY_STATE_H
#define LZD_STREAM_RECOVERY_STATE_H

#include "frame/links.h"
#include "protect/input.h"
#include "stream/blocks.h"
#include "stream/recovery/output.h"
#include "stream/text_sum.h"

/* A hash of the checks of a frame's first `chunks` chunks. */
struct lzd_chunk_digest {
    uint64_t chunks, hash;
};

static inline void lzd_chunk_digest_add(struct lzd_chunk_digest *digest,
                                        const uint8_t check[LZD_CHECK_SIZE]) {
    digest->chunks++;
    digest->hash = lzd_hash((struct lzd_view){check, LZD_CHECK_SIZE}, digest->hash);
}

struct lzd_recovery {
    struct lzd_decoder_options options;
    struct lzd_walker walker;
    struct lzd_blocks blocks;
    struct lzd_block_decoder decoder;
    struct lzd_recovered out;
    struct lzd_place sound;         /* after the latest verified chunk, or at the landmark since */
    bool is_at_frame_start;         /* `sound` is, and no chunk has been looked for there. */
    uint64_t frame_floor;           /* No text of this frame goes before this offset. */
    struct lzd_chunk_digest digest; /* of its chunks that have brought new text */
    struct lzd_text_sum sum;
    struct lzd_links links;
    bool is_disowned, is_doubted; /* The frame has been reported so. */
    struct lzd_fault misfit;      /* of the first frame whose dictionary is another */
    uint64_t verified, filled, wasted;
    struct lzd_input input;
};

/* Charge work that may be in vain, unless the budget is spent. The caller refunds it on success. */
static inline bool lzd_recovery_can_afford(struct lzd_recovery *r, uint64_t work) {
    enum { WASTE_PER_BYTE = 16 };
    uint64_t earned = WASTE_PER_BYTE * (r->walker.at + r->verified);
    if (r->wasted + work > 2 * (uint64_t)LZD_MAX_BLOCK_SIZE + earned)
        return false;
    r->wasted += work;
    return true;
}

/* So many bytes of the archive as are wanted, and may be held beside such a frame. */
static inline uint64_t lzd_recovery_room(const struct lzd_recovery *r,
                                         struct lzd_descriptor descriptor, uint64_t wanted) {
    enum { COPIES = 4 }; /* A buffer grows by half, is held twice meanwhile, and is half dropped. */
    uint64_t limit = r->options.memory_limit, needed = lzd_frame_memory(descriptor);
    return limit ? LZD_MIN(wanted, (limit - LZD_MIN(limit, needed)) / COPIES) : wanted;
}

/* To look at a block again, or past it. */
static inline uint64_t lzd_recovery_spare_room(const struct lzd_recovery *r,
                                               struct lzd_descriptor descriptor) {
    return lzd_recovery_room(r, descriptor,
                             2 * (uint64_t)lzd_block_bound(descriptor) + LZD_MAX_RECORD);
}

/*
 * The walker's search has found a frame header. Returns LZD_OK if that frame starts with all the
 * chunks of the digest, LZD_DONE if it does not or they are too many to hold, or a system error.
 */
enum lzd_status lzd_recovery_retrace(struct lzd_recovery *r);

/*
 * Look for a frame's first chunk just after `sound`, where its header should be, and make up a
 * header for it. Returns LZD_OK, LZD_ERR_DAMAGED if there is none, or a system error.
 */
enum lzd_status lzd_recovery_find_first_chunk(struct lzd_recovery *r, uint64_t *at,
                                              struct lzd_record *header);

#endif
