/* factors.h - --factors: the greedy LZD factorization of a text, as lines on standard output */
#ifndef LZDC_FACTORS_H
#define LZDC_FACTORS_H

#include "transfer.h"

/* List the factors of the input; or, if `restore` is not NULL, of the text that it writes. */
enum result list_factors(struct transfer *transfer, enum result (*restore)(struct transfer *));

#endif
