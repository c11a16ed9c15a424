/* micro.c - one micro trie that is large enough for three levels of B-tree */
#include "trie/cases.h"
#include "trie/invariants.h"

/* The keys are the numbers from 0, spread over the word. */
static struct lzd_letters numbered(uint64_t number, uint8_t bytes[LZD_WORD]) {
    enum { SPREAD = 47 };
    lzd_store64_be(bytes, number << SPREAD);
    return (struct lzd_letters){bytes, 0, LZD_WORD};
}

/* Deleting ranges of keys empties whole buckets and nodes, from the front, middle and back. */
START_TEST(a_dictionary_loses_whole_ranges) {
    enum { KEYS = 30000, RANGE = 1500, RANGES = KEYS / RANGE };
    struct lzd_trie *trie = new_trie(options_of_kind(_i));
    uint8_t bytes[LZD_WORD];
    for (uint64_t i = 0; i < KEYS; i++) {
        struct lzd_letters key = numbered(i, bytes);
        insert(trie, &key);
    }
    ck_assert_uint_eq(lzd_large_of(lzd_micro_at(trie, trie->root))->tree.height, 2);
    for (uint64_t turn = 0; turn < RANGES; turn++) {
        for (uint64_t first = turn * 7 % RANGES * RANGE, i = first; i < first + RANGE; i++) {
            struct lzd_letters key = numbered(i, bytes);
            trie->lost_weight = 0; /* so that it is never rebuilt */
            EXPECT(lzd_trie_delete(trie, &key));
        }
        expect_no_fault(trie_fault(trie));
        size_t count;
        ck_assert_int_eq(lzd_trie_count(trie, NULL, &count), LZD_OK);
        ck_assert_uint_eq(count, KEYS - (turn + 1) * RANGE);
    }
    ck_assert(lzd_is_large(lzd_micro_at(trie, trie->root)));
    lzd_trie_free(trie);
}
END_TEST

/* Removal leaves its notes in the table, so it has to be made anew although it never grows. */
START_TEST(a_table_outlasts_churn) {
    enum { KEYS = 100, TURNS = 5000 };
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    uint8_t bytes[LZD_WORD];
    for (uint64_t i = 0; i < TURNS; i++) {
        struct lzd_letters key = numbered(i, bytes);
        EXPECT(!lzd_trie_find(trie, &key, NULL));
        insert(trie, &key);
        key = numbered(i - KEYS, bytes);
        trie->lost_weight = 0;
        EXPECT(lzd_trie_delete(trie, &key) == (i >= KEYS));
    }
    expect_no_fault(trie_fault(trie));
    ck_assert_uint_le(lzd_large_of(lzd_micro_at(trie, trie->root))->table.groups, KEYS / 2);
    lzd_trie_free(trie);
}
END_TEST

void add_dictionary_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_dictionary_loses_whole_ranges, 0, 4);
    tcase_add_test(tests, a_table_outlasts_churn);
}
