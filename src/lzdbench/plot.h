/* plot.h - ratio against speed, as an SVG drawing */
#ifndef LZDBENCH_PLOT_H
#define LZDBENCH_PLOT_H

#include "common/printer.h"
#include "lzdbench/scores.h"

/* Every plot starts with this. */
#define PLOT_SIGNATURE "<svg xmlns='http://www.w3.org/2000/svg' width='"

void plot_draw(struct printer *out, const struct results *results);

#endif
