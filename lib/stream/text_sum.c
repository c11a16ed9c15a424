/* text_sum.c - a hash for frames of version 3, and a CRC for earlier ones */
#include "stream/text_sum.h"

void lzd_text_sum_begin(struct lzd_text_sum *sum, unsigned version, uint64_t start) {
    sum->is_open = true;
    sum->version = version;
    sum->start = start;
    sum->size = sum->crc = 0;
    lzd_hasher_begin(&sum->hasher);
}

void lzd_text_sum_add(struct lzd_text_sum *sum, uint64_t offset, struct lzd_view text) {
    uint64_t end = sum->start + sum->size;
    if (!sum->is_open || offset > end || end - offset >= text.size)
        return;
    size_t known = (size_t)(end - offset);
    text = (struct lzd_view){text.data + known, text.size - known};
    if (sum->version < LZD_SEALED_VERSION)
        sum->crc = lzd_crc(sum->crc, text.data, text.size);
    if (sum->version == 0 || sum->version >= LZD_SEALED_VERSION)
        lzd_hasher_add(&sum->hasher, text);
    sum->size += text.size;
}

bool lzd_text_sum_refutes(struct lzd_text_sum *sum, const struct lzd_text_check *check) {
    if (!sum->is_open || check->size == 0 || sum->start != check->start || sum->size < check->size)
        return false;
    return sum->size > check->size ||
           !lzd_checks_agree(check->value,
                             check->is_hash ? lzd_hasher_value(&sum->hasher) : sum->crc);
}
