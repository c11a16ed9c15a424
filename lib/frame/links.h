/*
 * links.h - tells blocks of two versions apart, for a reader that goes on after faults
 *
 * The walker holds each header's link against the block before it. Where blocks are lost or out of
 * order it cannot, and the links on either side of the break are kept here. A frame has just one
 * link for each text offset, so if a later record or the index states another, they are not of one
 * frame. Each record costs a pass over the breaks, of which only the first few hundred are kept.
 */
#ifndef LZD_FRAME_LINKS_H
#define LZD_FRAME_LINKS_H

#include "frame/walker.h"

enum { LZD_MOST_LOOSE_LINKS = 512 };

struct lzd_link {
    uint64_t text_offset; /* in the frame */
    uint32_t value;
};

struct lzd_links {
    struct lzd_link opened, reached; /* by the latest header, and by the records after it */
    size_t count;
    struct lzd_link loose[LZD_MOST_LOOSE_LINKS];
};

static inline void lzd_links_begin_frame(struct lzd_links *links) {
    links->opened = links->reached = (struct lzd_link){0};
    links->count = 0;
}

/*
 * Take the record that the walker has just passed or entered; a chunk only once it is verified.
 * Returns LZD_OK, LZD_ERR_DAMAGED if it contradicts another, or a system error.
 */
enum lzd_status lzd_links_take(struct lzd_links *links, struct lzd_walker *walker);

#endif
