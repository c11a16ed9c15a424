/* costs.c - the steps and the memory that calls take, where they could pile up */
#include "trie/cases.h"
#include "trie/core/place.h"
#include "trie/invariants.h"
#include "trie/marks/marks.h"
#include "trie/model.h"

#include <stdlib.h>

static struct lzd_trie_place place_of(const struct lzd_trie *trie, const void *bytes,
                                      uint32_t length) {
    struct lzd_trie_place place;
    lzd_trie_leap(trie, (struct lzd_string){bytes, 0, length}, &place);
    return place;
}

/* All keys, and those that start with the new key's first byte. */
START_TEST(a_count_after_each_insertion_reads_one_path) {
    enum { KEYS = 20000, LEVELS = 4 };
    struct lzd_trie *trie = new_trie(options_of_kind(_i));
    struct random random = random_for_case(_i);
    size_t with_byte[UINT8_MAX + 1] = {0};
    for (size_t keys = 1; keys <= KEYS; keys++) {
        uint64_t word, steps = 0;
        struct lzd_letters key = next_key(&random, &word);
        insert(trie, &key);
        struct lzd_trie_place all = place_of(trie, NULL, 0), some = place_of(trie, &word, 1);
        EXPECT(lzd_count_below(trie, &all, &steps) == keys);
        EXPECT(lzd_count_below(trie, &some, &steps) == ++with_byte[*(uint8_t *)&word]);
        EXPECT(steps <= 3 * LEVELS * LZD_FANOUT);
    }
    expect_no_fault(trie_fault(trie));
    lzd_trie_free(trie);
}
END_TEST

/* The pattern leaves the first edge, and then has the word that each micro trie below it wants. */
START_TEST(a_search_does_not_run_far_past_a_difference) {
    enum { LENGTH = 16000, LEVEL = 2 * LZD_WORD, DIFFERENCE = LZD_WORD + 3 };
    uint8_t *text = memset(must_allocate(LENGTH), 'a', LENGTH);
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    for (size_t length = LEVEL; length <= LENGTH; length += LEVEL)
        insert(trie, &(struct lzd_letters){text, 0, length});
    ck_assert_uint_eq(place_of(trie, text, LENGTH).depth, LENGTH);
    for (uint32_t level = 0; level < 40; level++) {
        text[level * LEVEL + DIFFERENCE] = 'b';
        struct lzd_trie_place place = place_of(trie, text, LENGTH);
        EXPECT(place.depth == level * LEVEL + DIFFERENCE && place.steps <= 3 * level + 20);
        text[level * LEVEL + DIFFERENCE] = 'a';
    }
    lzd_trie_free(trie);
    free(text);
}
END_TEST

static uint64_t steps_to_no_mark(const struct lzd_trie *trie, const void *bytes, uint32_t length) {
    struct lzd_trie_place place = place_of(trie, bytes, length);
    uint64_t steps = 0;
    EXPECT(lzd_nearest_marked(trie, &place, &steps) == 0);
    return steps;
}

/* One heavy key keeps the trie from being copied, while a key above all others comes and goes. */
START_TEST(marks_of_deleted_keys_do_not_pile_up) {
    enum { HEAVY = 4 << 20, KEYS = 3000, TURNS = 40000, STEM = 4 };
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.marks = true});
    uint8_t *heavy = memset(must_allocate(HEAVY), 0, HEAVY);
    insert(trie, &(struct lzd_letters){heavy, 0, HEAVY});
    struct random random = random_for_case(_i);
    uint64_t word;
    for (size_t i = 0; i < KEYS; i++) {
        struct lzd_letters key = next_key(&random, &word);
        memset(&word, 'x', STEM);
        insert(trie, &key);
    }
    for (size_t turn = 0; turn < TURNS; turn++) {
        struct lzd_locus locus = insert(trie, TEXT("xx"));
        EXPECT(lzd_trie_mark(trie, &locus) == LZD_OK && lzd_trie_delete(trie, TEXT("xx")));
        EXPECT(lzd_nma_bytes(&trie->nma) <= 100 * KEYS);
        EXPECT(steps_to_no_mark(trie, &word, sizeof word) <= 3);
    }
    expect_no_fault(trie_fault(trie));
    lzd_trie_free(trie);
    free(heavy);
}
END_TEST

/* a, aa, aaa...: all are marked, and then unmarked from the top, from the bottom, or all over. */
START_TEST(unmarked_keys_hardly_slow_a_query) {
    enum { KEYS = 1 << 13 };
    static const size_t strides[] = {1, KEYS - 1, 2731};
    uint8_t *text = memset(must_allocate(KEYS), 'a', KEYS);
    struct lzd_locus *loci = must_allocate(KEYS * sizeof *loci);
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.marks = true});
    struct lzd_insertion last = {0};
    for (size_t i = 0; i < KEYS; i++) {
        EXPECT(lzd_trie_insert_range(trie, &last.locus, &(struct lzd_letters){text, 0, i + 1}, 0,
                                     &last) == LZD_OK);
        loci[i] = last.locus;
        EXPECT(lzd_trie_mark(trie, &loci[i]) == LZD_OK);
    }
    uint64_t before = trie->nma.steps;
    for (size_t i = 0; i < KEYS; i++)
        EXPECT(lzd_trie_unmark(trie, &loci[i * strides[_i] % KEYS]) == LZD_OK);
    ck_assert_uint_le(trie->nma.steps - before, 20 * KEYS);
    ck_assert_uint_le(steps_to_no_mark(trie, text, KEYS), KEYS / 500);
    expect_no_fault(trie_fault(trie));
    lzd_trie_free(trie);
    free(loci);
    free(text);
}
END_TEST

START_TEST(a_key_of_eight_bytes_takes_48) {
    enum { KEYS = 400000 }; /* enough to hide the unused part of the last chunk */
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    struct random random = random_for_case(_i);
    for (size_t i = 0; i < KEYS; i++) {
        uint64_t word;
        struct lzd_letters key = next_key(&random, &word);
        insert(trie, &key);
    }
    ck_assert_uint_le(lzd_trie_bytes(trie), 48 * KEYS);
    lzd_trie_free(trie);
}
END_TEST

void add_cost_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_count_after_each_insertion_reads_one_path, 0, 4);
    tcase_add_test(tests, a_search_does_not_run_far_past_a_difference);
    tcase_add_test(tests, marks_of_deleted_keys_do_not_pile_up);
    tcase_add_loop_test(tests, unmarked_keys_hardly_slow_a_query, 0, 3);
    tcase_add_test(tests, a_key_of_eight_bytes_takes_48);
}
