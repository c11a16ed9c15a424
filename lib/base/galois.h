/* galois.h - arithmetic in GF(256), for parity */
#ifndef LZD_BASE_GALOIS_H
#define LZD_BASE_GALOIS_H

#include "base/word.h"

enum { LZD_WEIGHT_TABLE = 32 }; /* bytes: a weight's products with each low and each high nibble */

uint8_t lzd_galois_product(uint8_t a, uint8_t b);
uint8_t lzd_galois_inverse(uint8_t a);

void lzd_galois_tabulate(uint8_t *weights, uint32_t count, uint8_t *tables);

/* To each target, add the source times that target's weight. */
void lzd_galois_add(uint8_t *tables, uint32_t count, uint8_t *source, size_t size,
                    uint8_t **targets);

#endif
