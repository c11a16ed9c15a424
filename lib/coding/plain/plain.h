/* plain.h - the two codings without a parse: stored bytes, and Huffman-coded bytes */
#ifndef LZD_CODING_PLAIN_PLAIN_H
#define LZD_CODING_PLAIN_PLAIN_H

#include <lzd/base.h>

/* Both need room for `size` bytes. */
void lzd_stored_encode(const uint8_t *text, size_t size, uint8_t *out);
void lzd_stored_decode(const uint8_t *payload, size_t size, uint8_t *text);

/* Room that lzd_plain_encode needs beyond `size`. */
enum { LZD_PLAIN_MARGIN = 4096 };

/*
 * Huffman-code `size` bytes, with `scratch` for as many symbols. Returns the payload's size, or 0
 * if that would not be smaller than the text.
 */
size_t lzd_plain_encode(const uint8_t *text, size_t size, uint16_t *scratch, uint8_t *out);

/* LZD_WORD bytes past the payload are read, and as many past the text are overwritten. */
bool lzd_plain_decode(const uint8_t *payload, size_t payload_size, uint16_t *scratch, uint8_t *text,
                      size_t size);

#endif
