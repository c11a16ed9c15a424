/*
 * sst.c - a sparse suffix tree of every 16th position, beside libdivsufsort's full suffix array
 *
 * The patterns are cut from the text at random sampled positions, so that both find them. Both
 * count the occurrences. Each round builds a new tree, which has remembered no count.
 */
#include "base/memory.h"
#include "base/seed.h"
#include "base/word.h"
#include "harness.h"

#include <divsufsort.h>
#include <lzd/sst.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3, EVERY = 16, PIECE = 64 << 10, PATTERNS = 200000, PATTERN_SIZE = 32, SCALE = 10 };

static const char *const files[] = {"english-gcide.txt", "dna-klebsiella.fna", "source-cgal.tar"};

struct result {
    size_t size, sampled, peak_bytes;
    double build, build_part, sort; /* seconds */
    double count, contains, sa_search;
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
        size_t position = lzd_seed_next(&seed) % ((text.size - PATTERN_SIZE) / EVERY) * EVERY;
        memcpy(patterns + i * PATTERN_SIZE, text.bytes + position, PATTERN_SIZE);
    }
    return patterns;
}

static void run_tree(struct file text, const uint8_t *patterns, struct result *result) {
    static struct meter meter;
    meter.peak = 0;
    lzd_sst_free(build(text.bytes, text.size / SCALE, &meter, &result->build_part));
    struct lzd_sst *tree = build(text.bytes, text.size, &meter, &result->build);
    size_t found = 0;
    double start = cpu_seconds();
    for (size_t i = 0; i < PATTERNS; i++)
        found +=
            !!lzd_sst_count(tree, &(struct lzd_letters){patterns, i * PATTERN_SIZE, PATTERN_SIZE});
    keep_best(&result->count, start);
    start = cpu_seconds();
    for (size_t i = 0; i < PATTERNS; i++)
        found +=
            lzd_sst_contains(tree, &(struct lzd_letters){patterns, i * PATTERN_SIZE, PATTERN_SIZE});
    keep_best(&result->contains, start);
    require(found == 2 * PATTERNS, "the tree missed a pattern");
    struct lzd_sst_stats stats;
    lzd_sst_measure(tree, &stats);
    result->sampled = stats.sampled;
    result->peak_bytes = meter.peak;
    lzd_sst_free(tree);
}

static void run_array(struct file text, const uint8_t *patterns, struct result *result) {
    const uint8_t *bytes = (const uint8_t *)text.bytes;
    saidx_t size = (saidx_t)text.size, first;
    double start = cpu_seconds();
    saidx_t *suffixes = allocate(text.size, sizeof *suffixes);
    require(divsufsort(bytes, suffixes, size) == 0, "divsufsort failed");
    keep_best(&result->sort, start);
    size_t found = 0;
    start = cpu_seconds();
    for (size_t i = 0; i < PATTERNS; i++)
        found += sa_search(bytes, size, patterns + i * PATTERN_SIZE, PATTERN_SIZE, suffixes, size,
                           &first) > 0;
    keep_best(&result->sa_search, start);
    require(found == PATTERNS, "the array missed a pattern");
    free(suffixes);
}

static void print_row(const char *title, int decimals, const double values[LZD_COUNT(files)]) {
    printf("| %s |", title);
    for (size_t i = 0; i < LZD_COUNT(files); i++)
        printf(" %.*f |", decimals, values[i]);
    printf("\n");
}

static void print_table(const struct result results[LZD_COUNT(files)]) {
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
    double cells[LZD_COUNT(rows)][LZD_COUNT(files)];
    for (size_t file = 0; file < LZD_COUNT(files); file++) {
        const struct result *it = &results[file];
        const double column[LZD_COUNT(rows)] = {(double)it->size / 1e6,
                                                it->build * 1e3,
                                                it->sort * 1e3,
                                                it->sort / it->build,
                                                it->contains * 1e9 / PATTERNS,
                                                it->count * 1e9 / PATTERNS,
                                                it->sa_search * 1e9 / PATTERNS,
                                                it->sa_search / it->count,
                                                (double)(it->peak_bytes - it->size) /
                                                    (double)it->sampled,
                                                it->build / it->build_part};
        for (size_t row = 0; row < LZD_COUNT(rows); row++)
            cells[row][file] = column[row];
    }
    printf("| | English | DNA | Source |\n|---|--:|--:|--:|\n");
    for (size_t row = 0; row < LZD_COUNT(rows); row++)
        print_row(rows[row].title, rows[row].decimals, cells[row]);
}

int main(int argc, char **argv) {
    require(argc == 2, "give the directory of the modern corpus");
    struct result results[LZD_COUNT(files)] = {0};
    for (size_t i = 0; i < LZD_COUNT(files); i++) {
        struct file text = read_corpus_file(argv[1], files[i]);
        require(text.size > PIECE && text.size <= INT32_MAX, "a file is too short or too long");
        uint8_t *patterns = cut_patterns(text);
        results[i].size = text.size;
        for (int round = 0; round < ROUNDS; round++) {
            run_tree(text, patterns, &results[i]);
            run_array(text, patterns, &results[i]);
        }
        free(patterns);
        free(text.bytes);
    }
    print_table(results);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
