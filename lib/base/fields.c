/* fields.c - bytes, words and varints; a varint has one spelling, its shortest */
#include "base/fields.h"

enum { VARINT_BITS = 7, VARINT_MORE = 0x80, VALUE_BITS = 63 };

void lzd_fields_require(struct lzd_fields *in, bool condition, enum lzd_status status,
                        const char *detail) {
    if (!condition && in->status == LZD_OK) {
        in->status = status;
        in->detail = detail;
    }
}

uint8_t lzd_fields_byte(struct lzd_fields *in) {
    lzd_fields_require(in, in->at < in->size, LZD_ERR_TRUNCATED, "the input ends inside a frame");
    return in->status == LZD_OK ? in->bytes[in->at++] : 0;
}

uint32_t lzd_fields_u32(struct lzd_fields *in) {
    uint32_t value = 0;
    for (unsigned shift = 0; shift < 32; shift += 8)
        value |= (uint32_t)lzd_fields_byte(in) << shift;
    return in->status == LZD_OK ? value : 0;
}

uint64_t lzd_fields_u64(struct lzd_fields *in) {
    uint64_t low = lzd_fields_u32(in), high = lzd_fields_u32(in);
    return in->status == LZD_OK ? low | high << 32 : 0;
}

uint64_t lzd_fields_varint(struct lzd_fields *in) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < VALUE_BITS; shift += VARINT_BITS) {
        uint8_t byte = lzd_fields_byte(in);
        value |= (uint64_t)(byte % VARINT_MORE) << shift;
        if (byte < VARINT_MORE) {
            lzd_fields_require(in, byte != 0 || shift == 0, LZD_ERR_DAMAGED, "a padded number");
            return in->status == LZD_OK ? value : 0;
        }
    }
    lzd_fields_require(in, false, LZD_ERR_DAMAGED, "a number of more than 63 bits");
    return 0;
}

size_t lzd_put_varint(uint8_t *out, uint64_t value) {
    size_t size = 0;
    for (; value >= VARINT_MORE; value >>= VARINT_BITS)
        out[size++] = (uint8_t)(value | VARINT_MORE);
    out[size++] = (uint8_t)value;
    return size;
}
