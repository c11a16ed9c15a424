/* map.h - where the blocks of a seekable archive are, from its indexes or by walking it */
#ifndef LZD_FRAME_MAP_H
#define LZD_FRAME_MAP_H

#include "frame/walker.h"

/* Zeroed, it is empty. */
struct lzd_map {
    struct lzd_bytes checkpoints; /* in the order of the text; a repeated block has several */
    uint64_t text_size;           /* as far as it is known */
    struct lzd_fault first_fault; /* that a walk has met, if any */
    struct lzd_fault end_fault;   /* what hides the rest of the text, if anything does */
    uint64_t faults, unfinished;  /* all that it has met, and those that are frames with no end */
};

/* From the indexes, last frame first. LZD_ERR_DAMAGED if that fails; it does at a short frame. */
enum lzd_status lzd_map_read(struct lzd_map *map, struct lzd_walker *walker);

/*
 * From the heads of all records. Damage is no error here, but input that is no archive is. With
 * `goes_on`, a frame that was left unfinished counts as far as its whole chunks, and hides nothing.
 */
enum lzd_status lzd_map_walk(struct lzd_map *map, struct lzd_walker *walker, bool goes_on);

/* Lower *end past the zeros before it. */
enum lzd_status lzd_map_skip_padding(struct lzd_walker *walker, uint64_t *end);

/* The end record whose last byte is the one before `end`, or LZD_ERR_DAMAGED. */
enum lzd_status lzd_map_read_end(struct lzd_walker *walker, uint64_t end,
                                 struct lzd_record *record);

static inline size_t lzd_map_count(const struct lzd_map *map) {
    return map->checkpoints.size / sizeof(struct lzd_checkpoint);
}

static inline struct lzd_checkpoint *lzd_map_at(const struct lzd_map *map, size_t number) {
    return (struct lzd_checkpoint *)map->checkpoints.buffer.data + number;
}

/* The number of checkpoints whose text starts before this offset. */
size_t lzd_map_count_before(const struct lzd_map *map, uint64_t text_offset);

#endif
