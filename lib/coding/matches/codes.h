/* codes.h - the Huffman codes that a block starts with, which spare a short text its own */
#ifndef LZD_CODING_MATCHES_CODES_H
#define LZD_CODING_MATCHES_CODES_H

#include "coding/matches/array.h"

/* Each code is complete. A symbol that has none, or is not in the alphabet, has LZD_NO_CODE. */
struct lzd_match_codes {
    uint8_t length[LZD_ARRAYS][LZD_BYTE_SYMBOLS];
    const struct lzd_ready_code *trained[LZD_ARRAYS]; /* NULL unless they have been made ready */
};

struct lzd_match_counts {
    uint64_t count[LZD_ARRAYS][LZD_BYTE_SYMBOLS];
};

/* Copy `given`, or the format's built-in codes if that is NULL. */
void lzd_match_codes_start(struct lzd_match_codes *codes, const struct lzd_match_codes *given);

/* Codes that suit the counts, and give a word to every symbol that is at all likely. */
void lzd_match_codes_fit(struct lzd_match_codes *codes, const struct lzd_match_counts *counts);

/* For sound codes that many blocks will start from. `ready` must outlive them. */
void lzd_match_codes_make_ready(struct lzd_match_codes *codes,
                                struct lzd_ready_code ready[LZD_ARRAYS]);

/* For codes that were read from outside. */
bool lzd_match_codes_are_sound(const struct lzd_match_codes *codes);

#endif
