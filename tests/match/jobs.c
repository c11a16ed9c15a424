#include "match/jobs.h"

#include <divsufsort.h>
#include <stdlib.h>

static uint32_t *words(size_t count) { return (void *)zeroed_bytes(count * sizeof(uint32_t)).data; }

/* ---- Running the parser ---- */

static struct lzd_matches no_matches(struct bytes text) {
    return (struct lzd_matches){.text = text.data,
                                .recent = {1, 1, 1},
                                .run = words(text.size),
                                .length = words(text.size),
                                .distance = words(text.size)};
}

void free_matches(struct lzd_matches matches) {
    free(matches.run), free(matches.length), free(matches.distance);
}

/* Let a little more text arrive, and sometimes pass over a part of it. Returns where to stop. */
static uint32_t meddle(struct lzd_matches *matches, uint32_t size, struct random *random) {
    uint32_t more = 1 + random_below(random, 2U << random_below(random, 12));
    matches->size = LZD_MIN(size, LZD_MAX(matches->size, matches->at + more));
    if (random_below(random, 8) == 0)
        matches->at += random_below(random, matches->size - matches->at);
    return matches->at + 1 + random_below(random, matches->size - matches->at);
}

void *state_for(struct job job) {
    size_t size =
        job.method->memory(&(struct lzd_parse_job){(uint32_t)job.text.size, .effort = job.effort});
    void *state;
    ck_assert_int_eq(posix_memalign(&state, LZD_CACHE_LINE, size), 0);
    return memset(state, 0xA5, size);
}

struct lzd_matches parse_with(void *state, enum lzd_cpu cpu, struct job job) {
    uint32_t size = (uint32_t)job.text.size, arrived = 0;
    struct random random = random_for_case(job.meddling);
    struct bytes copy = zeroed_bytes(size);
    struct lzd_matches matches = no_matches(copy);
    memset(copy.data, 'a' * (int)cpu, size + LZD_TEXT_SLACK);
    job.method->begin(state, &(struct lzd_parse_job){size, job.effort, .cpu = cpu});
    for (matches.size = job.meddling ? 0 : size; matches.at < size; arrived = matches.size) {
        uint32_t stop = job.meddling ? meddle(&matches, size, &random)
                                     : LZD_MIN(size, matches.at + LZD_STRETCH);
        uint32_t most = matches.count + (stop - matches.at) / LZD_MIN_LENGTH + 1;
        memcpy(copy.data + arrived, job.text.data + arrived, matches.size - arrived);
        job.method->parse(state, &matches, stop, job.prices);
        REQUIRE(stop <= matches.at && matches.at <= matches.size && matches.count <= most);
    }
    free(copy.data);
    matches.text = job.text.data;
    return matches;
}

struct lzd_matches parse_on(enum lzd_cpu cpu, struct job job) {
    void *state = state_for(job);
    struct lzd_matches matches = parse_with(state, cpu, job);
    free(state);
    return matches;
}

void assert_same_matches(struct lzd_matches a, struct lzd_matches b) {
    ck_assert_uint_eq(a.count, b.count);
    ck_assert(memcmp(a.run, b.run, a.count * sizeof *a.run) == 0);
    ck_assert(memcmp(a.length, b.length, a.count * sizeof *a.length) == 0);
    ck_assert(memcmp(a.distance, b.distance, a.count * sizeof *a.distance) == 0);
}

/* ---- Judging its matches ---- */

static uint32_t agreement(struct bytes text, uint32_t earlier, uint32_t at) {
    uint32_t length = 0;
    while (at + length < text.size && text.data[earlier + length] == text.data[at + length])
        length++;
    return length;
}

/* The longest earlier repeat is with the nearest suffix, on either side, that starts earlier. */
static uint32_t longest_repeat(struct bytes text, const saidx_t *suffixes, uint32_t rank) {
    uint32_t at = (uint32_t)suffixes[rank], longest = 0;
    for (int step = -1; step <= 1; step += 2) {
        uint32_t other = rank;
        while (other < text.size && (uint32_t)suffixes[other] >= at)
            other += (uint32_t)step;
        uint32_t length = other < text.size ? agreement(text, (uint32_t)suffixes[other], at) : 0;
        longest = LZD_MAX(longest, length);
    }
    return longest;
}

static void assert_true_matches(struct bytes text, struct lzd_matches matches) {
    saidx_t *suffixes = (saidx_t *)words(text.size);
    uint32_t *ranks = words(text.size), at = 0;
    ck_assert_int_eq(divsufsort(text.data, suffixes, (saidx_t)text.size), 0);
    for (uint32_t rank = 0; rank < text.size; rank++)
        ranks[suffixes[rank]] = rank;
    for (uint32_t i = 0; i < matches.count; at += matches.length[i++]) {
        at += matches.run[i];
        REQUIRE(at < text.size && matches.length[i] >= LZD_MIN_LENGTH);
        REQUIRE(matches.distance[i] >= 1 && matches.distance[i] <= at);
        REQUIRE(matches.length[i] <= agreement(text, at - matches.distance[i], at));
        REQUIRE(matches.length[i] <= longest_repeat(text, suffixes, ranks[at]));
    }
    ck_assert_uint_eq(at, matches.anchor);
    free(suffixes), free(ranks);
}

void check_job(struct job job) {
    struct lzd_matches matches = parse_on(LZD_CPU_PORTABLE, job);
    assert_true_matches(job.text, matches);
    for (enum lzd_cpu cpu = LZD_CPU_PORTABLE + 1; cpu < LZD_CPU_COUNT; cpu++) {
        if (!lzd_cpu_has(cpu))
            continue;
        struct lzd_matches other = parse_on(cpu, job);
        assert_same_matches(matches, other);
        free_matches(other);
    }
    free_matches(matches), free(job.text.data);
}
