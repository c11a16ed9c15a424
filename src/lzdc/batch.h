/* batch.h - from operands and directories to single files */
#ifndef LZDC_BATCH_H
#define LZDC_BATCH_H

#include "lzdc/arguments/options.h"

/* A bad file does not stop the batch; only the failure of standard output does. */
void run_batch(const struct options *options);

#endif
