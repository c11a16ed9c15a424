/* report.h - from results to the figures that are shown, as tables, rows or a drawing */
#ifndef LZDBENCH_REPORT_H
#define LZDBENCH_REPORT_H

#include "common/printer.h"
#include "lzdbench/measure.h"

/* ---- Figures (scores.c) ---- */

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

struct extent {
    uint64_t measured, whole; /* bytes of all the texts */
};

struct extent extent_of(const struct results *results, enum tier tier);

/* The same results, for input number `input` alone. */
struct results results_for_input(const struct results *results, size_t input);

/* Geometric means of ratio and speed, and the highest memory. `contender` may be absent. */
struct score score_of(const struct results *results, size_t contender);

/* Of gzip on the same bytes as that contender. */
struct score score_of_gzip(const struct results *results, size_t contender, unsigned level);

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

/* ---- Tables and rows ---- */

/* A path or a label as messages show it, until the next call. */
const char *escaped(const char *name);

enum style { STYLE_PLAIN, STYLE_MARKDOWN, STYLE_CSV };

/* The header row, or what the columns mean; and how many files a quick look leaves out. */
void report_start(struct printer *out, enum style style, const struct method *method, size_t files,
                  size_t passed_over);

/* The figures of one file, or the means of several. */
void report_scores(struct printer *out, enum style style, const struct results *results);

/* For each level of lzdc, the files on which it is larger or slower than gzip. */
void report_losses(struct printer *out, enum style style, const struct results *results);

/* ---- Ratio against speed, in SVG (plot.c) ---- */

/* Every plot starts with this. */
#define PLOT_SIGNATURE "<svg xmlns='http://www.w3.org/2000/svg' width='"

void plot_draw(struct printer *out, const struct results *results);

#endif
