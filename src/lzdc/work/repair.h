/* repair.h - --repair: the archive as it was before its damage */
#ifndef LZDC_REPAIR_H
#define LZDC_REPAIR_H

#include "transfer.h"

/* The output has passed every check unless the result is RESULT_FAILED. */
enum result repair_input(struct transfer *transfer);

#endif
