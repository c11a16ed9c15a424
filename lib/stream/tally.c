/* tally.c - a hash for frames of version 3, and a CRC for earlier ones */
#include "stream/tally.h"

void lzd_tally_begin(struct lzd_tally *tally, unsigned version, uint64_t start) {
    tally->is_open = true;
    tally->version = version;
    tally->start = start;
    tally->size = tally->crc = 0;
    lzd_hasher_begin(&tally->hasher);
}

void lzd_tally_add(struct lzd_tally *tally, uint64_t offset, struct lzd_view text) {
    uint64_t end = tally->start + tally->size;
    if (!tally->is_open || offset > end || end - offset >= text.size)
        return;
    size_t known = (size_t)(end - offset);
    text = (struct lzd_view){text.data + known, text.size - known};
    if (tally->version < LZD_SEALED_VERSION)
        tally->crc = lzd_crc(tally->crc, text.data, text.size);
    if (tally->version == 0 || tally->version >= LZD_SEALED_VERSION)
        lzd_hasher_add(&tally->hasher, text);
    tally->size += text.size;
}

bool lzd_tally_refutes(struct lzd_tally *tally, const struct lzd_text_check *check) {
    if (!tally->is_open || check->size == 0 || tally->start != check->start ||
        tally->size < check->size)
        return false;
    return tally->size > check->size ||
           !lzd_checks_agree(check->value,
                             check->is_hash ? lzd_hasher_value(&tally->hasher) : tally->crc);
}
