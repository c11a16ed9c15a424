/*
 * array.h - an array of bytes as Huffman codes
 *
 * An array is one or more parts, each with its own code, and the latest code lives on from chunk to
 * chunk. A long part is dealt to six streams, five symbols at a time, so that a reader can follow
 * six chains of table look-ups at once, with one load for five codes:
 *
 *     symbols   aaaaa bbbbb ccccc ddddd eeeee fffff aaaaa bbbbb ... fffff fff
 *     bits      mode, code | sizes of a to e | a... | b... | c... | d... | e... | f...
 */
#ifndef LZD_CODING_MATCHES_ARRAY_H
#define LZD_CODING_MATCHES_ARRAY_H

#include "base/cpu.h"
#include "coding/entropy/huffman.h"
#include "coding/matches/symbols.h"

/* How a part is written. The numbers are the format's. */
enum lzd_part_mode {
    LZD_LATEST_CODE,
    LZD_CHANGED_CODE, /* as steps from the latest */
    LZD_NEW_CODE,
    LZD_RAW_BYTES,
    LZD_ONE_SYMBOL,
    LZD_SHORT_PART /* Its size and its true mode follow, and another part after it. */
};

enum {
    LZD_WAYS = 6,
    LZD_GROUP = LZD_PEEK_BITS / LZD_MAX_CODE_BITS,
    LZD_ROUND = LZD_WAYS * LZD_GROUP,
    LZD_LEAST_DEALT = 1024, /* A shorter part is one stream. */
    LZD_PART_UNIT = 64,     /* The size of a part that is not the last is a multiple of this. */
    LZD_MOST_WRITTEN_PARTS = 16,
    LZD_ARRAY_MARGIN = 24 * LZD_MOST_WRITTEN_PARTS /* An array takes at most its size and this. */
};

/* The bits of each stream's size, in a part of `count` symbols. */
static inline unsigned lzd_stream_size_bits(uint32_t count) {
    return lzd_top_bit(count / LZD_ROUND * LZD_GROUP * LZD_MAX_CODE_BITS) + 1;
}

/* The words or the table of a code, kept while its lengths stay. Zeroed, they are stale. */
struct lzd_words {
    uint8_t length[LZD_BYTE_SYMBOLS];
    uint32_t word[LZD_BYTE_SYMBOLS];
};
struct lzd_lookup {
    uint8_t length[LZD_BYTE_SYMBOLS];
    uint16_t table[LZD_CODE_SPACE];
};

void lzd_words_make(struct lzd_words *words, const uint8_t *length);
void lzd_lookup_make(struct lzd_lookup *lookup, const uint8_t *length, unsigned symbols);

/* Both forms of a code, made once for many blocks. They are copied where they fit. */
struct lzd_ready_code {
    struct lzd_words words;
    struct lzd_lookup lookup;
};

struct lzd_array_writer {
    enum lzd_cpu cpu;
    unsigned symbols; /* in the alphabet */
    bool may_split;   /* Look for parts that are better coded apart. */
    uint8_t *latest;  /* LZD_BYTE_SYMBOLS lengths */
    struct lzd_words *words;
    const struct lzd_ready_code *trained; /* that the block started from, or NULL */
};

struct lzd_array_reader {
    enum lzd_cpu cpu;
    unsigned symbols;
    uint8_t *latest;
    struct lzd_lookup *lookup;
    const struct lzd_ready_code *trained;
};

/* An empty array takes no bits. */
void lzd_array_put(const struct lzd_array_writer *writer, const uint8_t *array, uint32_t count,
                   struct lzd_bit_writer *out);

/* False if the bits break a rule, or end too soon. */
bool lzd_array_get(const struct lzd_array_reader *reader, struct lzd_bit_reader *in, uint8_t *array,
                   uint32_t count);

#endif
