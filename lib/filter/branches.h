/* branches.h - the filters for machine code */
#ifndef LZD_FILTER_BRANCHES_H
#define LZD_FILTER_BRANCHES_H

#include "filter/filter.h"

static inline bool lzd_is_for_code(enum lzd_filter_kind kind) {
    return kind == LZD_FILTER_X86 || kind == LZD_FILTER_ARM64 || kind == LZD_FILTER_RISCV ||
           kind == LZD_FILTER_ARM64_PAGES;
}

/* Both work in place, and do nothing for a kind that is not for machine code. */
void lzd_branches_apply(enum lzd_filter_kind kind, uint8_t *text, size_t size, uint32_t offset);
void lzd_branches_undo(enum lzd_filter_kind kind, uint8_t *text, size_t size, uint32_t offset);

/* How many likely addresses the filter would change. The zeros of object files do not count. */
size_t lzd_branches_count(enum lzd_filter_kind kind, const uint8_t *text, size_t size);

#endif
