/* models.h - each filter undone the slow way, as format/FILTERS.md words it */
#ifndef TESTS_FILTER_MODELS_H
#define TESTS_FILTER_MODELS_H

#include "filter/filter.h"

enum { MODEL_MAX_SIZE = 1500 };

void model_undo(struct lzd_filter filter, uint8_t *t, size_t n, uint32_t before);

#endif
