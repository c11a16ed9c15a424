/* tap.h - a healer over a read function, for those who pull their input */
#ifndef LZD_PROTECT_TAP_H
#define LZD_PROTECT_TAP_H

#include "protect/healer.h"

struct lzd_tap {
    bool (*read)(void *context, void *buffer, size_t *size);
    void *context;
    bool heals, has_ended;
    enum lzd_status status; /* LZD_ERR_IO or LZD_ERR_MEMORY, once a call has failed */
    struct lzd_bytes input;
    struct lzd_view in, out;
    struct lzd_healer healer;
};

/* The options are settled, and outlive the tap. Nothing is allocated yet. */
void lzd_tap_init(struct lzd_tap *tap, const struct lzd_decoder_options *options,
                  bool (*read)(void *context, void *buffer, size_t *size), void *context);
void lzd_tap_release(struct lzd_tap *tap);

/* View the next bytes, which last until the next call. There are none at the end. */
bool lzd_tap_next(struct lzd_tap *tap, struct lzd_view *bytes);

/* Or copy them, as the tap's own `read` does. Unless it `heals`, it only calls that. */
bool lzd_tap_read(struct lzd_tap *tap, void *buffer, size_t *size);

#endif
