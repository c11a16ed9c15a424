/* buffers.h - copying to and from a caller's buffers */
#ifndef LZD_FRAME_BUFFERS_H
#define LZD_FRAME_BUFFERS_H

#include "base/bytes.h"

#include <lzd/lzd.h>

/* Consume up to `count` bytes of the input. */
static inline struct lzd_view lzd_take_input(struct lzd_buffers *buffers, size_t count) {
    struct lzd_view taken = {buffers->in, LZD_MIN(count, buffers->in_size)};
    if (taken.size > 0)
        buffers->in += taken.size;
    buffers->in_size -= taken.size;
    return taken;
}

/* Move as much of `view` to the output as fits, and return whether that was all. */
static inline bool lzd_give_output(struct lzd_buffers *buffers, struct lzd_view *view) {
    size_t count = LZD_MIN(view->size, buffers->out_size);
    if (count > 0) {
        memcpy(buffers->out, view->data, count);
        buffers->out += count;
        buffers->out_size -= count;
        *view = (struct lzd_view){view->data + count, view->size - count};
    }
    return view->size == 0;
}

static inline bool lzd_call_is_valid(const struct lzd_buffers *buffers, enum lzd_action action) {
    return buffers && (buffers->in || !buffers->in_size) && (buffers->out || !buffers->out_size) &&
           (unsigned)action <= LZD_FINISH;
}

#endif
