/* gate.h - puts a healer before a pushed source, for just those frames that may have parity */
#ifndef LZD_PROTECT_GATE_H
#define LZD_PROTECT_GATE_H

#include "frame/walker.h"
#include "protect/healer.h"

struct lzd_gate {
    const struct lzd_decoder_options *options; /* settled */
    struct lzd_walker *walker;
    struct lzd_buffers *given; /* by the caller, with this action: */
    enum lzd_action action;
    bool is_healing, has_ended;
    struct lzd_buffers healed;
    struct lzd_healer healer;
};

/* The gate must not move afterwards. Nothing is allocated before a frame needs it. */
void lzd_gate_init(struct lzd_gate *gate, const struct lzd_decoder_options *options,
                   struct lzd_walker *walker);
void lzd_gate_reset(struct lzd_gate *gate);
void lzd_gate_release(struct lzd_gate *gate);

/* In place of lzd_source_push. */
void lzd_gate_push(struct lzd_gate *gate, struct lzd_buffers *buffers, enum lzd_action action);

/*
 * Call it before the walker is used, when nothing points into its input. Returns LZD_OK if it has
 * given the walker more to go on, LZD_DONE if not, or LZD_ERR_MEMORY.
 */
enum lzd_status lzd_gate_feed(struct lzd_gate *gate);

/* Whether the walker has had all the input that was given. */
static inline bool lzd_gate_is_empty(const struct lzd_gate *gate) {
    return gate->given->in_size == 0 && gate->healed.in_size == 0 &&
           gate->healer.released == gate->healer.window.size;
}

#endif
