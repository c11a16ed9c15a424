/* train.h - --train: gathers the inputs as samples, and writes the dictionary made from them */
#ifndef LZDC_TRAIN_H
#define LZDC_TRAIN_H

#include "transfer.h"

/* Zeroed, it is empty. */
struct samples {
    uint8_t *bytes;
    size_t *sizes;
    size_t size, count, bytes_room, sizes_room;
    bool is_full; /* Further inputs are passed over, which has been reported. */
};

/* Read the transfer's input as one sample; it writes nothing. Both report their failures. */
bool samples_add(struct samples *samples, struct transfer *transfer);

/* Train, and write to the transfer's output; it reads nothing. */
enum result samples_train(const struct samples *samples, struct transfer *transfer);

void samples_free(struct samples *samples);

#endif
