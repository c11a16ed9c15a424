/* convert.h - --convert: from any format that is read to today's, in one pass */
#ifndef LZDC_CONVERT_H
#define LZDC_CONVERT_H

#include "transfer.h"

/* With `read_back` the output is a file that can be read, and it is checked against the text. */
enum result convert_input(struct transfer *transfer, bool read_back);

/* The same ending, for an archive of this text that has been written by other means. */
bool check_conversion(struct transfer *transfer, const uint8_t *text, size_t size, bool read_back);

enum passing { PASSED_LZD, PASSED_PLAIN, PASSED_NAMELESS, PASSED_UNREAD, PASSINGS };

/* Each file is a candidate. It may then be passed over, or have its output put in place. */
void count_candidate(void);
void count_passing(enum passing reason);
void count_conversion(struct progress_counts counts);

/* At the end: say how much space was saved, and what was left as it is. */
void report_conversions(void);

#endif
