/*
 * walker.h - goes through the records of an archive, for every kind of reader
 *
 * It can read on, jump to a block, and search past a fault (search.h). It decodes nothing: it takes
 * each chunk's sizes on trust, and the records around the chunks must agree with them. What to do
 * about a fault, and which bytes to drop from the source, is up to its owner.
 */
#ifndef LZD_FRAME_WALKER_H
#define LZD_FRAME_WALKER_H

#include "frame/frame.h"
#include "frame/source.h"

enum lzd_walk_state {
    LZD_WALK_BETWEEN_FRAMES,
    LZD_WALK_FRAME_START, /* A chunk must follow, or the end of an empty frame. */
    LZD_WALK_BLOCK_START, /* A chunk must follow. */
    LZD_WALK_IN_BLOCK,
    LZD_WALK_SEALED,
    LZD_WALK_BEFORE_INDEX,
    LZD_WALK_BEFORE_END,
    LZD_WALK_PADDING /* zeros after the last frame */
};

/* A block that can be started on. */
struct lzd_checkpoint {
    struct lzd_place block; /* in the archive */
    uint64_t frame_text;    /* the text before its frame */
    bool has_id;
    uint32_t frame_id;
    uint64_t text_end; /* in its frame. If not 0, the index says that there the link is this: */
    uint32_t end_link;
};

/* What a frame says of its whole text. */
struct lzd_text_check {
    uint64_t start, size; /* of that text; the size is 0 if it has said nothing */
    bool is_hash;         /* or else a CRC */
    uint64_t value;
    uint64_t position; /* of its record, in the archive */
};

/* What is known of the latest frame, beyond its account. Before the first, it is all zero. */
struct lzd_frame_facts {
    uint64_t start;       /* in the archive, by the latest record that says; it may be below 0 */
    uint64_t text_before; /* in earlier frames */
    uint64_t text_size;   /* once it is no longer open, */
    uint64_t end;         /* and where in the archive it should end */
    uint32_t id_before;   /* of the frame before it */
    struct lzd_text_check check;
    bool is_open; /* The size of its text is not known yet. */
    bool has_id;  /* frame.id is beyond doubt. */
    bool lacks_header;
    bool has_gaps; /* Some of its records were not read, so its account lacks blocks. */
};

/* Zeroed but for `source` and the choices, it stands at the start of an archive. */
struct lzd_walker {
    struct lzd_source source;
    bool skims;         /* Leave chunks, parity and notes unread. For a seekable source only. */
    bool checks_asides; /* Refuse parity that fails its check, and count such notes. */
    bool refuses_bad_notes;
    bool refuses_padding; /* Zeros after a frame are other data. */
    uint64_t trusts_to;   /* Take the seals of the text before this offset on trust. */

    uint64_t at; /* in the archive: the next record */
    enum lzd_walk_state state;
    struct lzd_frame frame;
    struct lzd_frame_facts facts;
    struct lzd_checkpoint block; /* the latest header */
    uint32_t chunk_check;        /* that it names */
    uint64_t search_from;        /* just past the start of the latest header, index or end */
    uint64_t lost_at;            /* where the bytes begin that a search is passing over */
    bool is_after_parity;
    bool has_digest; /* The account has that of all chunks since the latest header. */

    struct lzd_record record; /* the latest; it ends at `at` */
    struct lzd_view bytes;    /* a seal, or all of one with a body; good until the next view */
    struct lzd_summary summary;
    struct lzd_fault fault; /* of the latest call that failed */
};

/* The details of two faults that readers tell from the others. */
extern const char lzd_two_versions[], lzd_seal_differs[];

void lzd_walker_release(struct lzd_walker *walker);

/* Back to the start of an archive. It keeps its memory, its choices and its way of reading. */
void lzd_walker_reset(struct lzd_walker *walker);

/*
 * Read the next record, and hold it to the rules of the format. Returns LZD_OK, LZD_DONE at a sound
 * end of the archive, or the status that it leaves in `fault`, and then `at` stays where it is.
 */
enum lzd_status lzd_walk_on(struct lzd_walker *walker);

/* Read the header at a checkpoint. LZD_ERR_DAMAGED unless it says itself that it is that block. */
enum lzd_status lzd_walker_jump(struct lzd_walker *walker, const struct lzd_checkpoint *checkpoint);

/* Whether a call failed only because a pushed source has run dry. It can be made again. */
static inline bool lzd_walker_waits(const struct lzd_walker *walker, enum lzd_status status) {
    return status == LZD_ERR_TRUNCATED && walker->source.size == LZD_SIZE_UNKNOWN;
}

/* Whether the latest block still lacks its seal. */
static inline bool lzd_walker_awaits_seal(const struct lzd_walker *walker) {
    return lzd_frame_is_sealed(&walker->frame) && !walker->frame.is_short &&
           walker->state >= LZD_WALK_FRAME_START && walker->state <= LZD_WALK_IN_BLOCK;
}

/* Where the next record stands in the archive. */
static inline struct lzd_place lzd_walker_place(const struct lzd_walker *walker) {
    return (struct lzd_place){walker->facts.text_before + walker->frame.next.text_offset,
                              walker->at};
}

/* Whether `record`, a chunk, is the first of its block. */
static inline bool lzd_walker_has_first_chunk(const struct lzd_walker *walker) {
    const struct lzd_frame *frame = &walker->frame;
    return frame->next.text_offset - frame->block.text_offset == walker->record.text_size;
}

/* ---- For those who steer it ---- */

enum lzd_status lzd_walker_fail(struct lzd_walker *walker, enum lzd_status status, uint64_t offset,
                                const char *detail);

/* Read the head at `offset` into `record`, whatever it is, and do not move. */
enum lzd_status lzd_walker_look(struct lzd_walker *walker, uint64_t offset);

/* Likewise a note's head that may have one wrong byte. LZD_DONE if there is none. No fault is set.
 */
enum lzd_status lzd_walker_look_for_note(struct lzd_walker *walker, uint64_t offset);

/*
 * Believe `record`, a header, index or end record at `at`, and go on after it. `text_before` is the
 * text of the frames before its own. The body of an index is passed unread.
 */
void lzd_walker_enter(struct lzd_walker *walker, bool is_new_frame, uint64_t text_before);

/* Read the body of an index that has just been passed or entered. LZD_DONE if it is broken. */
enum lzd_status lzd_walker_read_index(struct lzd_walker *walker);

#endif
