/*
 * policy.h - every choice that the encoder makes, in three steps
 *
 *     1. lzd_decide_frame    before its header: what its blocks may use
 *     2. lzd_decide_block    before a block is coded: a verdict for each segment, parser and coding
 *     3. lzd_review_...      on what came out: give up the parse, or take chunks back
 *
 * The layers below only carry these out. A choice follows from the options, the text and the
 * flushes alone, so the bytes are the same for any threads and processor. levels.c and tuning.h
 * have the numbers.
 */
#ifndef LZD_POLICY_POLICY_H
#define LZD_POLICY_POLICY_H

#include "block/encoder.h"
#include "policy/plan.h"

/* What a caller's options come to. */
struct lzd_policy {
    const struct lzd_level *level;
    enum lzd_parse parse; /* LZD_PARSE_AUTO where a trial decides for each block */
    enum lzd_engine engine;
    uint32_t block_size, window;
    const struct lzd_dictionary *dictionary; /* or NULL */
    bool live;
};

/* False if an option is out of range. */
bool lzd_policy_from(const struct lzd_encoder_options *options, struct lzd_policy *policy);

/* The most that deciding and coding take on one thread. */
uint64_t lzd_policy_memory(const struct lzd_policy *policy);

/* ---- 1. A frame ---- */

enum lzd_piece_end { LZD_BLOCK_IS_FULL, LZD_FLUSHED, LZD_END_OF_TEXT };

struct lzd_frame_decision {
    const struct lzd_policy *policy;
    struct lzd_descriptor descriptor;
    bool is_one_block;
    bool wants_far_matches; /* for each piece, before its block is decided */
};

/* By the size of its first piece, and what ended that. */
struct lzd_frame_decision lzd_decide_frame(const struct lzd_policy *policy, size_t size,
                                           enum lzd_piece_end end);

/* ---- 2. A block ---- */

/*
 * Set the block's decision for its text up to `size`. The setup is settled with the first piece,
 * for which the trials use the coder that the block will then get.
 */
enum lzd_status lzd_decide_block(const struct lzd_frame_decision *frame, struct lzd_plan *plan,
                                 struct lzd_block *block, uint32_t size, bool is_last);

/* ---- 3. What came out ---- */

/* After each chunk. */
void lzd_review_chunk(const struct lzd_policy *policy, const struct lzd_block_encoder *encoder,
                      struct lzd_block *block);

/* After the last. Chunks of earlier pieces have been handed out, and stay. */
enum lzd_status lzd_review_block(const struct lzd_policy *policy, struct lzd_block_encoder *encoder,
                                 struct lzd_block *block);

#endif
