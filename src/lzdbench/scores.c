/* scores.c - means over files, and how they stand to gzip's */
#include "lzdbench/report.h"

static const double bytes_per_mb = 1e6, bytes_per_mib = 1 << 20;

struct extent extent_of(const struct results *results, enum tier tier) {
    struct extent extent = {0};
    for (size_t i = 0; i < results->input_count; i++) {
        extent.measured += results->inputs[i].measured[tier];
        extent.whole += results->inputs[i].size;
    }
    return extent;
}

struct results results_for_input(const struct results *results, size_t input) {
    return (struct results){results->lineup, &results->inputs[input], 1,
                            &results->rows[input * results->lineup->count]};
}

struct score score_of(const struct results *results, size_t contender) {
    if (contender >= results->lineup->count)
        return (struct score){.valid = false};
    struct score score = {.valid = true};
    double *figures = score.figures;
    for (size_t i = 0; i < results->input_count; i++) {
        const struct result *result = &results_for_input(results, i).rows[contender];
        if (!result->sound)
            return (struct score){.valid = false};
        double size =
            (double)results->inputs[i].measured[results->lineup->contenders[contender].tier];
        figures[RATIO] += log(size / (double)result->archive_size);
        for (int direction = 0; direction < DIRECTIONS; direction++) {
            const struct timing *timing = &result->timings[direction];
            figures[SPEED + direction] += log(size / bytes_per_mb / timing->best);
            figures[MEMORY + direction] =
                fmax(figures[MEMORY + direction], (double)timing->memory / bytes_per_mib);
        }
    }
    for (int figure = RATIO; figure < MEMORY; figure++)
        figures[figure] = exp(figures[figure] / (double)results->input_count);
    return score;
}

struct score score_of_gzip(const struct results *results, size_t contender, unsigned level) {
    enum tier tier = results->lineup->contenders[contender].tier;
    return score_of(results, lineup_find(results->lineup, tier, "gzip", level));
}

double shortfall(const struct results *results, size_t input, size_t contender, int figure,
                 unsigned gzip_level) {
    struct results one = results_for_input(results, input);
    struct score ours = score_of(&one, contender),
                 gzip = score_of_gzip(&one, contender, gzip_level);
    return ours.valid && gzip.valid ? gzip.figures[figure] / ours.figures[figure] : 0;
}

struct losses losses_of(const struct results *results, size_t contender, int figure,
                        unsigned gzip_level) {
    struct losses losses = {0};
    for (size_t i = 0; i < results->input_count; i++) {
        double times = shortfall(results, i, contender, figure, gzip_level);
        losses.count += times > 1;
        if (times > losses.worst) {
            losses.worst = times;
            losses.worst_input = i;
        }
    }
    return losses;
}
