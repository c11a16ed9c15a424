/* atlas.h - where the blocks of a seekable archive are, from its indexes or by walking it */
#ifndef LZD_STREAM_ATLAS_H
#define LZD_STREAM_ATLAS_H

#include "stream/source.h"

/* A block that can be started on. Both places count from the start of the archive. */
struct lzd_checkpoint {
    struct lzd_place block, frame;
};

/* Zeroed, it is empty. */
struct lzd_atlas {
    struct lzd_bytes checkpoints; /* in the order of the text */
    uint64_t text_size;           /* as far as it is known */
    struct lzd_fault end_fault;   /* what hides the rest of the text, if anything does */
};

/* From the indexes, last frame first. LZD_ERR_DAMAGED if anything is amiss. */
enum lzd_status lzd_atlas_read(struct lzd_atlas *atlas, struct lzd_source *source);

/* From the heads of all records. Damage is no error here; it may leave an end_fault. */
enum lzd_status lzd_atlas_walk(struct lzd_atlas *atlas, struct lzd_source *source);

/* The last checkpoint at or before a text offset, or NULL. */
const struct lzd_checkpoint *lzd_atlas_find(const struct lzd_atlas *atlas, uint64_t offset);

/*
 * Read the header of the block at a checkpoint. LZD_ERR_DAMAGED unless it is there, and itself says
 * that it stands at this place.
 */
enum lzd_status lzd_checkpoint_header(struct lzd_source *source, struct lzd_checkpoint checkpoint,
                                      struct lzd_record *header);

#endif
