/*
 * memory.c - the default allocator, and growing buffers
 *
 * Page faults and TLB misses are a large part of a compressor's time, so the default allocator
 * asks for huge pages under every large allocation.
 */
#include "base/memory.h"

#include "base/word.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, WORTH_A_HUGE_PAGE = HUGE_PAGE / 2 };

static void *default_allocate(void *context, size_t size) {
    (void)context;
#ifdef MADV_HUGEPAGE
    if (size >= WORTH_A_HUGE_PAGE && size < SIZE_MAX / 2) {
        size_t whole_pages = (size + HUGE_PAGE - WORTH_A_HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
        void *memory;
        if (posix_memalign(&memory, HUGE_PAGE, LZD_MAX(size, whole_pages)) != 0)
            return NULL;
        (void)madvise(memory, whole_pages, MADV_HUGEPAGE); /* only a hint */
        return memory;
    }
#endif
    return malloc(size);
}

static void default_release(void *context, void *memory) {
    (void)context;
    free(memory);
}

struct lzd_allocator lzd_allocator_or_default(const struct lzd_allocator *given) {
    if (given && given->allocate && given->release)
        return *given;
    return (struct lzd_allocator){default_allocate, default_release, NULL};
}

void *lzd_allocate(const struct lzd_allocator *allocator, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes))
        return NULL;
    return allocator->allocate(allocator->context, bytes ? bytes : 1);
}

void *lzd_allocate_zeroed(const struct lzd_allocator *allocator, size_t count, size_t size) {
    void *memory = lzd_allocate(allocator, count, size);
    if (memory)
        memset(memory, 0, count * size);
    return memory;
}

void lzd_release(const struct lzd_allocator *allocator, void *memory) {
    if (memory)
        allocator->release(allocator->context, memory);
}

bool lzd_buffer_reserve(const struct lzd_allocator *allocator, struct lzd_buffer *buffer,
                        size_t needed, size_t wanted, size_t kept) {
    if (needed <= buffer->capacity)
        return true;
    size_t capacity = LZD_MAX(needed, wanted);
    if (capacity > SIZE_MAX - LZD_CACHE_LINE)
        return false;
    uint8_t *allocation = lzd_allocate(allocator, capacity + LZD_CACHE_LINE - 1, 1);
    if (!allocation)
        return false;
    uint8_t *data = allocation + -(uintptr_t)allocation % LZD_CACHE_LINE;
    if (buffer->data)
        memcpy(data, buffer->data, LZD_MIN(kept, buffer->capacity));
    lzd_release(allocator, buffer->allocation);
    *buffer = (struct lzd_buffer){data, capacity, allocation};
    return true;
}

void lzd_buffer_release(const struct lzd_allocator *allocator, struct lzd_buffer *buffer) {
    lzd_release(allocator, buffer->allocation);
    *buffer = (struct lzd_buffer){0};
}

void lzd_buffer_expect_sparse(const struct lzd_allocator *allocator,
                              const struct lzd_buffer *buffer) {
#ifdef MADV_NOHUGEPAGE
    if (allocator->allocate == default_allocate && buffer->capacity >= WORTH_A_HUGE_PAGE)
        (void)madvise(buffer->allocation, buffer->capacity, MADV_NOHUGEPAGE);
#else
    (void)allocator, (void)buffer;
#endif
}
