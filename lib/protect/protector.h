/* protector.h - adds parity records to a frame as it is written */
#ifndef LZD_PROTECT_PROTECTOR_H
#define LZD_PROTECT_PROTECTOR_H

#include "frame/frame.h"
#include "protect/group.h"

/* Set the first two fields and zero the rest. */
struct lzd_protector {
    const struct lzd_allocator *allocator;
    uint32_t protection;
    uint64_t position; /* of the bytes that are held */
    uint32_t previous_check;
    struct lzd_view waiting[2];
    struct lzd_bytes held, parity;
};

/* The most memory that a protector needs. */
uint64_t lzd_protector_memory(uint32_t protection);

/* Start on a new frame, and keep the memory. */
void lzd_protector_reset(struct lzd_protector *protector);
void lzd_protector_release(struct lzd_protector *protector);

/* Hand in the next whole records of the frame. They must stay until it is no longer busy. */
void lzd_protector_add(struct lzd_protector *protector, struct lzd_view first,
                       struct lzd_view second);
bool lzd_protector_is_busy(const struct lzd_protector *protector);

/*
 * Both set *out to the next bytes of the frame, which last until the next call, and add any parity
 * to its account. Call the first while it is busy, and the second in place of writing the end
 * record. They return false if memory ran out.
 */
bool lzd_protector_next(struct lzd_protector *protector, struct lzd_frame *frame,
                        struct lzd_view *out);
bool lzd_protector_finish(struct lzd_protector *protector, struct lzd_frame *frame,
                          struct lzd_view *out);

#endif
