/*
 * decoder.h - a small, slow decoder of .lzd archives
 *
 * It is written from the pages of the format and shares no code with the library, so it tests
 * both the library and those texts. It holds the whole archive and the whole text in memory. It
 * keeps state in static variables, and so serves one thread.
 */
#ifndef FORMAT_DECODER_H
#define FORMAT_DECODER_H

#include <stddef.h>
#include <stdint.h>

enum verdict { SOUND, FOREIGN, UNSUPPORTED, DAMAGED, TRUNCATED, TRAILING, NEEDS_FILE, TOO_LARGE };

struct result {
    enum verdict verdict;
    const char *reason;
    uint8_t *text; /* of every chunk that passed its check; the caller frees it */
    size_t text_size;
};

/*
 * `file` is the dictionary or old version, or NULL. It skips parity, and mends nothing. TOO_LARGE
 * means more than `limit` bytes of text, or more than memory holds.
 */
struct result decode(const uint8_t *archive, size_t size, const uint8_t *file, size_t file_size,
                     size_t limit);

#endif
