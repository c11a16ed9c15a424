/* compress.h - text to an archive, all at once or as it arrives */
#ifndef LZDC_COMPRESS_H
#define LZDC_COMPRESS_H

#include "transfer.h"

enum result compress_input(struct transfer *transfer);

#endif
