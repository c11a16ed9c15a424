/* measure.h - all contenders on one file */
#ifndef LZDBENCH_MEASURE_H
#define LZDBENCH_MEASURE_H

#include "lzdbench/inputs.h"
#include "lzdbench/process.h"

#include <math.h>

#define NO_TIME_LIMIT HUGE_VAL

struct method {
    unsigned runs;  /* the most runs of a contender in one direction */
    double seconds; /* It is not run again in that direction once it has taken this long. */
    bool cpu_time;
};

struct result {
    bool sound; /* Every run succeeded and every round trip was right; else ignore the rest. */
    uint64_t archive_size;
    struct timing {
        unsigned runs;
        double best, total; /* in seconds */
        uint64_t memory;    /* the highest peak, in bytes */
    } timings[DIRECTIONS];
};

/* Fill in a result for each contender. False if any is not sound; there has been a message. */
bool measure(const struct lineup *lineup, const struct method *method, const struct input *input,
             struct result *results);

#endif
