/* cut.h - block ends chosen by content, for rsync */
#ifndef LZD_STREAM_CUT_H
#define LZD_STREAM_CUT_H

#include <lzd/base.h>

/* Where to end a block whose buffer is full: after `earliest`, and at `size` at the latest. */
size_t lzd_choose_cut(const uint8_t *text, size_t earliest, size_t size);

#endif
