/* layer.h - one layer of compression: members of any formats, and what lies between them */
#ifndef COMMON_READER_LAYER_H
#define COMMON_READER_LAYER_H

#include "codecs.h"
#include "reader.h"

/* The input at hand. It stays where the caller has it, unless some must outlast a call. */
struct window {
    const uint8_t *bytes;
    size_t size, used;
    uint64_t offset; /* of `bytes` in the layer's input */
    uint8_t *store;
    size_t capacity;
};

enum layer_state { AT_BOUNDARY, IN_FRAMES, IN_MEMBER, IN_TEXT };

struct layer {
    /* The caller sets these, and zeroes the rest. */
    const struct reader_options *options;
    const char *name;
    uint64_t start, end; /* of the text that is wanted */
    bool has_ended;      /* for the caller: the next layer has had all of its text */

    enum layer_state state;
    const struct format *format; /* of the latest member; NULL if there was none */
    struct lzd_fault fault;      /* Its status is LZD_DONE after a sound end. */
    struct lzd_summary summary;  /* While frames are read, only of what came before them. */
    struct window window;
    uint64_t member_start, member_end; /* in the input */
    uint64_t member_text;              /* where the text of the member starts */
    struct lzd_decoder *decoder;
    uint64_t told_faults;
    struct member member;
    bool is_starved; /* The codec has done all that it can with the window. */
    uint8_t *text;
    size_t text_room;
};

/* Give it more input, once layer_view asks for it. The bytes must last until it asks again. */
void layer_feed(struct layer *layer, const uint8_t *bytes, size_t size);

/* Like reader_view. */
enum lzd_status layer_view(struct layer *layer, enum lzd_action action, const uint8_t **text,
                           size_t *size);

struct lzd_summary layer_summary(const struct layer *layer);

void layer_close(struct layer *layer);

#endif
