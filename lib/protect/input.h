/*
 * input.h - the archive as every reader sees it: mended, where its parity can do that
 *
 *     the caller's bytes -> healer -> the walker's source -> any reader
 *
 * The bytes are pushed, pulled or read at any offset, and one healer decides for all three ways
 * what the archive is. It vouches for nothing: the reader holds what it gets to every check.
 */
#ifndef LZD_PROTECT_INPUT_H
#define LZD_PROTECT_INPUT_H

#include "frame/walker.h"
#include "protect/healer.h"

typedef bool lzd_read_fn(void *context, void *buffer, size_t *size);

struct lzd_input {
    const struct lzd_decoder_options *options; /* settled */
    struct lzd_healer healer;
    struct lzd_buffers *given; /* what the healer has yet to take, with this action: */
    enum lzd_action action;
    struct lzd_buffers healed;
    bool is_healing, has_ended;

    /* Unless it is pushed, its owner sets one way of reading, and `context`. */
    lzd_read_fn *read;
    lzd_read_at_fn *read_at;
    void *context;
    enum lzd_status status; /* LZD_ERR_IO or LZD_ERR_MEMORY, once pulling has failed */
    struct lzd_bytes buffer;
    struct lzd_buffers pulled;

    /* With `read_at` the owner sets both sizes to that of the file. */
    uint64_t file_size, size;
    uint64_t patched; /* bytes that the patches mend */
    bool is_all_examined;
    struct lzd_bytes patches, patch_bytes, examined;
};

/* The input must not move afterwards. Nothing is allocated before a frame needs it. */
void lzd_input_init(struct lzd_input *input, const struct lzd_decoder_options *options);
void lzd_input_release(struct lzd_input *input);

/* Whether the options let it use parity. */
bool lzd_input_heals(const struct lzd_input *input);

/* ---- Pushed ---- */

void lzd_input_reset(struct lzd_input *input);

/* In place of lzd_source_push. */
void lzd_input_push(struct lzd_input *input, struct lzd_walker *walker, struct lzd_buffers *buffers,
                    enum lzd_action action);

/*
 * Call it before the walker is used, when nothing points into its source. Returns LZD_OK if it has
 * given the walker more to go on, LZD_DONE if not, or LZD_ERR_MEMORY.
 */
enum lzd_status lzd_input_feed(struct lzd_input *input, struct lzd_walker *walker);

/* Whether the walker has had all that was pushed. */
static inline bool lzd_input_is_drained(const struct lzd_input *input) {
    return input->given->in_size == 0 && input->healed.in_size == 0 &&
           input->healer.released == input->healer.window.size;
}

/* ---- Pulled ---- */

/* View up to `most` next bytes, which last until the next call. There are none at the end. */
bool lzd_input_pull(struct lzd_input *input, size_t most, struct lzd_view *bytes);

/* ---- Read at any offset (patches.c) ---- */

/* An lzd_read_at_fn, whose context is the input. It has `size` bytes. */
bool lzd_input_read_at(void *context, uint64_t offset, void *buffer, size_t size);

/*
 * Mend what can be mended for a long way around `offset`, unless that has been tried. Returns
 * LZD_OK if the input has changed, LZD_DONE if it has not, LZD_ERR_IO or LZD_ERR_MEMORY.
 */
enum lzd_status lzd_input_mend_near(struct lzd_input *input, uint64_t offset);

#endif
