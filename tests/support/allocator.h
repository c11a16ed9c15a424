/* allocator.h - an allocator that counts, hands out dirty memory, and fails when told to */
#ifndef TESTS_SUPPORT_ALLOCATOR_H
#define TESTS_SUPPORT_ALLOCATOR_H

#include <lzd/base.h>
#include <stdatomic.h>

struct ledger {
    size_t fail_at; /* This call fails, counting from 1; 0 for none. */
    atomic_size_t calls, live_bytes, peak_bytes;
};

struct lzd_allocator ledger_allocator(struct ledger *ledger);

#endif
