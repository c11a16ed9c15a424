/* descriptor.h - what a frame tells a decoder about each of its blocks */
#ifndef LZD_BLOCK_DESCRIPTOR_H
#define LZD_BLOCK_DESCRIPTOR_H

#include <lzd/dictionary.h>

enum { LZD_WINDOW_UNIT = 64 << 10 };

/* What a frame's needs say of its file. */
enum lzd_id_kind {
    LZD_ID_CRC,
    LZD_ID_HALF_HASH, /* the low half */
    LZD_ID_HASH
};

struct lzd_descriptor {
    unsigned block_log;     /* A block has at most 2^block_log bytes of text. */
    bool modelled;          /* Its chunks may use the model. */
    bool lacks_pairs;       /* None of them has pairs, which can take far more memory. */
    bool is_protected;      /* Parity may stand among them. Only the frame header says so. */
    struct lzd_needs needs; /* What it may copy from outside itself. */
    enum lzd_id_kind id_kind;
    uint32_t id_high; /* With LZD_ID_HASH, the half that needs.id lacks. */
};

static inline uint32_t lzd_block_bound(struct lzd_descriptor descriptor) {
    return (uint32_t)1 << descriptor.block_log;
}

#endif
