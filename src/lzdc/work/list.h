/* list.h - -l: the table of archives and their sizes, in gzip's columns */
#ifndef LZDC_LIST_H
#define LZDC_LIST_H

#include "transfer.h"

enum result list_input(struct transfer *transfer);

/* The last row, after several files. */
void list_totals(const struct options *options);

/* What gzip calls the ratio. */
double percent_saved(uint64_t archive_size, uint64_t text_size);

#endif
