/* dictionary.h - a prepared dictionary or old version; constant once it is made */
#ifndef LZD_HISTORY_DICTIONARY_H
#define LZD_HISTORY_DICTIONARY_H

#include "base/bytes.h"

#include <lzd/dictionary.h>

struct lzd_free_codes;

struct lzd_dictionary {
    struct lzd_allocator allocator;
    enum lzd_dictionary_kind kind;
    uint32_t id;
    struct lzd_view file;         /* as it was given; nothing past it can be read */
    struct lzd_view content;      /* what halves copy from: all of it, unless it was trained */
    struct lzd_free_codes *codes; /* NULL unless it was trained */
    uint8_t *copy;
};

#endif
