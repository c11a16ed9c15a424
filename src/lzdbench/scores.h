/* scores.h - from results to the figures that are shown */
#ifndef LZDBENCH_SCORES_H
#define LZDBENCH_SCORES_H

#include "lzdbench/measure.h"

/* The results of every contender on some files. */
struct results {
    const struct lineup *lineup;
    const struct input *inputs;
    size_t input_count;
    const struct result *rows; /* for each input, one for each contender */
};

/* Speeds are in MB/s of text, memory in MiB. Adding a direction selects that direction's. */
enum figure { RATIO, SPEED, MEMORY = SPEED + DIRECTIONS, FIGURES = MEMORY + DIRECTIONS };

struct score {
    bool valid; /* The contender takes part, and is sound on every file. */
    double figures[FIGURES];
};

/* The same results, for input number `input` alone. */
struct results results_for_input(const struct results *results, size_t input);

/* Geometric means of ratio and speed, and the highest memory. `contender` may be absent. */
struct score score_of(const struct results *results, size_t contender);

struct score score_of_gzip(const struct results *results, unsigned level);

/* How many times larger or slower than gzip the contender is on one input; 0 if unknown. */
double shortfall(const struct results *results, size_t input, size_t contender, int figure,
                 unsigned gzip_level);

struct losses {
    size_t count; /* of inputs with a shortfall above 1 */
    double worst; /* the greatest shortfall, even if that is no loss */
    size_t worst_input;
};

struct losses losses_of(const struct results *results, size_t contender, int figure,
                        unsigned gzip_level);

#endif
