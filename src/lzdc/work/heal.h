/* heal.h - when to turn to an archive's parity, and what to say of the outcome */
#ifndef LZDC_HEAL_H
#define LZDC_HEAL_H

#include "transfer.h"

/* The decoder flag for a first try at the input; `is_whole` if that is to write all of its text. */
uint64_t first_healing(const struct transfer *transfer, bool is_whole);

/* After a fault in a file: whether there is parity near it, and this build can use that. */
bool may_heal(struct transfer *transfer, enum lzd_status status, const struct lzd_fault *fault);

/* Warn that so many bytes were mended, unless there were none, or that did not suffice. */
void report_healing(const struct transfer *transfer, enum result result, uint64_t healed);

#endif
