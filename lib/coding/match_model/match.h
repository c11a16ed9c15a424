/*
 * match.h - the model: how the slots of a match are coded, and what is learned from each
 *
 * A distance is close to random, but the text before a copy says much about how it starts. So the
 * full model names a far source by its first two bytes, which it predicts as it does literals, and
 * then by a rank among the slots that start so. That is about 4% smaller on text than a gap.
 *
 *     token --+--> a literal's byte
 *             +--> first byte --> second byte --> rank --+--> length
 *             +--> a gap or a distance ------------------+
 *             +--> a recent distance --------------------+
 *
 * Cost: three symbols a literal and two to nine a copy.
 */
#ifndef LZD_CODING_MATCH_MODEL_MATCH_H
#define LZD_CODING_MATCH_MODEL_MATCH_H

#include "coding/match_model/bytes.h"
#include "coding/match_model/numbers.h"

/* Move past a slot whose text is in place. The one before it has both its first bytes by now. */
LZD_INLINE void lzd_pass_slot(struct lzd_walk *walk, struct lzd_way way, unsigned token,
                              uint32_t length) {
    struct lzd_slot_index *slots = &walk->slots;
    if (way.full && slots->count > 0) {
        uint32_t position = lzd_slot_back(slots, 1), place = LZD_NO_PLACE;
        if (walk->run <= LZD_HASTY_RUN)
            place = lzd_join_group(slots, lzd_group_of(slots, lzd_key_at(walk->text + position)),
                                   position);
        if (!way.decoding)
            walk->places[slots->count - 1] = place;
    }
    slots->ring[slots->count++ & slots->ring_mask] = walk->at;
    walk->at += length;
    walk->tokens = walk->tokens << 4 | token;
}

LZD_INLINE void lzd_pass_literal(struct lzd_walk *walk, struct lzd_way way) {
    lzd_pass_slot(walk, way, LZD_TOKEN_LITERAL, 1);
    walk->run++;
}

LZD_INLINE void lzd_pass_copy(struct lzd_walk *walk, struct lzd_way way, unsigned token,
                              struct lzd_copy copy) {
    if (copy.distance > walk->at) {
        walk->far_distance = copy.distance;
    } else {
        struct lzd_copy *recent = walk->recent, moved[LZD_KEPT - 1];
        if (token < LZD_TOKEN_RECENT)
            memcpy(recent + 1, memcpy(moved, recent, sizeof moved), sizeof moved);
        for (unsigned rank = token; rank > LZD_TOKEN_RECENT; rank--)
            recent[rank - LZD_TOKEN_RECENT] = recent[rank - LZD_TOKEN_RECENT - 1];
        recent[0] = copy;
    }
    lzd_mark_edge(&walk->slots, walk->at);
    lzd_pass_slot(walk, way, token, copy.length);
    lzd_mark_edge(&walk->slots, walk->at);
    walk->copy_token = token;
    walk->run = 0;
}

#endif
