/* state.h - what the parts of a recovery share */
#ifndef LZD_STREAM_RECOVERY_STATE_H
#define LZD_STREAM_RECOVERY_STATE_H

#include "protect/tap.h"
#include "stream/blocks.h"
#include "stream/recovery/output.h"

struct lzd_recovery {
    struct lzd_decoder_options options;
    struct lzd_walker walker;
    struct lzd_blocks blocks;
    struct lzd_block_decoder decoder;
    struct lzd_recovered out;
    struct lzd_place sound; /* after the latest verified chunk, or at the landmark since */
    bool is_at_frame_start; /* `sound` is, and no chunk has been looked for there. */
    uint64_t frame_floor;   /* No text of this frame goes before this offset. */
    uint64_t crc_size;      /* So much of the frame's text has come in whole blocks, */
    uint32_t crc;           /* with this CRC. */
    uint64_t verified, filled, wasted;
    struct lzd_tap tap;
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

/* The bytes of the archive that may be held, to look at a block again or to look ahead. */
static inline uint64_t lzd_recovery_spare_room(const struct lzd_recovery *r,
                                               struct lzd_descriptor descriptor) {
    enum { COPIES = 4 }; /* A buffer grows by half, is held twice meanwhile, and is half dropped. */
    uint64_t limit = r->options.memory_limit, needed = lzd_frame_memory(descriptor);
    uint64_t wanted = 2 * (uint64_t)lzd_block_bound(descriptor) + LZD_MAX_RECORD;
    return limit ? LZD_MIN(wanted, (limit - LZD_MIN(limit, needed)) / COPIES) : wanted;
}

/*
 * Look for a frame's first chunk just after `sound`, where its header should be, and make up a
 * header for it. Returns LZD_OK, LZD_ERR_DAMAGED if there is none, or a system error.
 */
enum lzd_status lzd_recovery_find_first_chunk(struct lzd_recovery *r, uint64_t *at,
                                              struct lzd_record *header);

#endif
