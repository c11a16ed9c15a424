/* dictionary.h - a prepared dictionary or old version; constant once it is made */
#ifndef LZD_HISTORY_DICTIONARY_H
#define LZD_HISTORY_DICTIONARY_H

#include "block/descriptor.h"
#include "coding/matches/codes.h"
#include "history/anchors.h"
#include "match/branches.h"

#include <lzd/dictionary.h>

/* A trained dictionary starts with a magic number and its codes (format/HISTORY.md). */
enum {
    LZD_TRAINED_MAGIC_SIZE = 8,
    LZD_TRAINED_HEAD_SIZE = LZD_TRAINED_MAGIC_SIZE + LZD_ARRAYS * LZD_BYTE_SYMBOLS / 2
};

struct lzd_dictionary {
    struct lzd_allocator allocator;
    enum lzd_dictionary_kind kind;
    uint64_t hash; /* of the file, as is the next */
    uint32_t crc;
    struct lzd_view file; /* as it was given; nothing past it can be read */
    bool is_trained;
    struct lzd_match_codes codes; /* if it is */
    struct lzd_ready_code ready[LZD_ARRAYS];
    uint8_t *copy;
    const struct lzd_dictionary *(*find_other)(void *context, uint32_t id);
    void *context;

    /* For encoders, unless it was prepared to restore only: */
    bool is_indexed;
    struct lzd_anchor_table anchors;
    struct lzd_branches branches;
};

/* What matches copy from, and the codes that blocks start with or NULL, in a frame of this kind. */
struct lzd_view lzd_dictionary_text(const struct lzd_dictionary *dictionary,
                                    enum lzd_dictionary_kind kind);
const struct lzd_match_codes *lzd_dictionary_codes(const struct lzd_dictionary *dictionary,
                                                   enum lzd_dictionary_kind kind);

/*
 * NULL if *dictionary is the file that a frame needs, or has led to that and been replaced by it.
 * Otherwise why not. *dictionary may be NULL.
 */
const char *lzd_dictionary_choose(const struct lzd_dictionary **dictionary,
                                  struct lzd_descriptor descriptor);

void lzd_trained_head_write(const struct lzd_match_codes *codes,
                            uint8_t out[LZD_TRAINED_HEAD_SIZE]);

#endif
