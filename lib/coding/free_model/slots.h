/* slots.h */
#ifndef LZD_CODING_FREE_MODEL_SLOTS_H
#define LZD_CODING_FREE_MODEL_SLOTS_H

#include "base/word.h"

enum { LZD_PAGE = 16, LZD_MOST_SLOTS = 1 << 23 };

struct lzd_slot_group {
    uint32_t count, pages, last_page;
};

/* The member at `place` of a group. */
LZD_INLINE uint32_t lzd_slot_member(const uint32_t *store, const struct lzd_slot_group *group,
                                    uint32_t place) {
    return store[store[group->pages + place / LZD_PAGE] + place % LZD_PAGE];
}

LZD_INLINE uint32_t lzd_slot_join(uint32_t *store, uint32_t *used, struct lzd_slot_group *group,
                                  uint32_t position) {
    uint32_t place = group->count++;
    if (LZD_UNLIKELY(place % LZD_PAGE == 0)) {
        uint32_t pages = place / LZD_PAGE;
        if ((pages & (pages - 1)) == 0) {
            memcpy(store + *used, store + group->pages, pages * sizeof *store);
            group->pages = *used;
            *used += LZD_MAX(2 * pages, 1);
        }
        store[group->pages + pages] = group->last_page = *used;
        *used += LZD_PAGE;
    }
    store[group->last_page + place % LZD_PAGE] = position;
    return place;
}

#endif
