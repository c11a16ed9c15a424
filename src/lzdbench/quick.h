/* quick.h - fits the quick look into about ten seconds */
#ifndef LZDBENCH_QUICK_H
#define LZDBENCH_QUICK_H

#include "lzdbench/measure.h"

enum {
    QUICK_SAMPLE = 32 << 20,
    QUICK_FILES = 32,
    QUICK_READING_MS = 4000 /* After this long, no further file is read through. */
};

/* Keep at most QUICK_FILES, evenly spaced; fewer if they are large. False after a message. */
bool quick_thin_paths(struct words *paths);

/*
 * Set how much of each input each tier measures, and join the tiers if there is time for that.
 * `started` is in monotonic milliseconds. False after a message.
 */
bool quick_plan(struct lineup *lineup, struct input *inputs, size_t count, uint64_t started);

#endif
