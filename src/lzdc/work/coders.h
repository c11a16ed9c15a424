/* coders.h - the encoder that all files of a batch share, and the settings for reading each */
#ifndef LZDC_CODERS_H
#define LZDC_CODERS_H

#include "common/reader/reader.h"
#include "transfer.h"

/*
 * It is as good as new, and valid until the next call. NULL has been reported. Call
 * transfer_start first, here and below, so that a short input starts no threads.
 */
struct lzd_encoder *obtain_encoder(const struct transfer *transfer);

/* The same without a report. Each thread has its own. */
enum lzd_status prepare_encoder(const struct transfer *transfer, struct lzd_encoder **prepared);

/* The last that this encoder has completed; of size 0 if there is none. */
const struct lzd_block_report *latest_block(void);

/* Whether an encoder's status is a success. Otherwise it has been reported. */
bool check_encoding(const struct transfer *transfer, enum lzd_status status);

/* The window that --long asks for; `text_size` is 0 if unknown. */
uint64_t window_for(const struct options *options, uint64_t text_size);

/* All but the number of threads, and the size of a bare window. */
struct lzd_encoder_options encoder_options(const struct options *options);

/* For reading the input from front to back. */
struct reader_options reader_options(const struct transfer *transfer);

/* What every way of reading this input starts from. */
struct lzd_decoder_options reading_options(const struct transfer *transfer);

/* The calling thread's. Stops their threads, which after a failure may still be at work. */
void release_coders(void);

#endif
