/* compress.h - text to an archive, all at once or as it arrives */
#ifndef LZDC_COMPRESS_H
#define LZDC_COMPRESS_H

#include "transfer.h"

enum result compress_input(struct transfer *transfer);

/* Whether an encoder's status is a success. If not, that has been reported. */
bool check_encoding(const struct transfer *transfer, enum lzd_status status);

#endif
