/*
 * quick.c - fits the quick look into about ten seconds
 *
 * A sample must be large to give the ratios of the whole, and xz takes a second for every megabyte
 * or two. So the slow contenders get a smaller one, on which gzip and lzdc run again beside them.
 * Speeds differ tenfold between texts and machines, so a short trial of each tier sets the sizes.
 */
#include "lzdbench/quick.h"

#include "common/io.h"
#include "common/report.h"

#include <malloc.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    uint64_t trial_size;
    double slowdown;      /* from the trial to a full sample, whose tables outgrow the cache */
    uint64_t step, least; /* of the sample's size */
} tiers[TIERS] = {
    [MAIN_TIER] = {2 << 20, 1, 1 << 20, 4 << 20},
    [SLOW_TIER] = {256 << 10, 1.3, 256 << 10, 512 << 10},
};

/* For reading, the trials and one run of each contender. Repeated runs add about one more. */
static const double all_seconds = 9.5, least_seconds = 4;
static const double seconds_a_file = 0.1; /* to start all the processes */
static const double main_share = 0.6;

/* Files that hold more than MUCH will be sampled, and with more of them each would get too little.
 */
enum { MUCH = 8 << 20, LARGE_FILES = 12 };

static bool thin_paths(struct words *paths, size_t count) {
    if (paths->count <= count)
        return true;
    struct words few = {0};
    bool is_good = true;
    for (uint64_t i = 0; is_good && i < count; i++) {
        size_t middle = (size_t)((2 * i + 1) * paths->count / count / 2);
        is_good = words_add(&few, "", 0, paths->items[middle]) || report_errno(NULL, NULL);
    }
    words_free(paths);
    *paths = few;
    malloc_trim(0); /* What we hold would count towards the peak of each contender. */
    return is_good;
}

bool quick_thin_paths(struct words *paths) {
    if (!thin_paths(paths, QUICK_FILES))
        return false;
    uint64_t total = 0;
    struct stat status;
    for (size_t i = 0; i < paths->count; i++)
        total += stat(paths->items[i], &status) == 0 ? (uint64_t)status.st_size : 0;
    return total <= MUCH || thin_paths(paths, LARGE_FILES);
}

static double seconds_since(uint64_t milliseconds) {
    return (double)(monotonic_milliseconds() - milliseconds) / 1e3;
}

/* Forecast the tier's seconds for a byte, from one text with a part of every input. */
static bool try_tier(const struct lineup *lineup, enum tier tier, struct input *inputs,
                     size_t count, double *cost) {
    struct specimen text = {"a first trial", open_scratch_file(), 0};
    if (text.fd < 0)
        return false;
    bool is_good = true;
    inputs_share(inputs, count, tier, tiers[tier].trial_size);
    for (size_t i = 0; is_good && i < count; i++) {
        is_good = input_copy_sample(&inputs[i], inputs[i].measured[tier], text.fd);
        text.size += inputs[i].measured[tier];
    }
    struct result results[MAX_CONTENDERS] = {0};
    uint64_t started = monotonic_milliseconds();
    /* A contender that fails here must not stop the others. */
    if (is_good)
        (void)measure(lineup, tier, &(struct method){1, NO_TIME_LIMIT, false}, text, results);
    *cost = tiers[tier].slowdown * seconds_since(started) / (double)text.size;
    close(text.fd);
    return is_good;
}

/* The size of the tier's sample, where `bytes` would fit the time and `most` are wanted. */
static uint64_t sample_size(enum tier tier, double bytes, uint64_t most) {
    uint64_t size = (uint64_t)fmin(fmax(bytes, (double)tiers[tier].least), (double)most);
    return size == most ? most : size - size % tiers[tier].step;
}

bool quick_plan(struct lineup *lineup, struct input *inputs, size_t count, uint64_t started) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total = inputs[i].size < QUICK_SAMPLE - total ? total + inputs[i].size : QUICK_SAMPLE;
    uint64_t sizes[TIERS] = {total, total};
    if (total > tiers[MAIN_TIER].trial_size) {
        double fast, slow;
        if (!try_tier(lineup, MAIN_TIER, inputs, count, &fast) ||
            !try_tier(lineup, SLOW_TIER, inputs, count, &slow))
            return false;
        double left = fmax(all_seconds - seconds_since(started) - seconds_a_file * (double)count,
                           least_seconds);
        sizes[MAIN_TIER] =
            sample_size(MAIN_TIER, fmax(main_share * left / fast, left / (fast + slow)), total);
        left -= fast * (double)sizes[MAIN_TIER];
        sizes[SLOW_TIER] = sample_size(SLOW_TIER, left / slow, sizes[MAIN_TIER]);
    }
    if (sizes[SLOW_TIER] == sizes[MAIN_TIER])
        lineup_join_tiers(lineup);
    for (enum tier tier = 0; tier < TIERS; tier++)
        inputs_share(inputs, count, tier, sizes[tier]);
    return true;
}
