/* repeats.h - how much of each segment recurs elsewhere in a piece, where no sample can see it */
#ifndef LZD_POLICY_REPEATS_H
#define LZD_POLICY_REPEATS_H

#include "base/memory.h"

enum { LZD_PROBES_IN_SEGMENT = 64 };

/* How many probes had this segment at one end of a repeat. A repeat counts at both its ends. */
struct lzd_repeats {
    bool is_wanted; /* Only such segments are searched, and only among themselves. */
    uint16_t any;
    uint16_t distant;         /* with the ends in different segments */
    uint16_t medium, lengthy; /* Of those, the ones with dozens of bytes, and with hundreds. */
};

/* Fill in `repeats`, one for each segment. False if `table` cannot be given room. */
bool lzd_repeats_count(const struct lzd_allocator *allocator, struct lzd_buffer *table,
                       const uint8_t *text, uint32_t size, struct lzd_repeats *repeats);

uint64_t lzd_repeats_memory(uint32_t size);

#endif
