/*
 * gate.c - chooses, at the start of each frame, whether its bytes go through the healer
 *
 * A frame that plainly has no parity goes to the walker untouched, and costs nothing. Bytes that
 * are no frame at all may be a protected one that lost its start. But to find that out takes up to
 * 32 MiB of input, so it is done only if they are at hand, or if the caller has asked for it.
 */
#include "protect/gate.h"

#include <lzd/protect.h>

void lzd_gate_init(struct lzd_gate *gate, const struct lzd_decoder_options *options,
                   struct lzd_walker *walker) {
    *gate = (struct lzd_gate){.options = options, .walker = walker};
    lzd_healer_init(&gate->healer, &options->allocator, options->memory_limit);
}

void lzd_gate_reset(struct lzd_gate *gate) {
    gate->is_healing = gate->has_ended = false;
    gate->healed.in_size = 0;
    lzd_healer_reset(&gate->healer);
}

void lzd_gate_release(struct lzd_gate *gate) { lzd_healer_release(&gate->healer); }

static void connect_source(struct lzd_gate *gate) {
    if (gate->is_healing)
        lzd_source_push(&gate->walker->source, &gate->healed, gate->has_ended);
    else
        lzd_source_push(&gate->walker->source, gate->given, gate->action == LZD_FINISH);
}

void lzd_gate_push(struct lzd_gate *gate, struct lzd_buffers *buffers, enum lzd_action action) {
    gate->given = buffers;
    gate->action = action;
    connect_source(gate);
}

/* One wrong byte can make a protected frame's header read as a short frame's, but not its chunk. */
static bool is_false_short_frame(struct lzd_view bytes) {
    struct lzd_record header, chunk;
    const char *detail;
    if (lzd_record_read(bytes.data, bytes.size, &header, &detail) != LZD_OK || !header.is_short)
        return false;
    const uint8_t *head = bytes.data + header.size;
    enum lzd_status status = lzd_record_read(head, bytes.size - header.size, &chunk, &detail);
    if (status != LZD_OK)
        return status != LZD_ERR_TRUNCATED;
    return header.chunk_check != lzd_short_frame_check(header.version, header.descriptor.needs.id,
                                                       (struct lzd_view){head, chunk.head_size});
}

static bool may_have_parity(const struct lzd_gate *gate, struct lzd_view bytes) {
    const struct lzd_decoder_options *options = gate->options;
    if (options->flags & LZD_HEAL_ALL)
        return true;
    if (lzd_record_starts_unprotected_frame(bytes.data))
        return is_false_short_frame(bytes);
    return lzd_starts_like_frame(bytes) || lzd_record_resembles_frame(bytes.data) ||
           (!options->pass_through &&
            (gate->action == LZD_FINISH || options->flags & LZD_SEEK_PARITY));
}

/* The source may have taken some of the signature already. That moves over to the healer. */
static bool choose(struct lzd_gate *gate) {
    struct lzd_walker *walker = gate->walker;
    struct lzd_source *source = &walker->source;
    struct lzd_view signature, none;
    enum lzd_status status = lzd_source_view(source, walker->at, LZD_SIGNATURE_SIZE, &signature);
    uint64_t held = source->held_at + source->held.size - walker->at;
    if (status != LZD_OK || held > LZD_SIGNATURE_SIZE || !may_have_parity(gate, signature))
        return status != LZD_ERR_MEMORY;
    source->held.size -= signature.size = (size_t)held;
    gate->is_healing = true;
    connect_source(gate);
    return lzd_heal(&gate->healer, &signature, LZD_RUN, &none);
}

static enum lzd_status heal_on(struct lzd_gate *gate) {
    struct lzd_view in = {gate->given->in, gate->given->in_size}, out;
    if (!lzd_heal(&gate->healer, &in, gate->action, &out))
        return LZD_ERR_MEMORY;
    lzd_take_input(gate->given, gate->given->in_size - in.size);
    gate->healed = (struct lzd_buffers){.in = out.data, .in_size = out.size};
    gate->has_ended = out.size == 0 && gate->action == LZD_FINISH;
    gate->walker->summary.healed = gate->healer.mender.healed;
    if (gate->healer.mender.protection > 0)
        gate->walker->summary.protection = gate->healer.mender.protection;
    connect_source(gate);
    return out.size > 0 || gate->has_ended ? LZD_OK : LZD_DONE;
}

enum lzd_status lzd_gate_feed(struct lzd_gate *gate) {
    const struct lzd_walker *walker = gate->walker;
    if (gate->options->flags & LZD_NO_HEALING || gate->healed.in_size > 0 || gate->has_ended ||
        !lzd_protection_is_available())
        return LZD_DONE;
    bool is_leaving = gate->is_healing && lzd_healer_is_idle(&gate->healer);
    if (is_leaving) {
        gate->is_healing = false;
        connect_source(gate);
    }
    if (!gate->is_healing && walker->state == LZD_WALK_BETWEEN_FRAMES && !choose(gate))
        return LZD_ERR_MEMORY;
    if (gate->is_healing)
        return heal_on(gate);
    return is_leaving ? LZD_OK : LZD_DONE;
}
