/* recover.h - --recover: saving what is sound in a damaged archive, and naming what is not */
#ifndef LZDC_RECOVER_H
#define LZDC_RECOVER_H

#include "transfer.h"

/* It fails only if nothing could be saved. Each loss is a warning. */
enum result recover_input(struct transfer *transfer);
enum result recover_part(struct transfer *transfer, uint64_t start, uint64_t length);

#endif
