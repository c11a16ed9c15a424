/* seed.h - hash seeds that prepared input cannot foresee. No result may depend on them. */
#ifndef LZD_BASE_SEED_H
#define LZD_BASE_SEED_H

#include <stdint.h>

/* From the system's entropy or, where that fails, from the clock and the stack's address. */
uint64_t lzd_seed_draw(void);

/* Step *state and return a well-mixed word: many seeds from one draw. */
uint64_t lzd_seed_next(uint64_t *state);

#endif
