/* writer.h - adds the index's notes to a frame as it is written */
#ifndef LZD_INDEX_WRITER_H
#define LZD_INDEX_WRITER_H

#include "frame/frame.h"
#include "index/notes.h"

enum { LZD_OPENING_ROOM = LZD_MAX_HEAD + LZD_CHECK_SIZE };

/* Of one block, until they are written. Zeroed, it is empty. */
struct lzd_block_notes {
    struct lzd_card card;
    struct lzd_bytes summary;
    struct lzd_bytes lists; /* of members, each after its size as a u32 */
};

/* Set `allocator` and zero the rest. */
struct lzd_index_writer {
    const struct lzd_allocator *allocator;
    struct lzd_tar *tar;
    struct lzd_list_state *list;
    size_t list_at; /* the open one, in the latest block's `lists` */

    struct lzd_block_notes *waiting; /* NULL unless there are records to write */
    enum { LZD_WRITE_SEAL, LZD_WRITE_SUMMARY, LZD_WRITE_LISTS } stage;
    size_t lists_written;
    struct lzd_bytes entries; /* of the next catalog */
    uint64_t catalog_at;      /* the position of the one before, or 0 */
};

/* Start on a new frame. */
void lzd_index_writer_reset(struct lzd_index_writer *writer);
void lzd_index_writer_release(struct lzd_index_writer *writer);

/* Where to end a full block of `size` bytes: at a line's end from `earliest` on, if it is text. */
size_t lzd_cut_at_line(const uint8_t *text, size_t earliest, size_t size);

/* ---- On any thread. Here and below, false means that memory ran out. ---- */

bool lzd_block_notes_begin(struct lzd_sketch *sketch, const struct lzd_allocator *allocator,
                           struct lzd_descriptor descriptor);
bool lzd_block_notes_finish(struct lzd_block_notes *notes, const struct lzd_sketch *sketch,
                            const struct lzd_allocator *allocator, uint64_t coded_size);

/* ---- In the order of the frame ---- */

/* Give it every piece of the text, with the notes of the block that it is in. */
bool lzd_index_writer_scan(struct lzd_index_writer *writer, struct lzd_block_notes *notes,
                           struct lzd_view text);

/* The note after the frame header. Returns its size. */
size_t lzd_index_writer_open(struct lzd_frame *frame, uint8_t out[LZD_OPENING_ROOM]);

/*
 * After a block's last chunk, set `waiting`, and call this until that is NULL. It appends one
 * record at most, the seal first, which must go to the very position that the frame has reached.
 */
bool lzd_index_writer_next(struct lzd_index_writer *writer, struct lzd_frame *frame,
                           struct lzd_bytes *out);

/* Append a catalog. The last one is for the caller to ask for. */
bool lzd_index_writer_add_catalog(struct lzd_index_writer *writer, struct lzd_frame *frame,
                                  bool is_last, struct lzd_bytes *out);

#endif
