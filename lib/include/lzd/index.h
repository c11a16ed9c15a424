/*
 * lzd/index.h - ask an archive without restoring all of it
 *
 *     summaries    which blocks may hold a string
 *     lines        where a line starts, counted from either end
 *     members      the names and places in a tar; lzd_tar finds them in a stream
 *
 * The encoder option `index` writes what makes these quick. Without it, or if it is damaged, the
 * answers are the same but come from the text, and every block may hold every string.
 */
#ifndef LZD_INDEX_H
#define LZD_INDEX_H

#include <lzd/lzd.h>

#ifdef __cplusplus
extern "C" {
#endif

struct lzd_index;

/*
 * Read the list of blocks of a seekable archive, in a few small reads. The arguments are those of
 * lzd_reader_new. What the input holds is no error here: only `read_at` and the allocator can fail.
 */
LZD_API enum lzd_status lzd_index_new(const struct lzd_decoder_options *options,
                                      lzd_read_at_fn *read_at, void *context, uint64_t archive_size,
                                      struct lzd_index **index);

/* Whether a call has found the index damaged, missing or another archive's. Tell the user. */
LZD_API bool lzd_index_is_damaged(const struct lzd_index *index);

/* For restoring ranges of the text, and for the cause of an error. It is freed with the index. */
LZD_API struct lzd_reader *lzd_index_reader(struct lzd_index *index);

LZD_API void lzd_index_free(struct lzd_index *index);

/* ---- Summaries ---- */

/* The encoder ends a block of text at a line's end, unless that line is long or was flushed. */
struct lzd_index_block {
    uint64_t offset, size; /* in the whole text */
    uint64_t newlines;
    bool ends_line;   /* Its last byte is a newline. */
    bool has_zero;    /* It has a zero byte. */
    bool is_not_utf8; /* taken by itself: a letter that is cut by either end counts too */
    bool has_summary; /* If not, it may hold any string. */
};

/*
 * The blocks cover the whole text, in order. There are none unless the input is nothing but whole
 * frames that all have a sound index; then read all of it. A number out of range gives NULL.
 */
LZD_API size_t lzd_index_block_count(const struct lzd_index *index);
LZD_API const struct lzd_index_block *lzd_index_block(const struct lzd_index *index, size_t number);

/*
 * Set *may_hold to false only if no occurrence of the string has a byte in this block, whatever the
 * case of its ASCII letters. So one that crosses blocks counts for each of them; but a line that
 * crosses blocks may have its strings in different ones. Past the fifth, every second byte of a
 * string about halves the odds of a needless true. After an error or damage *may_hold is true.
 *
 * It takes about three small reads. Ask about one block after another: nothing is then read twice.
 */
LZD_API enum lzd_status lzd_index_may_hold(struct lzd_index *index, size_t number,
                                           const void *string, size_t size, bool *may_hold);

/* ---- Lines ---- */

/*
 * Where a line starts in the text. The first is 1 and the last -1, with or without its newline. A
 * line past the end starts at the end, and one before the first at 0. The errors are the reader's.
 * With LZD_ERR_TRUNCATED, *offset is the answer for the text that is there.
 */
LZD_API enum lzd_status lzd_index_find_line(struct lzd_index *index, int64_t line,
                                            uint64_t *offset);

/* ---- Members ---- */

#define LZD_MAX_MEMBER_NAME ((size_t)64 << 10)
#define LZD_MAX_MEMBER_HEADERS ((size_t)16 << 20)

/* Its bytes and 1,024 zeros are a tar. The strings end in a zero, and are in no known encoding. */
struct lzd_member {
    const char *name;
    const char *link;      /* the name of a hard link's target, and otherwise "" */
    uint64_t offset, size; /* in the text: all of its headers, its data and their padding */
    char type;             /* tar's type flag; 'g' is no file, but settings for those after it */
};

/* Tars that follow one another count as one. Other text after a tar's end is ignored. */
enum lzd_tar_state {
    LZD_TAR_NONE = 0, /* The text does not start as a tar. */
    LZD_TAR_WHOLE = 1,
    LZD_TAR_CUT = 2,   /* It ends inside a member. */
    LZD_TAR_FLAWED = 3 /* A header made no sense, or passed a limit above, and was skipped. */
};

/* The member is good during the call, which may use the index's reader. Return false to stop. */
typedef bool lzd_member_fn(void *context, const struct lzd_member *member);

/* Hand over each member in order. The errors are the reader's, and LZD_ERR_IO after a stop. */
LZD_API enum lzd_status lzd_index_members(struct lzd_index *index, lzd_member_fn *on_member,
                                          void *context, enum lzd_tar_state *state);

/* Finds the members of a text that comes in pieces. */
struct lzd_tar;

LZD_API enum lzd_status lzd_tar_new(const struct lzd_allocator *allocator, struct lzd_tar **tar);

/*
 * Take from text->in until it is used up, with *member NULL, or up to the end of a member's
 * headers. That member is good until the next call. Only memory can fail.
 */
LZD_API enum lzd_status lzd_tar_read(struct lzd_tar *tar, struct lzd_buffers *text,
                                     const struct lzd_member **member);

/* The bytes of the latest member that have been taken so far: its headers. */
LZD_API const uint8_t *lzd_tar_headers(const struct lzd_tar *tar, size_t *size);

/* What the text is if it ends here. */
LZD_API enum lzd_tar_state lzd_tar_state(const struct lzd_tar *tar);

LZD_API void lzd_tar_free(struct lzd_tar *tar);

/* ---- Testing and damage ---- */

/*
 * Hold the index against the text. Give it all of that in order, in pieces of any size, and then
 * ask lzd_index_is_damaged.
 */
LZD_API enum lzd_status lzd_index_test(struct lzd_index *index, const void *text, size_t size);

/*
 * Search all of a damaged archive for what is left of its first frame's list of members, and hand
 * those over in order. It restores no text.
 */
LZD_API enum lzd_status lzd_index_salvage_members(struct lzd_index *index, lzd_member_fn *on_member,
                                                  void *context);

#ifdef __cplusplus
}
#endif
#endif
