/* healer.h - any bytes in, and the same bytes out, mended where parity among them can */
#ifndef LZD_PROTECT_HEALER_H
#define LZD_PROTECT_HEALER_H

#include "protect/mender.h"

#include <lzd/lzd.h>

struct lzd_healer {
    struct lzd_mender mender;
    size_t capacity;
    struct lzd_bytes window;
    uint64_t window_offset;
    size_t scanned;  /* for parity records */
    size_t released; /* Bytes before this went out early, at a pause. */
    size_t border;   /* between two records, or SIZE_MAX if none is known */
    struct lzd_parity_set set;
    size_t stranger;          /* where the first record of another group was seen among those, */
    unsigned strangers;       /* of so many */
    struct lzd_mended mended; /* Its bytes leave the window when its parts are out. */
    bool has_link;            /* The window starts at the end of a whole group, which is this: */
    struct lzd_group previous;
    struct lzd_bytes checks; /* of the groups of its frame that have gone out, from the first on, */
    uint32_t group_size;     /* which all but the last have */
    int64_t repeats_below;   /* After its frame: see lzd_mended. */
    bool has_gone_back;      /* A group has been seen after a later one, or twice. */
};

/* Under a `memory_limit` other than 0 it may hold too little for long groups. Allocates nothing. */
void lzd_healer_init(struct lzd_healer *healer, const struct lzd_allocator *allocator,
                     uint64_t memory_limit);
void lzd_healer_release(struct lzd_healer *healer);

/* Start on a new input, and keep the memory. */
void lzd_healer_reset(struct lzd_healer *healer);

/*
 * Take from *in until there is output, and set *out to it; it lasts until the next call. If it is
 * empty, all input is taken and the action complete. LZD_DRAIN hands out the bytes that wait for
 * their parity only if they end with a whole record, as after a writer's flush; LZD_FLUSH always.
 * Nothing is taken past the end of a sound frame before that is out. False if memory ran out.
 */
bool lzd_heal(struct lzd_healer *healer, struct lzd_view *in, enum lzd_action action,
              struct lzd_view *out);

/* Whether all that it took is out, and ended with a frame. */
bool lzd_healer_is_idle(const struct lzd_healer *healer);

#endif
