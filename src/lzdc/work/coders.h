/* coders.h - the encoder and the decoder that all files of a batch share */
#ifndef LZDC_CODERS_H
#define LZDC_CODERS_H

#include "transfer.h"

/*
 * Each is as good as new, and valid until the next call for one of its kind. NULL has been
 * reported. Call transfer_start first, so that a short input starts no threads.
 */
struct lzd_encoder *obtain_encoder(const struct transfer *transfer);
struct lzd_decoder *obtain_decoder(const struct transfer *transfer);

/* What every way of reading this input starts from. */
struct lzd_decoder_options reading_options(const struct transfer *transfer);

/* Whether input that is no archive is copied as it is. */
bool passes_through(const struct transfer *transfer);

/* Stops their threads, which after a failure may still be at work. */
void release_coders(void);

#endif
