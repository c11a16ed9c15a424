/*
 * rebuild.h - the decoder's second and third passes over a batch: numbers to copies, and to text
 *
 * The second pass finds each match's length and distance, notes where its slots start, and asks for
 * its source to be fetched. By the time that the third copies it, it is in the cache. Nearly every
 * run and copy is one move of 32 bytes, which the next overwrites from where it should have ended.
 */
#ifndef LZD_CODING_MATCHES_REBUILD_H
#define LZD_CODING_MATCHES_REBUILD_H

#include "coding/matches/unpack.h"

enum { LZD_RING_STEP = 8, LZD_MOVE = 32 };

/*
 * Note `count` slots of one byte each, from the ring's entry `slot` on. It overwrites up to seven
 * more, which are too old to be named. The ring's end must be further off than that.
 */
LZD_INLINE void lzd_ring_note(uint32_t *slot, uint32_t at, uint32_t count) {
    typedef uint32_t entries __attribute__((vector_size(32), aligned(4), may_alias));
    entries starts = (entries){0, 1, 2, 3, 4, 5, 6, 7} + at;
    *(entries *)slot = starts;
    for (uint32_t done = LZD_RING_STEP; LZD_UNLIKELY(done < count); done += LZD_RING_STEP)
        *(entries *)(slot + done) = starts + done;
}

LZD_INLINE void lzd_ring_note_wrapping(uint32_t *ring, uint32_t slot, uint32_t at, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        ring[(slot + i) % LZD_SLOT_RING] = at + i;
}

LZD_INLINE void lzd_fetch_source(const uint8_t *text, uint64_t at, uint32_t distance) {
    uintptr_t source = (uintptr_t)text + (uintptr_t)at - distance; /* It may lie anywhere. */
    lzd_prefetch((const void *)source);                  /* NOLINT(performance-no-int-to-ptr) */
    lzd_prefetch((const void *)(source + LZD_MOVE - 1)); /* NOLINT(performance-no-int-to-ptr) */
}

/* Both forms of the second pass start at position `at`, and return where the batch ends. */
LZD_INLINE uint64_t lzd_resolve(struct lzd_unpacked *batch, size_t count, const uint8_t *text,
                                uint64_t at) {
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        uint32_t length = batch->length[batch->length_from[i]];
        uint32_t distance = batch->distance[batch->distance_from[i]];
        batch->length[LZD_MATCHES_BEFORE + i] = length;
        batch->distance[LZD_MATCHES_BEFORE + i] = distance;
        at += batch->run[i];
        lzd_fetch_source(text, at, distance);
        at += length;
    }
    return at;
}

LZD_INLINE uint64_t lzd_resolve_slots(struct lzd_unpacked *batch, size_t count, const uint8_t *text,
                                      uint64_t at, uint32_t *ring, size_t slot, bool may_wrap) {
    for (size_t i = 0; i < LZD_LOOK_AHEAD; i++)
        lzd_prefetch(ring + batch->source[i]);
    for (size_t i = 0; i < count; i++) {
        uint32_t run = batch->run[i];
        lzd_prefetch(ring + batch->source[i + LZD_LOOK_AHEAD]);
        if (may_wrap)
            lzd_ring_note_wrapping(ring, (uint32_t)slot, (uint32_t)at, run + 1);
        else
            lzd_ring_note(ring + slot, (uint32_t)at, run + 1);
        slot += run + 1, at += run;
        uint32_t from = ring[batch->source[i]];
        uint32_t length = batch->length[batch->length_from[i]] + ring[batch->source_end[i]] - from;
        uint32_t distance =
            batch->distance[batch->distance_from[i]] + (((uint32_t)at - from) & batch->by_gap[i]);
        batch->length[LZD_MATCHES_BEFORE + i] = length;
        batch->distance[LZD_MATCHES_BEFORE + i] = distance;
        lzd_fetch_source(text, at, distance);
        at += length;
    }
    return at;
}

/* A copy from less than a move back. Each move doubles the repeats of its period. */
LZD_INLINE void lzd_copy_near(uint8_t *out, size_t length, size_t distance) {
    size_t done = 0;
    for (; distance < LZD_MOVE && done < length; done += distance, distance *= 2)
        lzd_copy32(out + done, out + done - distance);
    for (; done < length; done += LZD_MOVE)
        lzd_copy32(out + done, out + done - distance);
}

/* What is left of a chunk's literals.  */
struct lzd_literals {
    const uint8_t *firsts, *others;
};

/* The third pass. The batch must fit. False if a copy has no source. */
LZD_INLINE bool lzd_rebuild_text(const struct lzd_unpacked *batch, size_t count, uint8_t *text,
                                 size_t at, struct lzd_literals *left, bool has_firsts,
                                 const struct lzd_history *history) {
    struct lzd_literals literals = *left;
    for (size_t i = 0; i < count; i++) {
        size_t run = batch->run[i], length = batch->length[LZD_MATCHES_BEFORE + i];
        size_t distance = batch->distance[LZD_MATCHES_BEFORE + i];
        if (has_firsts) {
            size_t has_run = run > 0, earlier = batch->distance[LZD_MATCHES_BEFORE + i - 1];
            text[at] = (uint8_t)(*literals.firsts + lzd_guess_first(text, at, earlier));
            literals.firsts += has_run, at += has_run, run -= has_run;
        }
        lzd_copy32(text + at, literals.others);
        for (size_t done = LZD_MOVE; LZD_UNLIKELY(done < run); done += LZD_MOVE)
            lzd_copy32(text + at + done, literals.others + done);
        at += run, literals.others += run;
        uint8_t *out = text + at;
        if (LZD_UNLIKELY(distance > at)) {
            if (!lzd_history_copy(history, distance - at, (uint32_t)length, out))
                return false;
        } else if (LZD_UNLIKELY(distance <= length)) {
            if (distance == 0)
                return false;
            lzd_copy_near(out, length, distance);
        } else {
            const uint8_t *from = out - distance;
            lzd_copy32(out, from);
            for (size_t done = LZD_MOVE; LZD_UNLIKELY(done < length); done += 2 * LZD_MOVE) {
                lzd_copy32(out + done, from + done);
                lzd_copy32(out + done + LZD_MOVE, from + done + LZD_MOVE);
            }
        }
        at += length;
    }
    *left = literals;
    return true;
}

#endif
