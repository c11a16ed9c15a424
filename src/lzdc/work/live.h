/* live.h - writing a flushed stream to a file that may be truncated, as logrotate does */
#ifndef LZDC_LIVE_H
#define LZDC_LIVE_H

#include "transfer.h"

struct live_file {
    uint64_t size; /* after our last write */
    uint8_t *text; /* From `first` on, it is not in the file yet; from `fed` on, not encoded. */
    size_t first, fed, end, room;
    uint64_t written; /* of the frame's text, up to `first` */
};

/* False if the output is no such file. */
bool live_begin(struct live_file *file, const struct transfer *transfer);

/* Like transfer_pump with the encoder of obtain_encoder, which it may obtain anew. */
enum lzd_status live_encode(struct live_file *file, struct transfer *transfer,
                            struct lzd_encoder **encoder, enum lzd_action action);

void live_end(struct live_file *file);

#endif
