/*
 * search.h - takes a walker past a fault, to the next landmark
 *
 * A landmark is a header, index or end record that passes its own check. It states its place in its
 * frame, so the text that is missing before it can be measured, once it is known which frame that
 * is.
 */
#ifndef LZD_FRAME_SEARCH_H
#define LZD_FRAME_SEARCH_H

#include "frame/walker.h"

/* Where a search has ended, seen from the frame that was being read. */
enum lzd_relation {
    LZD_SAME_FRAME,
    LZD_NEXT_FRAME, /* The size of the text before this frame is known. */
    LZD_LATER_FRAME /* It is not: the frame before did not end, or others may lie between. */
};

/*
 * Give up what the walker has read after `sound`, a place in the archive. Chunks that have not been
 * decoded may have led astray, and then the place is that of their block's header.
 */
void lzd_search_begin(struct lzd_walker *walker, struct lzd_place sound);

/*
 * Returns LZD_OK with the landmark in `record`, at `at`, for lzd_walker_enter; LZD_DONE at the end
 * of the archive, which counts as the start of a frame; or an error. Bytes passed over are dropped.
 */
enum lzd_status lzd_search(struct lzd_walker *walker, enum lzd_relation *relation);

/* The text before the landmark's frame; for a later frame, as much of it as is known. */
uint64_t lzd_search_text_before(const struct lzd_walker *walker, enum lzd_relation relation);

/* Whether a frame header lies within the part of a record for whose rest the walker waits. */
bool lzd_search_holds_frame(const struct lzd_walker *walker);

#endif
