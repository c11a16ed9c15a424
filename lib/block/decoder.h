/* decoder.h - one block's chunk records to checked text, a chunk at a time */
#ifndef LZD_BLOCK_DECODER_H
#define LZD_BLOCK_DECODER_H

#include "block/pair_decoder.h"
#include "coding/match_model/model.h"
#include "coding/matches/decoder.h"
#include "factorize/lister.h"

/* It keeps its memory from block to block. Zeroed but for `allocator`, it is ready to begin. */
struct lzd_block_decoder {
    const struct lzd_allocator *allocator;
    struct lzd_lister lister;
    struct lzd_history history; /* The owner sets these two before a block's first chunk. */
    const struct lzd_match_codes *codes; /* NULL for the built-in ones */
    struct lzd_descriptor descriptor;
    uint64_t text_offset;   /* of the block, for the lister */
    uint32_t done, crc;     /* bytes of text so far, and their CRC */
    uint32_t parsed;        /* bytes of those in parsed chunks */
    enum lzd_coding coding; /* of those; 0 until there are any */
    struct lzd_buffer window, plain, scratch;
    struct lzd_bytes unlisted; /* the text, if its factors are to be listed */
    struct lzd_pair_decoder pairs;
    struct lzd_match_decoder *matches;
    struct lzd_match_model *match_model;
};

void lzd_block_decoder_release(struct lzd_block_decoder *decoder);

void lzd_block_decoder_begin(struct lzd_block_decoder *decoder, struct lzd_descriptor descriptor,
                             uint64_t text_offset);

/*
 * Decode and check a whole chunk with a sound head, after which LZD_WORD bytes must be readable.
 * *text is good until the next call. After an error, whose cause is in *detail, the block cannot go
 * on; but if the chunk has only failed its check, *text is what it came to.
 */
enum lzd_status lzd_block_decode(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                                 struct lzd_view *text, const char **detail);

/*
 * Go on after a chunk that has only failed its check, and whose bytes are believed. They and the
 * check give the CRC that the text should have had, so later chunks can be checked as ever.
 */
void lzd_block_decoder_excuse(struct lzd_block_decoder *decoder, struct lzd_view bytes,
                              uint32_t text_size);

/* List the factors of the block's text. LZD_OK or LZD_ERR_MEMORY. */
enum lzd_status lzd_block_decoder_end(struct lzd_block_decoder *decoder);

/* The most memory that a block decoder and one record can take. */
uint64_t lzd_block_decoder_memory(struct lzd_descriptor descriptor);

/* The same, for a block whose halves are no more than lzd_enough_halves allows. */
uint64_t lzd_block_decoder_need(struct lzd_descriptor descriptor);

/*
 * About what it has in use once a chunk of this coding has brought its block to `size` bytes. Pairs
 * are counted as they have come, so this is far less than the most.
 */
uint64_t lzd_block_decoder_use(const struct lzd_block_decoder *decoder, enum lzd_coding coding,
                               uint32_t size);

/* The text of the block's parsed chunks, still filtered. It lies in decoder->window. */
struct lzd_view lzd_block_decoder_window(const struct lzd_block_decoder *decoder);

#endif
