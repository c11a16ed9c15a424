/*
 * trie.c - the paper's experiment: build each structure from a set of keys, then search for them
 *
 * The paper takes the strings of a file as they come, repeats included. Then much of a structure
 * is in the cache, so the experiment is run again on the distinct keys in random order.
 */
#include "base/seed.h"
#include "base/word.h"
#include "common/message.h"
#include "maps.h"
#include "texts.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3, LONG_KEY = 64, FEWEST_LONG_KEYS = 1000 };

/* HAT-trie holds no longer key. Judy does, but recurses for each word that two keys share. */
enum { PEERS_LONGEST_KEY = 32767 };

enum order { AS_IN_FILE, SHUFFLED, ORDERS };

struct result {
    struct lzd_trie_stats stats;
    double build, search, look_up; /* seconds */
};

struct results {
    size_t count, letters;
    struct result of[CONTENDERS];
    struct result of_long_keys[CONTENDERS];
};

/* One file, cut in one way. */
struct set {
    const char *path;
    const struct cut *cut;
    struct results in[ORDERS];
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
    if ((contender >= JUDY && keys->longest > PEERS_LONGEST_KEY) ||
        (contender == JUDY && keys->has_zero))
        return;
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
    *results = (struct results){.count = keys->count, .letters = keys->letters};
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

static void print_name(const struct set *set) {
    print_file_name(set->path);
    printf(", %s |", set->cut->flag + strlen("--"));
}

static void print_details(const struct set *set) {
    for (enum contender contender = 0; contender < CONTENDERS; contender++) {
        printf(contender ? "|  |" : "| ");
        if (contender == 0)
            print_name(set);
        printf(" %s |", maps[contender].name);
        print_cell((double)set->in[SHUFFLED].of[contender].stats.nodes, 0);
        print_cell((double)set->in[SHUFFLED].of[contender].stats.bytes / 1e6, 1);
        for (enum order order = 0; order < ORDERS; order++) {
            const struct result *result = &set->in[order].of[contender];
            double scale = 1e9 / (double)set->in[order].count;
            print_cell(result->build * scale, 0);
            print_cell(result->search * scale, 0);
            print_cell(result->look_up * scale, 0);
        }
        printf("\n");
    }
}

/* 0 if either was not measured. */
static double over(double a, double b) { return b > 0 ? a / b : 0; }

static double search_ratio(const struct results *results) {
    return over(results->of[PATRICIA].search, results->of[HASHED].search);
}

static double build_ratio(const struct results *results) {
    return over(results->of[PATRICIA].build, results->of[HASHED].build);
}

static double long_key_ratio(const struct results *results) {
    return over(results->of_long_keys[JUDY].look_up, results->of_long_keys[HASHED].look_up);
}

static double long_search_ratio(const struct results *results) {
    return over(results->of_long_keys[JUDY].look_up, results->of_long_keys[HASHED].search);
}

static double memory_ratio(const struct results *results) {
    return over((double)results->of[HASHED].stats.bytes, (double)results->of[JUDY].stats.bytes);
}

static void print_ratios(const char *title, double (*ratio)(const struct results *),
                         const struct set *sets, const struct set *end) {
    for (enum order order = 0; order < ORDERS; order++) {
        printf("| %s | %s |", order ? "" : title, order == SHUFFLED ? "shuffled" : "file");
        struct mean mean = {0};
        for (const struct set *set = sets; set < end; set++) {
            double value = ratio(&set->in[order]);
            print_cell(value, 2);
            if (value > 0)
                mean_add(&mean, value);
        }
        if (mean.count > 0)
            printf(" **%.2f**", geometric_mean(&mean));
        printf(" |\n");
    }
}

/* The columns of the paper's Table 2, with the strings in the order of the file. */
static void print_papers_table(const struct set *sets, const struct set *end) {
    printf("| Set | Nodes: Patricia | XOR only | hashed | Construction, ms: Patricia | XOR only "
           "| hashed | Search, ms: Patricia | XOR only | hashed |\n"
           "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const struct set *set = sets; set < end; set++) {
        const struct result *of = set->in[AS_IN_FILE].of;
        printf("| ");
        print_name(set);
        for (enum contender contender = PATRICIA; contender <= HASHED; contender++)
            print_cell((double)of[contender].stats.nodes, 0);
        for (enum contender contender = PATRICIA; contender <= HASHED; contender++)
            print_cell(of[contender].build * 1e3, 1);
        for (enum contender contender = PATRICIA; contender <= HASHED; contender++)
            print_cell(of[contender].search * 1e3, 1);
        printf("\n");
    }
}

static void print_tables(const struct set *sets, const struct set *end) {
    print_papers_table(sets, end);
    printf("\n| Ratio | Order |");
    for (const struct set *set = sets; set < end; set++) {
        printf(" ");
        print_name(set);
    }
    printf(" Geometric mean |\n|---|---|--:|");
    for (const struct set *set = sets; set < end; set++)
        printf("--:|");
    printf("\n");
    print_ratios("Prefix search, times as fast as Patricia", search_ratio, sets, end);
    print_ratios("Construction, times as fast as Patricia", build_ratio, sets, end);
    print_ratios("Long keys: look-up, times as fast as Judy", long_key_ratio, sets, end);
    print_ratios("Long keys: prefix search, times as fast as Judy's look-up", long_search_ratio,
                 sets, end);
    print_ratios("Memory, times Judy's", memory_ratio, sets, end);

    printf("\n| Set | Strings | Distinct | Mean length of those | Bytes a key "
           "|\n|---|--:|--:|--:|--:|\n");
    for (const struct set *set = sets; set < end; set++) {
        const struct results *distinct = &set->in[SHUFFLED];
        printf("| ");
        print_name(set);
        printf(" %zu | %zu | %.1f | %.1f |\n", set->in[AS_IN_FILE].count, distinct->count,
               (double)distinct->letters / (double)distinct->count,
               (double)distinct->of[HASHED].stats.bytes / (double)distinct->count);
    }

    printf("\n| Set | Structure | Nodes | MB | File: build | search | look-up "
           "| Shuffled: build | search | look-up |\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const struct set *set = sets; set < end; set++)
        print_details(set);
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

/* False, after a message, if it has no key. */
static bool measure_set(struct set *set) {
    struct file text = read_text(set->path);
    struct keys all = cut_keys(text, set->cut);
    free(text.bytes);
    if (all.count == 0)
        message(set->path, "%s finds no string in it; skipped", set->cut->flag);
    else if (all.longest > PEERS_LONGEST_KEY)
        message(set->path, "Judy and HAT-trie are left out: a string has %zu bytes", all.longest);
    else if (all.has_zero)
        message(set->path, "Judy is left out: a string has a zero byte; --strings cuts there");
    if (all.count > 0) {
        struct keys shuffled = shuffled_keys(&all, 1), reshuffled = shuffled_keys(&all, 2);
        compare(&all, &all, &set->in[AS_IN_FILE]);
        compare(&shuffled, &reshuffled, &set->in[SHUFFLED]);
        free_keys(&shuffled);
        free_keys(&reshuffled);
    }
    free_keys(&all);
    return all.count > 0;
}

int main(int argc, char **argv) {
    message_set_program("bench-trie");
    struct words paths = {0};
    const struct cut *cut = cut_named("--lines"), **cuts = NULL;
    bool has_random_words = false;
    for (int i = 1; i < argc; i++) {
        size_t before = paths.count;
        if (strcmp(argv[i], "--random-words") == 0)
            has_random_words = true;
        else if (strncmp(argv[i], "--", 2) == 0)
            cut = cut_named(argv[i]);
        else
            add_texts(&paths, argv[i]);
        require(cut, "the cuts are --lines, --words, --strings, --fasta and --fastq");
        cuts = reallocarray(cuts, paths.count + 1, sizeof(const struct cut *));
        require(cuts, "out of memory");
        while (before < paths.count)
            cuts[before++] = cut;
    }
    struct set *sets = allocate(paths.count + 1, sizeof *sets), *end = sets;
    for (size_t i = 0; i < paths.count; i++) {
        *end = (struct set){.path = paths.items[i], .cut = cuts[i]};
        end += measure_set(end);
    }
    require(end > sets, "no file to measure");
    print_tables(sets, end);
    if (has_random_words)
        print_bytes_of_random_words();
    free(sets);
    free(cuts);
    words_free(&paths);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
