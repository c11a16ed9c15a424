/* restore.h - reading an archive from front to back */
#ifndef LZDC_RESTORE_H
#define LZDC_RESTORE_H

#include "transfer.h"

enum result restore_input(struct transfer *transfer);

/* Write only this part of the text, skipping the blocks before it. */
enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length);

/* Decode nothing, only count. With --follow, count what the archive holds so far. */
enum result summarise_input(struct transfer *transfer, struct lzd_summary *summary);

#endif
