#include "base/region.h"

enum { ALIGNMENT = _Alignof(max_align_t) };

static void *allocate(void *context, size_t size) {
    struct lzd_region *region = context;
    if (size > region->size - region->used)
        return lzd_allocate(region->parent, size, 1);
    void *memory = region->memory + region->used;
    region->used += size + -size % ALIGNMENT;
    return memory;
}

static void release(void *context, void *memory) {
    const struct lzd_region *region = context;
    if ((uintptr_t)memory - (uintptr_t)region->memory >= region->size)
        lzd_release(region->parent, memory);
}

void lzd_region_init(struct lzd_region *region, const struct lzd_allocator *parent) {
    *region = (struct lzd_region){.allocator = {allocate, release, region}, .parent = parent};
}

bool lzd_region_open(struct lzd_region *region, size_t size) {
    size -= size % ALIGNMENT;
    region->memory = lzd_allocate(region->parent, size, 1);
    region->size = region->memory ? size : 0;
    return region->memory != NULL;
}

void lzd_region_release(struct lzd_region *region) {
    lzd_release(region->parent, region->memory);
    lzd_region_init(region, region->parent);
}
