/* encoder.h - from factor pairs to chunks of coding 3, the slot coding */
#ifndef LZD_CODING_PAIRS_ENCODER_H
#define LZD_CODING_PAIRS_ENCODER_H

#include "base/cpu.h"
#include "base/memory.h"
#include "coding/pairs/symbols.h"

/* Zeroed but for `cpu`, it is ready for lzd_slot_encoder_reset. */
struct lzd_slot_encoder {
    enum lzd_cpu cpu;
    uint32_t cursor[LZD_CURSORS]; /* oldest first */
    bool has_code;
    uint8_t length[LZD_SLOT_SYMBOLS]; /* the latest code, which prices the next chunk */
    struct lzd_buffer last_use;       /* by phrase: the slot after the last that held it */
    struct lzd_buffer chunk;          /* by half of a chunk: what is chosen for it */
};

void lzd_slot_encoder_reset(struct lzd_slot_encoder *encoder);
void lzd_slot_encoder_release(struct lzd_slot_encoder *encoder,
                              const struct lzd_allocator *allocator);

static inline size_t lzd_slots_bound(uint32_t halves) {
    return (size_t)halves * LZD_MAX_BYTES_PER_HALF + LZD_MAX_LENGTHS_SIZE + LZD_STREAMS_OVERHEAD;
}

/* Write the halves from `first` on, 1 to LZD_MAX_CHUNK_HALVES of them, as the next chunk. */
enum lzd_status lzd_slots_encode(struct lzd_slot_encoder *encoder,
                                 const struct lzd_allocator *allocator,
                                 const struct lzd_pairs *pairs, uint32_t first, uint8_t *out,
                                 size_t *size);

#endif
