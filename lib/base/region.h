/*
 * region.h - an allocator that serves a short job from one large allocation
 *
 * A short input fills many small tables once, and spends more on their page faults than on
 * coding. One large allocation can lie on huge pages, and takes a single fault for them all.
 * Nothing in it is reused; what does not fit comes from the parent.
 */
#ifndef LZD_BASE_REGION_H
#define LZD_BASE_REGION_H

#include "base/memory.h"

/* It must not move between init and release, and is for one thread at a time. */
struct lzd_region {
    struct lzd_allocator allocator; /* Allocate through this. */
    const struct lzd_allocator *parent;
    uint8_t *memory;
    size_t size, used;
};

/* Until it is opened, a region passes everything on to its parent. */
void lzd_region_init(struct lzd_region *region, const struct lzd_allocator *parent);

/* At most once. Returns false if memory runs out. */
bool lzd_region_open(struct lzd_region *region, size_t size);

/* Everything allocated through it must have been released. */
void lzd_region_release(struct lzd_region *region);

#endif
