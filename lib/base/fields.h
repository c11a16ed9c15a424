/* fields.h - the integers of the container, read with a cursor that remembers its first error */
#ifndef LZD_BASE_FIELDS_H
#define LZD_BASE_FIELDS_H

#include <lzd/base.h>

struct lzd_fields {
    const uint8_t *bytes;
    size_t size, at;
    enum lzd_status status;
    const char *detail;
};

/* Record an error unless `condition` holds or there is one already. */
void lzd_fields_require(struct lzd_fields *in, bool condition, enum lzd_status status,
                        const char *detail);

/* After an error these return 0. Running out of bytes is LZD_ERR_TRUNCATED. */
uint8_t lzd_fields_byte(struct lzd_fields *in);
uint32_t lzd_fields_u32(struct lzd_fields *in);
uint64_t lzd_fields_u64(struct lzd_fields *in);
uint64_t lzd_fields_varint(struct lzd_fields *in);

/* The top bit is chosen so that the byte has an odd number of ones. */
static inline uint8_t lzd_with_parity(unsigned seven_bits) {
    return (uint8_t)(__builtin_parity(seven_bits) ? seven_bits : seven_bits | 0x80);
}

/* Write a value, seven bits a byte, lowest first, and return the size. Fields are below 2^63. */
size_t lzd_put_varint(uint8_t *out, uint64_t value);

#endif
