/*
 * window.h - what a decoder knows of a block's pairs: their text, and where each half starts
 *
 * The 256 bytes come first, both in the text and as slots, so that a byte is copied like any other
 * phrase. Half j is slot 256 + j, and the factor with phrase number p is slots 2p - 256 and the
 * next.
 *
 *     slot     0   1  ...  255  256  257  258  259  260  261
 *     start    0   1  ...  255  256  257  258  259  260  262  264
 *     text    00  01  ...   ff    a    b    a    a   ab   ab
 */
#ifndef LZD_CODING_WINDOW_H
#define LZD_CODING_WINDOW_H

#include "factorize/pairs.h"

enum { LZD_BYTE_SLOTS = 256 };

/*
 * Before a chunk of n bytes is decoded, its owner makes room for n more slots, and for n more bytes
 * of text and LZD_TEXT_SLACK after them, which may be overwritten. The arrays can move then.
 */
struct lzd_window {
    uint8_t *text;
    uint32_t *start; /* Slot s is text[start[s] .. start[s + 1]). */
    uint32_t slots;
};

#endif
