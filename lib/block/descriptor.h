/* descriptor.h - what a frame tells a decoder about each of its blocks */
#ifndef LZD_BLOCK_DESCRIPTOR_H
#define LZD_BLOCK_DESCRIPTOR_H

#include <lzd/base.h>

struct lzd_descriptor {
    unsigned block_log; /* A block has at most 2^block_log bytes of text. */
    bool modelled;      /* Its chunks may use the model. */
};

static inline uint32_t lzd_block_bound(struct lzd_descriptor descriptor) {
    return (uint32_t)1 << descriptor.block_log;
}

#endif
