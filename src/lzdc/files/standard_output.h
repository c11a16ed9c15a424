/* standard_output.h - the one descriptor that all files of a batch share */
#ifndef LZDC_STANDARD_OUTPUT_H
#define LZDC_STANDARD_OUTPUT_H

#include "common/printer.h"

/* For text. Asking for it also marks the descriptor as used, to be checked when it is closed. */
struct printer *standard_output(void);

/* These two report a failure, but only the first one. */
bool flush_standard_output(void);
void close_standard_output(void);

/* After a failed write, which the caller has reported, there is no use in going on. */
void give_up_standard_output(void);
bool standard_output_failed(void);

#endif
