/*
 * scanner.h - cuts a stream into whole records, and holds them to the order of the format
 *
 * The scanner decodes nothing: it takes each chunk's sizes on trust, and the records around the
 * chunks must agree with them.
 */
#ifndef LZD_STREAM_SCANNER_H
#define LZD_STREAM_SCANNER_H

#include "frame/frame.h"
#include "stream/buffers.h"

enum lzd_scan_state {
    LZD_SCAN_BETWEEN_FRAMES,
    LZD_SCAN_FRAME_START, /* A chunk must follow, or the end of an empty frame. */
    LZD_SCAN_BLOCK_START, /* A chunk must follow. */
    LZD_SCAN_IN_BLOCK,
    LZD_SCAN_AFTER_INDEX,
    LZD_SCAN_PADDING /* zeros after the last frame */
};

/* Zeroed but for `allocator`, it is ready. */
struct lzd_scanner {
    const struct lzd_allocator *allocator;
    enum lzd_scan_state state;
    unsigned version;
    struct lzd_frame frame;
    struct lzd_summary summary; /* archive_size is where the record in hand starts */
    struct lzd_record record;   /* in hand, once `has_head` */
    bool has_head;
    struct lzd_bytes held;     /* what has come of the record in hand, if it came in parts */
    struct lzd_bytes expected; /* what it should be, if it is not a chunk */
};

void lzd_scanner_release(struct lzd_scanner *scanner);

/*
 * Take input until a record is whole and sound, and point *bytes at it; it is good until the next
 * call, and LZD_WORD bytes past it are readable. *bytes is NULL if the input ran out first. Returns
 * LZD_OK, or the status that it leaves in *fault. After LZD_ERR_FOREIGN or LZD_ERR_TRAILING, `held`
 * is what was taken since the last frame, unless that was padding.
 */
enum lzd_status lzd_scan(struct lzd_scanner *scanner, struct lzd_buffers *buffers,
                         bool allow_padding, const uint8_t **bytes, struct lzd_fault *fault);

/* Whether no frame is open, and what is held of the next is less than its magic number. */
static inline bool lzd_scanner_is_outside(const struct lzd_scanner *scanner) {
    return scanner->state == LZD_SCAN_BETWEEN_FRAMES &&
           (scanner->held.size < LZD_MAGIC_SIZE ||
            memcmp(lzd_bytes_data(&scanner->held), lzd_magic, LZD_MAGIC_SIZE) != 0);
}

/* The input has ended: LZD_OK if it may end here. */
enum lzd_status lzd_scan_end(const struct lzd_scanner *scanner, struct lzd_fault *fault);

#endif
