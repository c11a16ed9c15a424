/* convert.h - --convert: from gzip's format to ours, in one pass */
#ifndef LZDC_CONVERT_H
#define LZDC_CONVERT_H

#include "transfer.h"

/* With `read_back` the output is a file that can be read, and it is checked against the text. */
enum result convert_input(struct transfer *transfer, bool read_back);

/* Count an input whose output is in place; and at the end, say how much space they saved. */
void count_conversion(struct progress_counts counts);
void report_conversions(void);

#endif
