/* rebuild.h - a damaged group's bytes, from what is left of them and from its parity */
#ifndef LZD_PROTECT_REBUILD_H
#define LZD_PROTECT_REBUILD_H

#include "protect/parity_set.h"

/* Zeroed, it is ready for use. */
struct lzd_rebuilt {
    bool is_whole;
    uint8_t *bytes;   /* the group, with room for whole units */
    uint32_t *places; /* of the sound units in the input, or LZD_NOWHERE */
    bool *is_lost;    /* The unit was neither found nor rebuilt. */
    struct lzd_buffer memory;
};

/*
 * The group is expected at `start` of the input, which holds the set's records. Returns LZD_OK
 * even if units are lost, LZD_ERR_DAMAGED if too few records are left to try, or LZD_ERR_MEMORY.
 */
enum lzd_status lzd_rebuild(const struct lzd_parity_set *set, const uint8_t *input, int32_t start,
                            const struct lzd_allocator *allocator, struct lzd_rebuilt *rebuilt);

/*
 * Its search (locate.c). Set places[u] to where in `input` unit u is, or to LZD_NOWHERE. The group
 * is expected at `start`, which may lie before the input. Returns false if memory ran out.
 */
bool lzd_locate_units(const struct lzd_group *group, const uint8_t *table, struct lzd_view input,
                      int32_t start, const struct lzd_allocator *allocator, uint32_t *places);

#endif
