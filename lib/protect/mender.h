/* mender.h - decides what to hand out in place of the input, up to the end of one group */
#ifndef LZD_PROTECT_MENDER_H
#define LZD_PROTECT_MENDER_H

#include "protect/rebuild.h"

/* The input from `from` to `to` gives way to these bytes. Edits come in the order of the input. */
struct lzd_edit {
    uint64_t from, to;
    struct lzd_view bytes;
    uint64_t mended; /* so many count as that */
    bool is_moved;   /* The same bytes stand in the input, at this offset: */
    uint64_t origin;
    bool follows_cut; /* They end a frame whose own end is not there. */
};

typedef void lzd_edit_fn(void *context, struct lzd_edit edit);

/* Set the first three fields and zero the rest. */
struct lzd_mender {
    const struct lzd_allocator *allocator;
    lzd_edit_fn *on_edit; /* may be NULL */
    void *context;
    uint64_t healed;     /* bytes */
    uint64_t searched;   /* bytes that were looked at in vain, or that no group then used up */
    uint32_t protection; /* of the latest group */
    struct lzd_rebuilt rebuilt;
    struct lzd_bytes ending;
};

struct lzd_window_view {
    uint8_t *data;
    size_t size;
    uint64_t offset;  /* in the whole input */
    bool is_released; /* Some of it has gone out already. */
};

enum { LZD_MENDED_PARTS = 3 };

struct lzd_mended {
    bool is_whole;
    /* It ended a frame, but was not all there. Then a copy of that frame is a repeat if it starts
     * before this offset of the input. */
    bool may_be_repeated;
    int64_t repeats_below;
    size_t used;                             /* bytes from the start of the window */
    struct lzd_view parts[LZD_MENDED_PARTS]; /* to hand out for them, until the next call */
};

/*
 * With `is_linked`, the window starts where the group before this one ended. What cannot be mended
 * is handed out as it is; records that are of no use use up nothing. False if memory ran out.
 */
bool lzd_mend(struct lzd_mender *mender, struct lzd_window_view window,
              const struct lzd_parity_set *set, bool is_linked, struct lzd_mended *mended);

/* The set's group has gone out before: use up the window to its end, and hand out nothing. */
void lzd_mend_repeat(struct lzd_mender *mender, struct lzd_window_view window,
                     const struct lzd_parity_set *set, struct lzd_mended *mended);

void lzd_mender_release(struct lzd_mender *mender);

#endif
