/*
 * layer.c - one layer of compression: members of any formats, and what lies between them
 *
 *                  +--> IN_FRAMES --+     a run of lzd frames, which one lzd_decoder reads
 *     AT_BOUNDARY -+--> IN_MEMBER --+--> AT_BOUNDARY
 *      (skips 0s)  +--> IN_TEXT           plain text, or what `copies_other_data` lets through
 *                  +--> a fault           anything else
 *
 * An lzd_decoder takes bytes past its last frame before it knows that they are not its own. The
 * window keeps those, so that the next member can start with them.
 */
#include "layer.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_LOOKAHEAD = 4 << 10 }; /* of a decoder, past the end of a frame that it has not seen */

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }
static uint64_t less(uint64_t a, uint64_t b) { return a - smaller(a, b); }

static uint64_t position(const struct layer *layer) {
    return layer->window.offset + layer->window.used;
}

/* The steps below return whether there is more to do with the input at hand. */
static bool end_with(struct layer *layer, enum lzd_status status, uint64_t offset) {
    layer->fault = (struct lzd_fault){status, offset, 0, ""};
    return false;
}

/* ---- The window ---- */

static bool reserve(struct window *window, size_t size) {
    if (size <= window->capacity)
        return true;
    bool is_stored = window->bytes == window->store;
    uint8_t *store = size <= SIZE_MAX / 2 ? realloc(window->store, size + size / 2) : NULL;
    if (!store)
        return false;
    window->bytes = is_stored ? store : window->bytes;
    window->store = store;
    window->capacity = size + size / 2;
    return true;
}

/* Let go of the caller's bytes. Keep those that are unused, and so many before them. */
static bool keep(struct window *window, uint64_t used) {
    size_t dropped = (size_t)less(window->used, used), size = window->size - dropped;
    if (!reserve(window, size))
        return false;
    if (size && window->bytes + dropped != window->store)
        memmove(window->store, window->bytes + dropped, size);
    window->bytes = window->store;
    window->size = size;
    window->used -= dropped;
    window->offset += dropped;
    return true;
}

void layer_feed(struct layer *layer, const uint8_t *bytes, size_t size) {
    struct window *window = &layer->window;
    if (window->size == 0) {
        window->bytes = bytes;
    } else if (reserve(window, window->size + size)) {
        memcpy(window->store + window->size, bytes, size);
    } else {
        end_with(layer, LZD_ERR_MEMORY, position(layer));
        return;
    }
    window->size += size;
    layer->is_starved = false;
}

static struct lzd_buffers unused(const struct window *window) {
    static const uint8_t nothing;
    size_t size = window->size - window->used;
    return (struct lzd_buffers){.in = size ? window->bytes + window->used : &nothing,
                                .in_size = size};
}

/* Of these next bytes of the text, hand out those that are wanted. */
static void give(struct layer *layer, const uint8_t *bytes, size_t count, const uint8_t **text,
                 size_t *size) {
    size_t first = (size_t)smaller(less(layer->start, layer->summary.text_size), count);
    *text = bytes + first;
    *size = (size_t)smaller(less(layer->end, layer->summary.text_size), count) - first;
    layer->summary.text_size += count;
}

/* ---- Frames ---- */

/* Making a decoder costs more than reading a small archive, so the last one waits for the next. */
static _Thread_local struct lzd_decoder *spare;
static _Thread_local struct lzd_decoder_options spare_settings;

void release_spare_decoder(void) {
    lzd_decoder_free(spare);
    spare = NULL;
}

static struct lzd_decoder_options settings_of(const struct layer *layer) {
    struct lzd_decoder_options settings = layer->options->decoding;
    settings.pass_through = layer->options->copies_other_data;
    return settings;
}

static bool spare_serves(const struct lzd_decoder_options *wanted) {
    return spare && wanted->threads <= spare_settings.threads &&
           wanted->flags == spare_settings.flags &&
           wanted->pass_through == spare_settings.pass_through &&
           wanted->memory_limit == spare_settings.memory_limit &&
           wanted->dictionary == spare_settings.dictionary;
}

static bool begin_frames(struct layer *layer) {
    struct lzd_decoder_options settings = settings_of(layer);
    enum lzd_status status = LZD_OK;
    if (spare_serves(&settings)) {
        layer->decoder = spare;
        spare = NULL;
    } else {
        release_spare_decoder();
        status = lzd_decoder_new(&settings, &layer->decoder);
    }
    uint64_t before = layer->summary.text_size, start = less(layer->start, before);
    if (status == LZD_OK && (start > 0 || layer->end < UINT64_MAX))
        status = lzd_decoder_set_range(
            layer->decoder, layer->start == UINT64_MAX ? UINT64_MAX : start,
            layer->end == UINT64_MAX ? UINT64_MAX : layer->end - before - start);
    if (status != LZD_OK)
        return end_with(layer, status, position(layer));
    layer->state = IN_FRAMES;
    layer->told_faults = 0;
    return true;
}

static void put_decoder_away(struct layer *layer) {
    if (!layer->decoder)
        return;
    release_spare_decoder();
    spare = layer->decoder;
    spare_settings = settings_of(layer);
    layer->decoder = NULL;
    if (lzd_decoder_reset(spare) != LZD_OK)
        release_spare_decoder();
}

/* The input from this offset of the frames on. Healing may have shifted it, or let it go. */
static bool find_in_window(const struct layer *layer, uint64_t offset, size_t *at) {
    const struct window *window = &layer->window;
    *at = (size_t)(layer->member_start + offset - window->offset);
    return lzd_decoder_summary(layer->decoder)->healed == 0 &&
           layer->member_start + offset - window->offset <= window->size;
}

/* Go back to where the frames ended. */
static bool leave_frames(struct layer *layer, struct lzd_summary seen) {
    size_t at;
    if (!find_in_window(layer, seen.archive_size, &at))
        return false;
    uint64_t text_size = layer->summary.text_size + seen.text_size;
    layer->summary = layer_summary(layer);
    layer->summary.text_size = text_size;
    put_decoder_away(layer);
    layer->window.used = at;
    layer->member_end = position(layer);
    layer->state = seen.frames > 0 ? AT_BOUNDARY : IN_TEXT;
    return true;
}

/* The decoder would search many megabytes of it for parity before it gave up. */
static bool faces_other_format(const struct layer *layer) {
    const struct lzd_summary *seen = lzd_decoder_summary(layer->decoder);
    const struct window *window = &layer->window;
    size_t at;
    if (!seen->between_frames || !find_in_window(layer, seen->archive_size, &at) ||
        at == window->size)
        return false;
    const struct format *format = format_of_head(window->bytes + at, window->size - at);
    return format && format->codec;
}

static void tell_passed_fault(struct layer *layer, const struct lzd_summary *seen) {
    if (seen->passed_faults == layer->told_faults || !layer->options->on_passed_fault)
        return;
    layer->told_faults = seen->passed_faults;
    struct lzd_fault fault = seen->passed_fault;
    fault.offset += layer->member_start;
    layer->options->on_passed_fault(layer->options->context, &fault);
}

/*
 * A decoder that copies other data counts it as text, and never looks for another format. So it
 * first runs with no room for text: what it counts only after that is no frame's.
 */
static bool read_frames(struct layer *layer, enum lzd_action action, const uint8_t **text,
                        size_t *size) {
    const struct lzd_summary *seen = lzd_decoder_summary(layer->decoder);
    bool copies = layer->options->copies_other_data;
    bool is_leaving = !copies && faces_other_format(layer);
    action = is_leaving && action == LZD_RUN ? LZD_DRAIN : action;
    struct lzd_buffers buffers = unused(&layer->window);
    if (copies)
        (void)lzd_decode(layer->decoder, &buffers, action); /* The next call has its result. */
    struct lzd_summary before = *seen;
    enum lzd_status status = lzd_decode_view(layer->decoder, &buffers, action, text, size);
    if (status == LZD_DONE && (action == LZD_DRAIN || action == LZD_FLUSH))
        status = lzd_decode_view(layer->decoder, &buffers, LZD_RUN, text, size);
    layer->window.used = layer->window.size - buffers.in_size;
    tell_passed_fault(layer, seen);
    if (copies && seen->text_size > before.text_size &&
        seen->text_size - before.text_size == seen->archive_size - before.archive_size &&
        seen->blocks == before.blocks && leave_frames(layer, before)) {
        *size = 0;
        return true;
    }
    if (status == LZD_OK && *size == 0 && !copies && faces_other_format(layer))
        return !is_leaving || leave_frames(layer, *seen);
    if (status == LZD_OK)
        return *size > 0 || buffers.in_size > 0;
    struct lzd_fault fault = *lzd_decoder_fault(layer->decoder);
    before = *seen;
    before.archive_size = fault.offset;
    layer->member_end = fault.offset += layer->member_start;
    if (status == LZD_ERR_TRAILING && leave_frames(layer, before))
        return true;
    layer->fault = fault;
    layer->fault.status = status;
    return false;
}

/* How many of the used bytes may turn out to be another member's. */
static uint64_t bytes_in_doubt(const struct layer *layer) {
    if (layer->state != IN_FRAMES)
        return 0;
    const struct lzd_summary *seen = lzd_decoder_summary(layer->decoder);
    uint64_t ahead = less(position(layer), layer->member_start + seen->archive_size);
    return seen->healed == 0 && (seen->between_frames || ahead <= MAX_LOOKAHEAD) ? ahead : 0;
}

/* ---- Members ---- */

static bool fail_in_member(struct layer *layer, enum lzd_status status) {
    const struct member *member = &layer->member;
    layer->fault = (struct lzd_fault){
        status,
        status == LZD_ERR_TRUNCATED ? layer->window.offset + layer->window.size : position(layer),
        member->memory_needed, member->detail};
    return false;
}

static bool begin_member(struct layer *layer, const struct codec *codec, bool is_last) {
    const struct lzd_decoder_options *settings = &layer->options->decoding;
    bool has_limit = settings->memory_limit && !(settings->flags & LZD_LIMIT_BY_TEXT);
    if (layer->text_room < codec->room) {
        free(layer->text);
        layer->text = malloc(codec->room);
        layer->text_room = layer->text ? codec->room : 0;
    }
    struct member *member = &layer->member;
    *member = (struct member){.state = calloc(1, codec->state_size),
                              .buffers = unused(&layer->window),
                              .is_searched = layer->options->peels,
                              .memory_limit = has_limit ? settings->memory_limit : UINT64_MAX,
                              .detail = ""};
    enum lzd_status status = member->state && layer->text ? codec->open(member) : LZD_ERR_MEMORY;
    if (status == LZD_OK) {
        layer->state = IN_MEMBER;
        layer->is_starved = false;
        return true;
    }
    free(member->state);
    return (status != LZD_ERR_TRUNCATED || is_last) && fail_in_member(layer, status);
}

static void end_member(struct layer *layer) {
    if (layer->format->codec->close)
        layer->format->codec->close(layer->member.state);
    free(layer->member.state);
    layer->state = AT_BOUNDARY;
    layer->member_end = position(layer);
}

static bool read_member(struct layer *layer, bool is_last, const uint8_t **text, size_t *size) {
    if (layer->is_starved && !is_last)
        return false;
    struct member *member = &layer->member;
    size_t offered = (member->buffers = unused(&layer->window)).in_size;
    member->buffers.out = layer->text;
    member->buffers.out_size = layer->text_room;
    member->is_last = is_last;
    enum lzd_status status = layer->format->codec->step(member);
    size_t taken = offered - member->buffers.in_size;
    size_t given = layer->text_room - member->buffers.out_size;
    layer->window.used += taken;
    give(layer, layer->text, given, text, size);
    if (status == LZD_DONE) {
        end_member(layer);
        layer->summary.frames++;
        return true;
    }
    layer->is_starved = taken == 0 && given == 0;
    if (status != LZD_OK || (layer->is_starved && is_last))
        return fail_in_member(layer, status == LZD_OK ? LZD_ERR_TRUNCATED : status);
    return !layer->is_starved;
}

/* ---- Boundaries ---- */

static bool begin(struct layer *layer, const struct format *format, bool is_last) {
    layer->format = format;
    layer->member_start = position(layer);
    layer->member_text = layer->summary.text_size;
    if (format->opener)
        return end_with(layer, LZD_ERR_FOREIGN, position(layer));
    return format->codec ? begin_member(layer, format->codec, is_last) : begin_frames(layer);
}

static bool begin_text(struct layer *layer) {
    layer->state = IN_TEXT;
    return true;
}

/* What has no magic number may be an lzd archive that has lost its start, and may yet heal. */
static bool begin_input(struct layer *layer, struct lzd_buffers head, bool is_last) {
    const struct reader_options *options = layer->options;
    const struct format *found = format_of_head(head.in, head.in_size);
    const struct format *named = format_of_name(layer->name, head.in, head.in_size);
    if (found && !(found->opener && options->copies_other_data))
        return begin(layer, found, is_last);
    if (named && named->codec && head.in_size < MAGIC_SIZE && !is_last)
        return false;
    if (named && may_lack_magic(named, head.in, head.in_size))
        return begin(layer, named, is_last);
    if (!named && options->peels)
        return begin_text(layer);
    if (!named || options->copies_other_data)
        return begin(layer, &lzd_format, is_last);
    layer->format = named;
    bool is_cut = is_part_of_magic(named, head.in, head.in_size);
    return end_with(layer, is_cut ? LZD_ERR_TRUNCATED : LZD_ERR_FOREIGN, is_cut ? head.in_size : 0);
}

/* Zeros between two lzd frames stand where text was lost, so only a search goes on behind them. */
static bool begin_next(struct layer *layer, struct lzd_buffers head, bool is_last) {
    const struct format *found = format_of_head(head.in, head.in_size);
    if (found && !found->opener &&
        (found != &lzd_format || layer->format != &lzd_format || layer->options->peels))
        return begin(layer, found, is_last);
    if (layer->options->copies_other_data)
        return begin_text(layer);
    if (is_part_of_magic(layer->format, head.in, head.in_size))
        return end_with(layer, LZD_ERR_TRUNCATED, position(layer) + head.in_size);
    return end_with(layer, LZD_ERR_TRAILING, layer->member_end);
}

/* In xz's format the padding is part of the archive. */
static bool cross_boundary(struct layer *layer, bool is_last) {
    struct window *window = &layer->window;
    bool is_first = layer->member_end == 0;
    if (!is_first && (!layer->options->copies_other_data || layer->format == &xz_format))
        while (window->used < window->size && window->bytes[window->used] == 0)
            window->used++;
    struct lzd_buffers head = unused(window);
    if (!is_first && (layer->summary.text_size >= layer->end || (is_last && head.in_size == 0)))
        return end_with(layer, LZD_DONE, position(layer));
    if (!is_last && !format_of_head(head.in, head.in_size) &&
        is_part_of_magic(NULL, head.in, head.in_size))
        return false;
    return is_first ? begin_input(layer, head, is_last) : begin_next(layer, head, is_last);
}

/* ---- The layer ---- */

static bool read_text(struct layer *layer, bool is_last, const uint8_t **text, size_t *size) {
    struct lzd_buffers rest = unused(&layer->window);
    layer->window.used += rest.in_size;
    give(layer, rest.in, rest.in_size, text, size);
    return (is_last || layer->summary.text_size >= layer->end) &&
           end_with(layer, LZD_DONE, position(layer));
}

static bool step(struct layer *layer, enum lzd_action action, const uint8_t **text, size_t *size) {
    switch (layer->state) {
    case AT_BOUNDARY:
        return cross_boundary(layer, action == LZD_FINISH);
    case IN_FRAMES:
        return read_frames(layer, action, text, size);
    case IN_MEMBER:
        return read_member(layer, action == LZD_FINISH, text, size);
    default:
        return read_text(layer, action == LZD_FINISH, text, size);
    }
}

enum lzd_status layer_view(struct layer *layer, enum lzd_action action, const uint8_t **text,
                           size_t *size) {
    *size = 0;
    while (layer->fault.status == LZD_OK && step(layer, action, text, size) && *size == 0)
        continue;
    if (*size == 0 && layer->fault.status == LZD_OK && !keep(&layer->window, bytes_in_doubt(layer)))
        end_with(layer, LZD_ERR_MEMORY, position(layer));
    return *size > 0 ? LZD_OK : layer->fault.status;
}

struct lzd_summary layer_summary(const struct layer *layer) {
    const struct lzd_summary *before = &layer->summary;
    struct lzd_summary all = *before;
    if (layer->state != IN_FRAMES) {
        all.archive_size = position(layer);
        all.between_frames = layer->state == AT_BOUNDARY && layer->member_end > 0;
        all.has_text_hash = false;
        return all;
    }
    all = *lzd_decoder_summary(layer->decoder);
    all.archive_size += layer->member_start;
    all.has_text_hash &= layer->member_start == 0;
    all.text_size += before->text_size;
    all.frames += before->frames;
    all.blocks += before->blocks;
    all.passed_faults += before->passed_faults;
    all.damaged_notes += before->damaged_notes;
    all.has_index |= before->has_index;
    all.filtered_chunks += before->filtered_chunks;
    for (size_t coding = 0; coding < LZD_CODING_LIMIT; coding++)
        all.chunks[coding] += before->chunks[coding];
    all.protection = all.protection ? all.protection : before->protection;
    return all;
}

void layer_close(struct layer *layer) {
    if (layer->state == IN_MEMBER)
        end_member(layer);
    put_decoder_away(layer);
    free(layer->window.store);
    free(layer->text);
    layer->window.store = layer->text = NULL;
}
