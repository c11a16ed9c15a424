/*
 * reader.c - layers of compression, one inside the other
 *
 * Each layer's text is the next one's input, and each goes by the name that is left when the
 * suffixes of those before it are gone. The innermost finds plain text, and so lets it through.
 */
#include "reader.h"

#include "common/message.h"
#include "layer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct reader {
    struct reader_options options;
    size_t depth;
    bool is_stopped;
    struct layer layers[MAX_LAYERS + 1];
    char name[]; /* of the innermost layer */
};

struct reader *reader_new(const struct reader_options *options) {
    const char *name = options->name ? options->name : "";
    struct reader *reader = calloc(1, sizeof *reader + strlen(name) + 1);
    if (!reader)
        return NULL;
    reader->options = *options;
    reader->depth = 1;
    (void)stpcpy(reader->name, name);
    for (struct layer *layer = reader->layers; layer <= reader->layers + MAX_LAYERS; layer++)
        *layer = (struct layer){.options = &reader->options,
                                .name = reader->name,
                                .end = UINT64_MAX,
                                .fault.detail = ""};
    reader->layers[0].start = options->start;
    reader->layers[0].end = options->has_end ? options->end : UINT64_MAX;
    return reader;
}

static bool has_failed(const struct layer *layer) { return layer->fault.status > LZD_DONE; }

/* An outer fault is the cause of any inner one. */
static const struct layer *layer_at_fault(const struct reader *reader) {
    for (size_t i = 0; i <= MAX_LAYERS; i++)
        if (has_failed(&reader->layers[i]))
            return &reader->layers[i];
    return reader->layers;
}

/* A layer that has ended, well or not, ends the input of the next. */
static enum lzd_status view_layer(struct layer *layer, size_t outer_layers, enum lzd_action action,
                                  const uint8_t **text, size_t *size) {
    if (outer_layers == 0)
        return layer_view(layer, action, text, size);
    for (;;) {
        bool is_last = layer[-1].has_ended;
        enum lzd_status status = layer_view(layer, is_last ? LZD_FINISH : LZD_RUN, text, size);
        if (status != LZD_OK || *size > 0)
            return status;
        layer[-1].has_ended = view_layer(layer - 1, outer_layers - 1, action, text, size) != LZD_OK;
        if (*size > 0)
            layer_feed(layer, *text, *size);
        else if (!layer[-1].has_ended)
            return action == LZD_RUN ? LZD_OK : layer_view(layer, action, text, size);
    }
}

/* A suffix such as .tgz leaves a name that is no archive's. */
static void add_layer(struct reader *reader) {
    struct ending ending = ending_of(reader->name);
    reader->name[ending.restored[0] ? 0 : strlen(reader->name) - ending.size] = '\0';
    reader->depth++;
}

static bool awaits_check(const struct layer *layer) {
    return layer->state == IN_MEMBER && layer->summary.text_size > layer->member_text;
}

/* From the inside out, as the outer layers must feed the inner ones. */
static enum lzd_status finish_members(struct reader *reader, enum lzd_action action) {
    for (; reader->depth > 0; reader->depth--) {
        struct layer *layer = &reader->layers[reader->depth - 1];
        const uint8_t *text;
        size_t size;
        if (!awaits_check(layer))
            continue;
        layer->end = 0;
        if (view_layer(layer, reader->depth - 1, action, &text, &size) == LZD_OK)
            return LZD_OK;
    }
    return LZD_DONE;
}

static enum lzd_status view_innermost(struct reader *reader, enum lzd_action action,
                                      const uint8_t **text, size_t *size) {
    for (;;) {
        struct layer *layer = &reader->layers[reader->depth - 1];
        enum lzd_status status = view_layer(layer, reader->depth - 1, action, text, size);
        if (*size == 0 || !reader->options.peels || !layer->format)
            return status;
        if (reader->depth > MAX_LAYERS) {
            *size = 0;
            return layer->fault.status = LZD_ERR_TOO_LARGE;
        }
        add_layer(reader);
        layer_feed(layer + 1, *text, *size);
    }
}

enum lzd_status reader_view(struct reader *reader, struct lzd_buffers *buffers,
                            enum lzd_action action, const uint8_t **text, size_t *size) {
    if (buffers->in_size > 0 && reader->layers[0].fault.status == LZD_OK)
        layer_feed(reader->layers, buffers->in, buffers->in_size);
    buffers->in_size = *size = 0;
    enum lzd_status status = reader->is_stopped ? finish_members(reader, action)
                                                : view_innermost(reader, action, text, size);
    const struct layer *culprit = layer_at_fault(reader);
    return status != LZD_OK && has_failed(culprit) ? culprit->fault.status : status;
}

void reader_stop(struct reader *reader) { reader->is_stopped = true; }

bool reader_is_in_doubt(const struct reader *reader) {
    for (size_t i = 0; i <= MAX_LAYERS; i++)
        if (awaits_check(&reader->layers[i]))
            return true;
    return false;
}

const struct lzd_fault *reader_fault(const struct reader *reader) {
    return &layer_at_fault(reader)->fault;
}

const struct format *reader_format(const struct reader *reader) {
    return layer_at_fault(reader)->format;
}

struct lzd_summary reader_summary(const struct reader *reader) {
    return layer_summary(reader->layers);
}

void reader_explain(const struct reader *reader, const char *name) {
    const struct layer *layer = layer_at_fault(reader);
    const struct lzd_fault *fault = &layer->fault;
    const struct format *format = layer->format;
    const char *inside = layer == reader->layers ? "" : "what it holds ";
    if (fault->status == LZD_ERR_TOO_LARGE)
        message(name, "has more than %d layers of compression", MAX_LAYERS);
    else if (fault->status == LZD_ERR_MEMORY || !format)
        message(name, "%s", lzd_status_message(fault->status));
    else if (format->opener)
        message(name, "%s" UNREAD_FORMAT, inside, format->name, format->opener);
    else if (format == &lzd_format)
        message_fault(name, fault,
                      fault->status == LZD_ERR_DICTIONARY ? "name it with -D or --patch-from"
                      : inside[0]                         ? "that is in an inner layer"
                                                          : NULL);
    else if (fault->status == LZD_ERR_FOREIGN)
        message(name, "%sis not %s data, though it is named so", inside, format->name);
    else if (fault->status == LZD_ERR_UNAVAILABLE || fault->status == LZD_ERR_UNSUPPORTED)
        message(name, "%sis %s data that cannot be read: %s", inside, format->name, fault->detail);
    else
        message(name, "%s at offset %" PRIu64 " of %s %s data%s%s",
                lzd_status_message(fault->status), fault->offset, inside[0] ? "the inner" : "its",
                format->name, fault->detail[0] ? ": " : "", fault->detail);
}

void reader_close(struct reader *reader) {
    for (size_t i = 0; reader && i <= MAX_LAYERS; i++)
        layer_close(&reader->layers[i]);
}

void reader_free(struct reader *reader) {
    reader_close(reader);
    free(reader);
}
