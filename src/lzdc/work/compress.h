/* compress.h - text to an archive, all at once or as it arrives */
#ifndef LZDC_COMPRESS_H
#define LZDC_COMPRESS_H

#include "transfer.h"

enum result compress_input(struct transfer *transfer);

/* After a request to stop: flush, and write no end record, so that readers see that text is
 * missing. */
enum result break_off(struct transfer *transfer, struct lzd_encoder *encoder);

/* Whether an encoder's status is a success. If not, that has been reported. */
bool check_encoding(const struct transfer *transfer, enum lzd_status status);

#endif
