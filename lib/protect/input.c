/*
 * input.c - passes a stream through the healer
 *
 * All that is pulled goes through it. Of what is pushed, a frame that plainly has no parity goes to
 * the walker untouched, and costs nothing. Bytes that are no frame at all may be a protected one
 * that lost its start. But to find that out takes up to 32 MiB of input, so it is done only if they
 * are at hand, or if the caller has asked for it.
 */
#include "protect/input.h"

#include "frame/skim.h"

enum { READ_SIZE = 128 << 10 };

void lzd_input_init(struct lzd_input *input, const struct lzd_decoder_options *options) {
    *input = (struct lzd_input){.options = options, .given = &input->pulled};
    lzd_healer_init(&input->healer, &options->allocator, options->memory_limit);
}

void lzd_input_reset(struct lzd_input *input) {
    input->is_healing = input->has_ended = false;
    input->healed.in_size = 0;
    lzd_healer_reset(&input->healer);
}

void lzd_input_release(struct lzd_input *input) {
    const struct lzd_allocator *allocator = input->healer.mender.allocator;
    lzd_healer_release(&input->healer);
    lzd_bytes_release(allocator, &input->buffer);
    lzd_bytes_release(allocator, &input->patches);
    lzd_bytes_release(allocator, &input->patch_bytes);
    lzd_bytes_release(allocator, &input->examined);
}

bool lzd_input_heals(const struct lzd_input *input) {
    return !(input->options->flags & LZD_NO_HEALING);
}

/* Have the healer make more of what was given. Returns LZD_DONE if it needs more for that. */
static enum lzd_status heal_on(struct lzd_input *input) {
    struct lzd_view in = {input->given->in, input->given->in_size}, out = in;
    if (!lzd_input_heals(input))
        in.size = 0;
    else if (!lzd_heal(&input->healer, &in, input->action, &out))
        return LZD_ERR_MEMORY;
    lzd_take_input(input->given, input->given->in_size - in.size);
    input->healed = (struct lzd_buffers){.in = out.data, .in_size = out.size};
    input->has_ended = out.size == 0 && input->action == LZD_FINISH;
    return out.size > 0 || input->has_ended ? LZD_OK : LZD_DONE;
}

/* ---- Pulled ---- */

static enum lzd_status refill(struct lzd_input *input) {
    size_t size = READ_SIZE;
    uint8_t *room = lzd_bytes_room(&input->options->allocator, &input->buffer, size, size);
    if (!room)
        return LZD_ERR_MEMORY;
    if (!input->read(input->context, room, &size) || size > READ_SIZE)
        return LZD_ERR_IO;
    input->pulled = (struct lzd_buffers){.in = room, .in_size = size};
    input->action = size == 0 ? LZD_FINISH : LZD_RUN;
    return LZD_OK;
}

bool lzd_input_pull(struct lzd_input *input, size_t most, struct lzd_view *bytes) {
    while (input->status == LZD_OK && input->healed.in_size == 0 && !input->has_ended)
        if ((input->status = heal_on(input)) == LZD_DONE)
            input->status = refill(input);
    *bytes = lzd_take_input(&input->healed, most);
    return input->status == LZD_OK;
}

/* ---- Pushed ---- */

static void connect_source(struct lzd_input *input, struct lzd_source *source) {
    if (input->is_healing)
        lzd_source_push(source, &input->healed, input->has_ended);
    else
        lzd_source_push(source, input->given, input->action == LZD_FINISH);
}

void lzd_input_push(struct lzd_input *input, struct lzd_walker *walker, struct lzd_buffers *buffers,
                    enum lzd_action action) {
    input->given = buffers;
    input->action = action;
    connect_source(input, &walker->source);
}

/* One wrong byte can make a protected frame's header read as a short frame's, but not its chunk. */
static bool is_false_short_frame(struct lzd_view bytes) {
    struct lzd_record header, chunk;
    const char *detail;
    if (lzd_record_read(bytes.data, bytes.size, &header, &detail) != LZD_OK || !header.is_short)
        return false;
    const uint8_t *head = bytes.data + header.size;
    enum lzd_status status = lzd_record_read(head, bytes.size - header.size, &chunk, &detail);
    return status == LZD_OK ? !lzd_ends_short_frame(&header, head, &chunk)
                            : status != LZD_ERR_TRUNCATED;
}

static bool may_have_parity(const struct lzd_input *input, struct lzd_view bytes) {
    const struct lzd_decoder_options *options = input->options;
    if (options->flags & LZD_HEAL_ALL)
        return true;
    if (lzd_record_starts_unprotected_frame(bytes.data))
        return is_false_short_frame(bytes);
    return lzd_starts_like_frame(bytes) || lzd_record_resembles_frame(bytes.data) ||
           (!options->pass_through &&
            (input->action == LZD_FINISH || options->flags & LZD_SEEK_PARITY));
}

/* The source may have taken some of the signature already. That moves over to the healer. */
static bool choose(struct lzd_input *input, struct lzd_walker *walker) {
    struct lzd_source *source = &walker->source;
    struct lzd_view signature, none;
    enum lzd_status status = lzd_source_view(source, walker->at, LZD_SIGNATURE_SIZE, &signature);
    uint64_t held = source->held_at + source->held.size - walker->at;
    if (status != LZD_OK || held > LZD_SIGNATURE_SIZE || !may_have_parity(input, signature))
        return status != LZD_ERR_MEMORY;
    source->held.size -= signature.size = (size_t)held;
    input->is_healing = true;
    return lzd_heal(&input->healer, &signature, LZD_RUN, &none);
}

enum lzd_status lzd_input_feed(struct lzd_input *input, struct lzd_walker *walker) {
    if (!lzd_input_heals(input) || input->healed.in_size > 0 || input->has_ended)
        return LZD_DONE;
    bool is_leaving = input->is_healing && lzd_healer_is_idle(&input->healer);
    if (is_leaving) {
        input->is_healing = false;
        connect_source(input, &walker->source);
    }
    if (!input->is_healing && walker->state == LZD_WALK_BETWEEN_FRAMES && !choose(input, walker))
        return LZD_ERR_MEMORY;
    if (!input->is_healing)
        return is_leaving ? LZD_OK : LZD_DONE;
    enum lzd_status status = heal_on(input);
    const struct lzd_mender *mender = &input->healer.mender;
    walker->summary.healed = mender->healed;
    if (mender->protection > 0)
        walker->summary.protection = mender->protection;
    connect_source(input, &walker->source);
    return status;
}
