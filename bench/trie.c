/*
 * trie.c - the paper's experiment: build each structure from a set of keys, then search for them
 *
 * The paper takes the strings of a file as they come, repeats included. Then much of a structure
 * is in the cache, so the experiment is run again on the distinct keys in random order.
 */
#include "base/seed.h"
#include "base/word.h"
#include "harness.h"
#include "maps.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3, LONG_KEY = 64, FEWEST_LONG_KEYS = 1000 };

enum order { AS_IN_FILE, SHUFFLED, ORDERS };

struct result {
    struct lzd_trie_stats stats;
    double build, search, look_up; /* seconds */
};

struct results {
    const char *name;
    size_t count, letters;
    struct result of[CONTENDERS];
    struct result of_long_keys[CONTENDERS];
};

static size_t bytes_on_malloc(void) {
    struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
}

static void time_query(size_t (*query)(void *, const struct keys *), void *map,
                       const struct keys *keys, double *best) {
    if (!query)
        return;
    double start = cpu_seconds();
    require(query(map, keys) == keys->letters, "a structure gave a wrong answer");
    keep_best(best, start);
}

static void run(enum contender contender, const struct keys *keys, const struct keys *queries,
                struct result *result) {
    const struct map *map = &maps[contender];
    size_t before = bytes_on_malloc();
    double start = cpu_seconds();
    void *built = map->build(contender, keys);
    keep_best(&result->build, start);
    result->stats.bytes = bytes_on_malloc() - before;
    time_query(map->search, built, queries, &result->search);
    time_query(map->look_up, built, queries, &result->look_up);
    if (map->measure)
        map->measure(built, &result->stats);
    map->release(built);
}

/* The contenders take turns, so that a slow minute of the machine falls on all of them. */
static void compare(const struct keys *keys, const struct keys *queries, struct results *results) {
    *results = (struct results){.name = keys->name, .count = keys->count, .letters = keys->letters};
    struct keys long_ones = long_keys(keys, LONG_KEY), long_queries = long_keys(queries, LONG_KEY);
    for (int round = 0; round < ROUNDS; round++) {
        for (enum contender contender = 0; contender < CONTENDERS; contender++) {
            run(contender, keys, queries, &results->of[contender]);
        }
        if (long_ones.count >= FEWEST_LONG_KEYS) {
            run(HASHED, &long_ones, &long_queries, &results->of_long_keys[HASHED]);
            run(JUDY, &long_ones, &long_queries, &results->of_long_keys[JUDY]);
        }
    }
    free_keys(&long_ones);
    free_keys(&long_queries);
}

static void print_cell(double value, int decimals) {
    if (value > 0)
        printf(" %.*f |", decimals, value);
    else
        printf(" |");
}

static void print_details(const struct results *as_in_file, const struct results *shuffled) {
    for (enum contender contender = 0; contender < CONTENDERS; contender++) {
        printf("| %s | %s |", contender ? "" : as_in_file->name, maps[contender].name);
        print_cell((double)shuffled->of[contender].stats.nodes, 0);
        print_cell((double)shuffled->of[contender].stats.bytes / 1e6, 1);
        const struct results *orders[ORDERS] = {as_in_file, shuffled};
        for (enum order order = 0; order < ORDERS; order++) {
            const struct result *result = &orders[order]->of[contender];
            double scale = 1e9 / (double)orders[order]->count;
            print_cell(result->build * scale, 0);
            print_cell(result->search * scale, 0);
            print_cell(result->look_up * scale, 0);
        }
        printf("\n");
    }
}

static double search_ratio(const struct results *results) {
    return results->of[PATRICIA].search / results->of[HASHED].search;
}

static double build_ratio(const struct results *results) {
    return results->of[PATRICIA].build / results->of[HASHED].build;
}

/* 0 if the set has too few long keys. */
static double long_key_ratio(const struct results *results) {
    const struct result *of = results->of_long_keys;
    return of[HASHED].look_up > 0 ? of[JUDY].look_up / of[HASHED].look_up : 0;
}

static double long_search_ratio(const struct results *results) {
    const struct result *of = results->of_long_keys;
    return of[HASHED].search > 0 ? of[JUDY].look_up / of[HASHED].search : 0;
}

static double memory_ratio(const struct results *results) {
    return (double)results->of[HASHED].stats.bytes / (double)results->of[JUDY].stats.bytes;
}

static void print_ratios(const char *title, double (*ratio)(const struct results *),
                         struct results results[KEY_SETS][ORDERS]) {
    for (enum order order = 0; order < ORDERS; order++) {
        printf("| %s | %s |", order ? "" : title, order == SHUFFLED ? "shuffled" : "file");
        struct mean mean = {0};
        for (size_t set = 0; set < KEY_SETS; set++) {
            double value = ratio(&results[set][order]);
            print_cell(value, 2);
            if (value > 0)
                mean_add(&mean, value);
        }
        printf(" **%.2f** |\n", geometric_mean(&mean));
    }
}

static void print_tables(struct results results[KEY_SETS][ORDERS]) {
    printf("| Ratio | Order |");
    for (size_t set = 0; set < KEY_SETS; set++)
        printf(" %s |", results[set]->name);
    printf(" Geometric mean |\n|---|---|--:|--:|--:|--:|--:|--:|--:|\n");
    print_ratios("Prefix search, times as fast as Patricia", search_ratio, results);
    print_ratios("Construction, times as fast as Patricia", build_ratio, results);
    print_ratios("Long keys: look-up, times as fast as Judy", long_key_ratio, results);
    print_ratios("Long keys: prefix search, times as fast as Judy's look-up", long_search_ratio,
                 results);
    print_ratios("Memory, times Judy's", memory_ratio, results);

    printf("\n| Set | Strings | Distinct | Mean length of those | Bytes a key "
           "|\n|---|--:|--:|--:|--:|\n");
    for (size_t set = 0; set < KEY_SETS; set++) {
        const struct results *distinct = &results[set][SHUFFLED];
        printf("| %s | %zu | %zu | %.1f | %.1f |\n", distinct->name, results[set][AS_IN_FILE].count,
               distinct->count, (double)distinct->letters / (double)distinct->count,
               (double)distinct->of[HASHED].stats.bytes / (double)distinct->count);
    }

    printf("\n| Set | Structure | Nodes | MB | File: build | search | look-up "
           "| Shuffled: build | search | look-up |\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (size_t set = 0; set < KEY_SETS; set++)
        print_details(&results[set][AS_IN_FILE], &results[set][SHUFFLED]);
}

/* The figure moves with the fill of the table and of the last chunk, so many sizes are sampled. */
static void print_bytes_of_random_words(void) {
    enum { FEWEST = 500000, MOST = 2000000, STEP = 50000 };
    struct lzd_trie *trie;
    require_ok(lzd_trie_new(NULL, &trie));
    double least = 0, most = 0;
    for (uint64_t seed = 1, keys = 1; keys <= MOST; keys++) {
        uint64_t word = lzd_seed_next(&seed);
        require_ok(
            lzd_trie_insert(trie, NULL, &(struct lzd_letters){&word, 0, sizeof word}, 0, NULL));
        if (keys < FEWEST || keys % STEP)
            continue;
        struct lzd_trie_stats stats;
        lzd_trie_measure(trie, &stats);
        double bytes = (double)stats.bytes / (double)stats.keys;
        least = keys == FEWEST ? bytes : LZD_MIN(least, bytes);
        most = LZD_MAX(most, bytes);
    }
    lzd_trie_free(trie);
    printf("\nFrom %d to %d random keys of 8 bytes take %.1f to %.1f bytes each.\n", FEWEST, MOST,
           least, most);
}

int main(int argc, char **argv) {
    require(argc == 2, "give the directory of the modern corpus");
    static struct results results[KEY_SETS][ORDERS];
    for (size_t set = 0; set < KEY_SETS; set++) {
        struct keys all = cut_keys(argv[1], set);
        struct keys shuffled = shuffled_keys(&all, 1), reshuffled = shuffled_keys(&all, 2);
        compare(&all, &all, &results[set][AS_IN_FILE]);
        compare(&shuffled, &reshuffled, &results[set][SHUFFLED]);
        free_keys(&all);
        free_keys(&shuffled);
        free_keys(&reshuffled);
    }
    print_tables(results);
    print_bytes_of_random_words();
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
