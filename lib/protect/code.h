/* code.h - the erasure code: parity units from data units, and lost data units from the rest */
#ifndef LZD_PROTECT_CODE_H
#define LZD_PROTECT_CODE_H

#include "base/memory.h"

enum { LZD_CODEWORD_UNITS = 255 };

/* Units of one size, end to end. There are at least lzd_code_columns parity units. */
struct lzd_code {
    size_t unit_size;
    uint32_t data_count, parity_count;
    uint8_t *data, *parity;
};

static inline uint32_t lzd_code_columns(uint32_t data_count, uint32_t parity_count) {
    return (data_count + parity_count + LZD_CODEWORD_UNITS - 1) / LZD_CODEWORD_UNITS;
}

/* Fill in the parity. */
void lzd_code_encode(const struct lzd_code *code);

/* Rebuild every lost data unit that the others determine, and clear its flag. False if memory ran
 * out. */
bool lzd_code_solve(const struct lzd_code *code, const struct lzd_allocator *allocator,
                    bool *is_data_lost, const bool *is_parity_lost);

#endif
