/* unpacker.h - one face for the decoders of lzd's format and of gzip's, chosen by content */
#ifndef LZDC_UNPACKER_H
#define LZDC_UNPACKER_H

#include "common/gzip.h"
#include "transfer.h"

struct unpacker {
    struct transfer *transfer;
    struct lzd_decoder *lzd; /* One of these two is set. */
    struct gzip_decoder *gzip;
    const struct lzd_fault *fault;
    const struct lzd_summary *summary;
};

/* Like transfer_start, but it reads on until the format can be told. */
bool start_reading_archive(struct transfer *transfer);

/* Start the transfer, to hand out this part of the text. A failure has been reported. */
bool unpacker_open(struct unpacker *unpacker, struct transfer *transfer, uint64_t start,
                   uint64_t length);

/* Write the text of what has been read; see transfer_pump. */
enum lzd_status unpack(struct unpacker *unpacker, enum lzd_action action);

void unpacker_close(const struct unpacker *unpacker);

#endif
