/*
 * sst.c - a sparse suffix tree of every 16th position, beside libdivsufsort's full suffix array
 *
 * The patterns are cut from the text at random sampled positions, so that both find them. Both
 * count the occurrences. Each round builds a new tree, which has remembered no count.
 */
#include "base/memory.h"
#include "base/seed.h"
#include "base/word.h"
#include "common/message.h"
#include "texts.h"

#include <divsufsort.h>
#include <lzd/sst.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3, EVERY = 16, PIECE = 64 << 10, PATTERNS = 200000, PATTERN_SIZE = 32, SCALE = 10 };
enum { QUERY_SECONDS = 1 };

struct result {
    const char *path;
    size_t size, sampled, peak_bytes;
    double build, build_part, sort;    /* seconds */
    double count, contains, sa_search; /* seconds for one pattern */
};

/* The library's allocator, with a record of the most that it has had out at once. */
struct meter {
    size_t live, peak, blocks;
    struct block {
        void *memory;
        size_t size;
    } list[4096];
};

static void *metered_allocate(void *context, size_t size) {
    struct meter *meter = context;
    require(meter->blocks < LZD_COUNT(meter->list), "too many allocations");
    meter->list[meter->blocks] = (struct block){allocate(size, 1), size};
    meter->live += size;
    meter->peak = LZD_MAX(meter->peak, meter->live);
    return meter->list[meter->blocks++].memory;
}

static void metered_release(void *context, void *memory) {
    struct meter *meter = context;
    struct block *block = meter->list;
    while (block->memory != memory)
        block++;
    meter->live -= block->size;
    *block = meter->list[--meter->blocks];
    free(memory);
}

static struct lzd_sst *build(const char *text, size_t size, struct meter *meter, double *best) {
    struct lzd_sst_options options = {.sampling = LZD_SAMPLE_EVERY,
                                      .every = EVERY,
                                      .expected_length = size,
                                      .allocator = {metered_allocate, metered_release, meter}};
    double start = cpu_seconds();
    struct lzd_sst *tree;
    require_ok(lzd_sst_new(&options, &tree, NULL));
    for (size_t at = 0; at < size; at += PIECE)
        require_ok(
            lzd_sst_append(tree, &(struct lzd_letters){text, at, LZD_MIN(size - at, PIECE)}));
    keep_best(best, start);
    return tree;
}

static uint8_t *cut_patterns(struct file text) {
    uint8_t *patterns = allocate(PATTERNS, PATTERN_SIZE);
    uint64_t seed = 1;
    for (size_t i = 0; i < PATTERNS; i++) {
        size_t position = lzd_seed_next(&seed) % ((text.size - PATTERN_SIZE) / EVERY + 1) * EVERY;
        memcpy(patterns + i * PATTERN_SIZE, text.bytes + position, PATTERN_SIZE);
    }
    return patterns;
}

struct array {
    const uint8_t *text;
    saidx_t *suffixes, size;
};

static bool tree_counts(void *tree, const uint8_t *pattern) {
    return lzd_sst_count(tree, &(struct lzd_letters){pattern, 0, PATTERN_SIZE}) > 0;
}

static bool tree_contains(void *tree, const uint8_t *pattern) {
    return lzd_sst_contains(tree, &(struct lzd_letters){pattern, 0, PATTERN_SIZE});
}

static bool array_counts(void *index, const uint8_t *pattern) {
    const struct array *it = index;
    saidx_t first;
    return sa_search(it->text, it->size, pattern, PATTERN_SIZE, it->suffixes, it->size, &first) > 0;
}

/* On a repetitive text a count can take long, so the patterns end early if time is up. */
static void time_queries(bool (*finds)(void *, const uint8_t *), void *index,
                         const uint8_t *patterns, double *best) {
    size_t done = 0;
    double start = cpu_seconds(), seconds = 0;
    while (done < PATTERNS && seconds < QUERY_SECONDS) {
        for (size_t end = LZD_MIN(2 * done + 1, (size_t)PATTERNS); done < end; done++)
            require(finds(index, patterns + done * PATTERN_SIZE), "an index missed a pattern");
        seconds = cpu_seconds() - start;
    }
    if (*best == 0 || seconds / (double)done < *best)
        *best = seconds / (double)done;
}

static void run_tree(struct file text, const uint8_t *patterns, struct result *result) {
    static struct meter meter;
    meter.peak = 0;
    lzd_sst_free(build(text.bytes, text.size / SCALE, &meter, &result->build_part));
    struct lzd_sst *tree = build(text.bytes, text.size, &meter, &result->build);
    time_queries(tree_counts, tree, patterns, &result->count);
    time_queries(tree_contains, tree, patterns, &result->contains);
    struct lzd_sst_stats stats;
    lzd_sst_measure(tree, &stats);
    result->sampled = stats.sampled;
    result->peak_bytes = meter.peak;
    lzd_sst_free(tree);
}

static void run_array(struct file text, const uint8_t *patterns, struct result *result) {
    double start = cpu_seconds();
    struct array array = {(const uint8_t *)text.bytes, allocate(text.size, sizeof(saidx_t)),
                          (saidx_t)text.size};
    require(divsufsort(array.text, array.suffixes, array.size) == 0, "divsufsort failed");
    keep_best(&result->sort, start);
    time_queries(array_counts, &array, patterns, &result->sa_search);
    free(array.suffixes);
}

static void print_table(const struct result *results, const struct result *end) {
    static const struct {
        const char *title;
        int decimals;
    } rows[] = {{"Text, MB", 1},
                {"Construction, ms", 0},
                {"`divsufsort`, ms", 0},
                {"**Construction, times as fast**", 1},
                {"`lzd_sst_contains`, ns", 0},
                {"`lzd_sst_count`, ns", 0},
                {"`sa_search`, ns", 0},
                {"**Counting, times as fast**", 1},
                {"**Peak bytes for each sampled position, beyond the text**", 0},
                {"**Time for the text over time for its first tenth**", 1}};
    printf("| |");
    for (const struct result *it = results; it < end; it++) {
        printf(" ");
        print_file_name(it->path);
        printf(" |");
    }
    printf("\n|---|");
    for (const struct result *it = results; it < end; it++)
        printf("--:|");
    for (size_t row = 0; row < LZD_COUNT(rows); row++) {
        printf("\n| %s |", rows[row].title);
        for (const struct result *it = results; it < end; it++) {
            const double column[LZD_COUNT(rows)] = {(double)it->size / 1e6,
                                                    it->build * 1e3,
                                                    it->sort * 1e3,
                                                    it->sort / it->build,
                                                    it->contains * 1e9,
                                                    it->count * 1e9,
                                                    it->sa_search * 1e9,
                                                    it->sa_search / it->count,
                                                    (double)(it->peak_bytes - it->size) /
                                                        (double)it->sampled,
                                                    it->build / it->build_part};
            printf(" %.*f |", rows[row].decimals, column[row]);
        }
    }
    printf("\n");
}

/* False, after a message, if it is too short. */
static bool measure_file(const char *path, struct result *result) {
    struct file text = read_text(path);
    *result = (struct result){.path = path, .size = text.size};
    if (text.size > INT32_MAX) {
        message(path, "has 2 GiB or more, which divsufsort cannot sort");
        exit(EXIT_FAILURE);
    }
    if (text.size < PATTERN_SIZE) {
        message(path, "is shorter than a pattern of %d bytes; skipped", PATTERN_SIZE);
    } else {
        uint8_t *patterns = cut_patterns(text);
        for (int round = 0; round < ROUNDS; round++) {
            run_tree(text, patterns, result);
            run_array(text, patterns, result);
        }
        free(patterns);
    }
    free(text.bytes);
    return text.size >= PATTERN_SIZE;
}

int main(int argc, char **argv) {
    message_set_program("bench-sst");
    struct words paths = {0};
    for (int i = 1; i < argc; i++)
        add_texts(&paths, argv[i]);
    struct result *results = allocate(paths.count + 1, sizeof *results), *end = results;
    for (size_t i = 0; i < paths.count; i++)
        end += measure_file(paths.items[i], end);
    require(end > results, "no file to measure");
    print_table(results, end);
    free(results);
    words_free(&paths);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
