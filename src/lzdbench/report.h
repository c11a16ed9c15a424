/* report.h - results as tables or rows */
#ifndef LZDBENCH_REPORT_H
#define LZDBENCH_REPORT_H

#include "common/printer.h"
#include "lzdbench/scores.h"

enum style { STYLE_PLAIN, STYLE_MARKDOWN, STYLE_CSV };

/* The header row, or what the columns mean. */
void report_start(struct printer *out, enum style style, const struct method *method);

/* The figures of one file, or the means of several. */
void report_scores(struct printer *out, enum style style, const struct results *results);

/* For each level of lzdc, the files on which it is larger or slower than gzip. */
void report_losses(struct printer *out, enum style style, const struct results *results);

#endif
