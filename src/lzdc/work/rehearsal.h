/* rehearsal.h - a small file's output, made in memory before its job begins */
#ifndef LZDC_REHEARSAL_H
#define LZDC_REHEARSAL_H

#include "transfer.h"

enum {
    MOST_REHEARSED_INPUT = 2 << 20,
    MOST_REHEARSED_TEXT = 8 << 20,
    MOST_REHEARSAL_MEMORY = 32 << 20 /* for a decoder */
};

struct rehearsal {
    uint8_t *text,
        *archive; /* Restoring makes the first, compressing the second, --convert both. */
    size_t text_size, archive_size, input_size;
    uint8_t input[];
};

bool can_rehearse(const struct options *options);

/*
 * On any thread, with options that ask for one. It changes nothing and says nothing. NULL if the
 * file is not small and regular, or if there is anything at all to report.
 */
struct rehearsal *rehearse(const struct options *options, int directory, char *name,
                           enum origin origin);
void rehearsal_free(struct rehearsal *rehearsal);

/* Whether it is not NULL, and was made from just the bytes that this input has now. */
bool rehearsal_fits(const struct rehearsal *rehearsal, const struct transfer *transfer);

/* Write the output of one that fits. */
enum result perform(const struct rehearsal *rehearsal, struct transfer *transfer, bool read_back);

#endif
