#include "support/allocator.h"

#include <stdlib.h>
#include <string.h>

enum { DIRTY_BYTES = 1 << 20 };

union header {
    size_t size;
    max_align_t alignment;
};

static void *allocate(void *context, size_t size) {
    struct ledger *ledger = context;
    if (++ledger->calls == ledger->fail_at)
        return NULL;
    union header *header = malloc(sizeof *header + size);
    if (!header)
        return NULL;
    header->size = size;
    size_t live = atomic_fetch_add(&ledger->live_bytes, size) + size;
    if (live > ledger->peak_bytes)
        ledger->peak_bytes = live;
    return memset(header + 1, 0xA5, size < DIRTY_BYTES ? size : DIRTY_BYTES);
}

static void release(void *context, void *memory) {
    struct ledger *ledger = context;
    union header *header = (union header *)memory - 1;
    ledger->live_bytes -= header->size;
    free(header);
}

struct lzd_allocator ledger_allocator(struct ledger *ledger) {
    return (struct lzd_allocator){allocate, release, ledger};
}
