/* memory.h - every allocation of the library goes through here, to the caller's allocator */
#ifndef LZD_BASE_MEMORY_H
#define LZD_BASE_MEMORY_H

#include <lzd/base.h>

/* A copy of *given that is ready for the calls below. `given` may be NULL or zeroed. */
struct lzd_allocator lzd_allocator_or_default(const struct lzd_allocator *given);

/* Room for `count` items of `size` bytes. NULL if there is none, or if the product overflows. */
void *lzd_allocate(const struct lzd_allocator *allocator, size_t count, size_t size);
void *lzd_allocate_zeroed(const struct lzd_allocator *allocator, size_t count, size_t size);

/* `memory` may be NULL. */
void lzd_release(const struct lzd_allocator *allocator, void *memory);

/* Memory that starts on a cache line and can grow. A zeroed struct is an empty buffer. */
struct lzd_buffer {
    void *data;
    size_t capacity; /* in bytes */
    void *allocation;
};

/*
 * Make the capacity at least `needed` bytes, keeping the first `kept`. A buffer that has to grow
 * takes `wanted` bytes if that is more. Returns false, with nothing changed, if memory runs out.
 */
bool lzd_buffer_reserve(const struct lzd_allocator *allocator, struct lzd_buffer *buffer,
                        size_t needed, size_t wanted, size_t kept);
void lzd_buffer_release(const struct lzd_allocator *allocator, struct lzd_buffer *buffer);

/* A hint that little of a large buffer will ever be touched, so that huge pages would be waste. */
void lzd_buffer_expect_sparse(const struct lzd_allocator *allocator,
                              const struct lzd_buffer *buffer);

#endif
