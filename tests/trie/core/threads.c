/* threads.c - many readers of one trie and one suffix tree, which all count for the first time */
#include "support/texts.h"
#include "trie/cases.h"
#include "trie/invariants.h"

#include <lzd/sst.h>
#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 4, TEXT_SIZE = 6000, KEY_LENGTH = 150, PATTERNS = 60 };

struct shared {
    struct bytes text;
    struct lzd_trie *trie; /* of the text from each position, cut short */
    struct lzd_sst *tree;  /* of each position, and unfinished */
    pthread_barrier_t start;
};

static bool tally(void *count, size_t position) {
    (void)position;
    ++*(size_t *)count;
    return true;
}

static bool discard(void *context, const void *bytes, size_t size) {
    (void)context, (void)bytes;
    return size > 0;
}

/* Each count is compared with a way that remembers nothing. */
static const char *pattern_fault(const struct shared *shared, const struct lzd_letters *pattern) {
    struct lzd_locus locus;
    struct lzd_cursor cursor;
    struct lzd_key key;
    size_t count, listed = 0, located = 0;
    REQUIRE(lzd_trie_search(shared->trie, NULL, pattern, &locus) == LZD_OK);
    REQUIRE(lzd_trie_count(shared->trie, &locus, &count) == LZD_OK);
    lzd_trie_lower_bound(shared->trie, pattern, &cursor);
    for (; cursor.key.found && memcmp(cursor.key.letters.bytes, pattern->bytes, locus.depth) == 0;
         listed++)
        REQUIRE(lzd_trie_next(shared->trie, &cursor) == LZD_OK);
    REQUIRE(count == listed && count > 0);
    REQUIRE(lzd_trie_nearest_marked(shared->trie, &locus, &key) == LZD_OK && !key.found);
    REQUIRE(!lzd_trie_find(shared->trie, pattern, NULL));
    REQUIRE(!lzd_trie_longest_key(shared->trie, pattern, &key));
    count = lzd_sst_count(shared->tree, pattern);
    REQUIRE(lzd_sst_locate(shared->tree, pattern, tally, &located) && count == located);
    return NULL;
}

static void *read_all(void *context) {
    struct shared *shared = context;
    pthread_barrier_wait(&shared->start);
    for (size_t i = 0; i < PATTERNS; i++) {
        struct lzd_letters pattern = {shared->text.data + 31 * i, 0, i % 20};
        const char *fault = pattern_fault(shared, &pattern);
        if (fault)
            return (void *)fault;
    }
    return lzd_trie_save(shared->trie, discard, NULL) == LZD_OK ? NULL : "it cannot be saved";
}

START_TEST(readers_do_not_disturb_each_other) {
    static const enum text_kind kinds[] = {TEXT_WORDS, TEXT_RUNS, TEXT_COPIES, TEXT_FIBONACCI};
    struct random random = random_for_case(_i);
    struct lzd_trie_options options = options_of_kind(_i);
    options.marks = true;
    struct shared shared = {.text = make_text(kinds[_i], TEXT_SIZE, &random),
                            .trie = new_trie(options)};
    for (size_t at = 0; at + KEY_LENGTH <= TEXT_SIZE; at++)
        insert(shared.trie, &(struct lzd_letters){shared.text.data, at, KEY_LENGTH});
    struct lzd_sst_options every = {.sampling = LZD_SAMPLE_EVERY, .every = 1};
    ck_assert_int_eq(lzd_sst_new(&every, &shared.tree, NULL), LZD_OK);
    struct lzd_letters text = {shared.text.data, 0, TEXT_SIZE};
    ck_assert_int_eq(lzd_sst_append(shared.tree, &text), LZD_OK);

    pthread_t threads[THREADS];
    ck_assert_int_eq(pthread_barrier_init(&shared.start, NULL, THREADS), 0);
    for (size_t i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, read_all, &shared), 0);
    for (size_t i = 0; i < THREADS; i++) {
        void *fault;
        ck_assert_int_eq(pthread_join(threads[i], &fault), 0);
        expect_no_fault(fault);
    }
    expect_no_fault(trie_fault(shared.trie));
    pthread_barrier_destroy(&shared.start);
    lzd_sst_free(shared.tree);
    lzd_trie_free(shared.trie);
    free(shared.text.data);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, readers_do_not_disturb_each_other, 0, 4);
}

int main(void) { return run_tests("trie threads", add_tests); }
