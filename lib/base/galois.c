/*
 * galois.c - GF(256) and CRC-32 from ISA-L's vector code, and their portable twins
 *
 * Libtool compiles this file anew for liblzd.a. That does without ISA-L where the system has no
 * static form of it, or it could not be linked statically.
 */
#include "base/galois.h"

#include "base/crc.h"

#if defined(HAVE_ISAL) && (defined(PIC) || !defined(LZD_ONLY_SHARED_ISAL))

#include <isa-l/crc.h>
#include <isa-l/erasure_code.h>

uint32_t lzd_crc(uint32_t crc, const uint8_t *bytes, size_t size) {
    return crc32_gzip_refl(crc, bytes, size);
}

uint8_t lzd_galois_product(uint8_t a, uint8_t b) { return gf_mul(a, b); }
uint8_t lzd_galois_inverse(uint8_t a) { return gf_inv(a); }

void lzd_galois_tabulate(uint8_t *weights, uint32_t count, uint8_t *tables) {
    ec_init_tables(1, (int)count, weights, tables);
}

void lzd_galois_add(uint8_t *tables, uint32_t count, uint8_t *source, size_t size,
                    uint8_t **targets) {
    ec_encode_data_update((int)size, 1, (int)count, 0, tables, source, targets);
}

#else

#include <zlib.h>

uint32_t lzd_crc(uint32_t crc, const uint8_t *bytes, size_t size) {
    return size ? (uint32_t)crc32_z(crc, bytes, size) : crc;
}

uint8_t lzd_galois_product(uint8_t a, uint8_t b) {
    enum { POLYNOMIAL = 0x11D };
    unsigned product = 0;
    for (unsigned term = a; b; b >>= 1, term = term << 1 ^ (term >> 7) * POLYNOMIAL)
        product ^= b % 2 * term;
    return (uint8_t)product;
}

/* The power 254, which is 2 + 4 + ... + 128. */
uint8_t lzd_galois_inverse(uint8_t a) {
    uint8_t power = 1;
    for (int i = 0; i < 7; i++)
        power = lzd_galois_product(power, a = lzd_galois_product(a, a));
    return power;
}

void lzd_galois_tabulate(uint8_t *weights, uint32_t count, uint8_t *tables) {
    for (size_t i = 0; i < (size_t)count * LZD_WEIGHT_TABLE; i++)
        tables[i] =
            lzd_galois_product(weights[i / LZD_WEIGHT_TABLE], (uint8_t)(i % 16 << (i & 16) / 4));
}

void lzd_galois_add(uint8_t *tables, uint32_t count, uint8_t *source, size_t size,
                    uint8_t **targets) {
    for (; count-- > 0; tables += LZD_WEIGHT_TABLE) {
        uint8_t *target = *targets++;
        for (size_t i = 0; i < size; i++)
            target[i] ^= tables[source[i] % 16] ^ tables[16 + source[i] / 16];
    }
}

#endif
