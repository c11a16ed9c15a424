/* tap.c - feeds a healer whenever it has nothing to hand out */
#include "protect/tap.h"

#include <lzd/protect.h>

enum { READ_SIZE = 128 << 10 };

void lzd_tap_init(struct lzd_tap *tap, const struct lzd_decoder_options *options,
                  bool (*read)(void *context, void *buffer, size_t *size), void *context) {
    *tap = (struct lzd_tap){.read = read,
                            .context = context,
                            .heals = lzd_protection_is_available() &&
                                     !(options->flags & LZD_NO_HEALING)};
    lzd_healer_init(&tap->healer, &options->allocator, options->memory_limit);
}

void lzd_tap_release(struct lzd_tap *tap) {
    lzd_bytes_release(tap->healer.mender.allocator, &tap->input);
    lzd_healer_release(&tap->healer);
}

static enum lzd_status refill(struct lzd_tap *tap) {
    size_t size = READ_SIZE;
    uint8_t *room = lzd_bytes_room(tap->healer.mender.allocator, &tap->input, size, size);
    if (!room)
        return LZD_ERR_MEMORY;
    if (!tap->read(tap->context, room, &size) || size > READ_SIZE)
        return LZD_ERR_IO;
    tap->in = (struct lzd_view){room, size};
    tap->has_ended = size == 0;
    return LZD_OK;
}

bool lzd_tap_next(struct lzd_tap *tap, struct lzd_view *bytes) {
    while (tap->status == LZD_OK) {
        if (!lzd_heal(&tap->healer, &tap->in, tap->has_ended ? LZD_FINISH : LZD_RUN, bytes))
            tap->status = LZD_ERR_MEMORY;
        else if (bytes->size > 0 || tap->has_ended)
            return true;
        else
            tap->status = refill(tap);
    }
    return false;
}

bool lzd_tap_read(struct lzd_tap *tap, void *buffer, size_t *size) {
    if (!tap->heals)
        return tap->read(tap->context, buffer, size);
    if (tap->out.size == 0 && !lzd_tap_next(tap, &tap->out))
        return false;
    *size = LZD_MIN(*size, tap->out.size);
    if (*size > 0) {
        memcpy(buffer, tap->out.data, *size);
        tap->out = (struct lzd_view){tap->out.data + *size, tap->out.size - *size};
    }
    return true;
}
