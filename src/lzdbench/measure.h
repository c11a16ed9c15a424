/* measure.h - the contenders of a tier on one text */
#ifndef LZDBENCH_MEASURE_H
#define LZDBENCH_MEASURE_H

#include "lzdbench/inputs.h"

#include <math.h>
#include <stdint.h>

enum direction { COMPRESS, DECOMPRESS, DIRECTIONS };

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

struct specimen {
    const char *name;
    int fd; /* of a file that holds just the text */
    uint64_t size;
};

/* Fill in the zeroed results of the tier. False if any is not sound; there has been a message. */
bool measure(const struct lineup *lineup, enum tier tier, const struct method *method,
             struct specimen text, struct result *results);

/* Call first: remove the variables from which the tools take options. False if out of memory. */
bool clean_environment(void);

#endif
