/* cases.c - promises of lzd/trie.h that random operations on short keys do not reach */
#include "trie/cases.h"
#include "support/allocator.h"
#include "trie/core/place.h"
#include "trie/invariants.h"
#include "trie/model.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

START_TEST(bad_options_are_refused) {
    static const struct lzd_trie_options bad[] = {{.letter_bits = 3},
                                                  {.letter_bits = 16},
                                                  {.variant = (enum lzd_trie_variant)2},
                                                  {.dictionary = (enum lzd_trie_dictionary)2}};
    struct lzd_trie *trie;
    for (size_t i = 0; i < LZD_COUNT(bad); i++) {
        ck_assert_int_eq(lzd_trie_new(&bad[i], &trie), LZD_ERR_USAGE);
        ck_assert_ptr_null(trie);
    }
}
END_TEST

START_TEST(misuse_is_refused) {
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    struct lzd_locus locus = insert(trie, TEXT("anticipate"));
    struct lzd_key key;
    ck_assert_int_eq(lzd_trie_nearest_marked(trie, &locus, &key), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_trie_insert_range(trie, &locus, TEXT("anti"), 0, NULL), LZD_ERR_USAGE);
    struct lzd_letters endless = {"", 0, LZD_TRIE_MAX_LENGTH - locus.depth + 1};
    ck_assert_int_eq(lzd_trie_insert(trie, &locus, &endless, 0, NULL), LZD_ERR_TOO_LARGE);
    endless.length = (size_t)LZD_TRIE_MAX_LENGTH + 1;
    ck_assert_int_eq(lzd_trie_insert_range(trie, NULL, &endless, 0, NULL), LZD_ERR_TOO_LARGE);

    ck_assert(!lzd_trie_delete(trie, TEXT("anti")));
    ck_assert_int_eq(lzd_trie_key_at(trie, &locus, &key), LZD_OK);
    ck_assert(lzd_trie_delete(trie, TEXT("anticipate")));
    ck_assert_int_eq(lzd_trie_key_at(trie, &locus, &key), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_trie_search(trie, &locus, TEXT("d"), &locus), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_trie_insert(trie, &locus, TEXT("d"), 0, NULL), LZD_ERR_USAGE);
    lzd_trie_free(trie);
}
END_TEST

START_TEST(the_empty_key_needs_no_bytes) {
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.letter_bits = 1U << _i});
    const struct lzd_letters nothing = {0};
    ck_assert(!lzd_trie_find(trie, &nothing, NULL));
    insert(trie, &nothing);
    struct lzd_key key;
    ck_assert(lzd_trie_longest_key(trie, TEXT("a"), &key) && key.letters.length == 0);
    ck_assert(lzd_trie_delete(trie, &nothing) && !lzd_trie_find(trie, &nothing, NULL));
    lzd_trie_free(trie);
}
END_TEST

START_TEST(dna_goes_32_letters_a_step) {
    enum { LENGTH = 320 };
    char bases[LENGTH];
    uint8_t packed[LENGTH / 4];
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.letter_bits = 2});
    for (size_t branch = 0; branch <= LENGTH; branch++) { /* at every depth of the path AAA... */
        memset(bases, 'A', LENGTH);
        memset(bases + branch, 'G', LENGTH - branch);
        EXPECT(lzd_pack_letters(2, "ACGT", bases, LENGTH, packed) == LZD_OK);
        insert(trie, &(struct lzd_letters){packed, 0, LENGTH});
    }
    struct lzd_trie_place place;
    lzd_trie_follow(trie, trie->root, 0, (struct lzd_string){packed, 0, LENGTH}, &place);
    ck_assert_uint_eq(place.depth, LENGTH);
    ck_assert_uint_eq(place.steps, LENGTH / 32);
    lzd_trie_free(trie);
}
END_TEST

START_TEST(letters_are_packed_from_the_top_bit) {
    uint8_t packed[2];
    ck_assert_int_eq(lzd_pack_letters(2, "ACGT", "CGTAT", 5, packed), LZD_OK);
    ck_assert_mem_eq(packed, "\x6C\xC0", 2);
    ck_assert_int_eq(lzd_pack_letters(2, "ACGT", "CGN", 3, packed), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_pack_letters(2, "ACGTN", "C", 1, packed), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_pack_letters(3, "ACGT", "C", 1, packed), LZD_ERR_USAGE);
}
END_TEST

/* All of the text that should not be read is made unreadable. */
START_TEST(a_range_costs_only_the_part_that_matches) {
    enum { PAGES = 4096, WORDS = 100 };
    size_t page = (size_t)sysconf(_SC_PAGESIZE), size = PAGES * page;
    uint8_t *text = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(text != MAP_FAILED && mprotect(text, 3 * page, PROT_READ | PROT_WRITE) == 0);
    text[3 * page - LZD_WORD] = 1;
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    struct lzd_locus from;
    ck_assert(lzd_trie_insert_range(trie, NULL, &(struct lzd_letters){text, 0, size}, 0, NULL) ==
              LZD_OK);
    ck_assert(lzd_trie_search(trie, NULL, &(struct lzd_letters){text, 0, 2 * page}, &from) ==
              LZD_OK);
    ck_assert(mprotect(text + page, page, PROT_NONE) == 0); /* between the root and `from` */
    for (size_t start = LZD_WORD; start < WORDS * LZD_WORD; start += LZD_WORD)
        ck_assert(lzd_trie_insert_range(trie, &from,
                                        &(struct lzd_letters){text, start, size - start}, 0,
                                        NULL) == LZD_OK);
    ck_assert_uint_eq(stats_of(trie).keys, WORDS);
    ck_assert_uint_lt(stats_of(trie).bytes, 200 * WORDS);
    lzd_trie_free(trie);
    ck_assert(munmap(text, size) == 0);
}
END_TEST

START_TEST(long_keys_are_copied_and_given_back) {
    enum { LONGEST = 3 << 20 };
    struct ledger ledger = {0};
    struct lzd_trie *trie = new_trie(
        (struct lzd_trie_options){.letter_bits = 1U << _i, .allocator = ledger_allocator(&ledger)});
    uint8_t *text = memset(must_allocate(LONGEST), 'x', LONGEST);
    for (size_t length = LONGEST; length; length = length * 2 / 3)
        insert(trie, &(struct lzd_letters){text, 0, length});
    expect_no_fault(trie_fault(trie));
    for (size_t length = LONGEST; length; length = length * 2 / 3) {
        uint64_t value;
        struct lzd_letters key = {text, 0, length};
        ck_assert(lzd_trie_find(trie, &key, &value) && value == length);
        ck_assert(lzd_trie_delete(trie, &key));
        expect_no_fault(trie_fault(trie));
    }
    ck_assert_uint_lt(ledger.live_bytes, 16 << 10);
    lzd_trie_free(trie);
    free(text);
}
END_TEST

START_TEST(memory_follows_the_keys_down) {
    enum { KEYS = 40000 };
    struct ledger ledger = {0};
    struct lzd_trie *trie =
        new_trie((struct lzd_trie_options){.variant = _i & 1 ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED,
                                           .dictionary = _i & 2 ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE,
                                           .marks = _i & 1,
                                           .allocator = ledger_allocator(&ledger)});
    struct random random = random_for_case(_i);
    uint64_t word;
    for (size_t i = 0; i < KEYS; i++) {
        struct lzd_letters key = next_key(&random, &word);
        insert(trie, &key);
    }
    size_t full = ledger.live_bytes;
    ck_assert_double_eq_tol((double)stats_of(trie).bytes / (double)full, 1, 0.01);
    random = random_for_case(_i);
    for (size_t left = KEYS; left > KEYS / 100; left--) {
        struct lzd_letters key = next_key(&random, &word);
        EXPECT(lzd_trie_delete(trie, &key));
        if (left % 10001 == 0)
            expect_no_fault(trie_fault(trie));
    }
    ck_assert_uint_lt(ledger.live_bytes, full / 10);
    lzd_trie_free(trie);
}
END_TEST

START_TEST(clearing_gives_the_memory_back_and_cannot_fail) {
    struct ledger ledger = {0};
    struct lzd_trie *trie =
        new_trie((struct lzd_trie_options){.marks = true, .allocator = ledger_allocator(&ledger)});
    struct random random = random_for_case(_i);
    size_t empty = ledger.live_bytes;
    for (size_t i = 0; i < 30000; i++) {
        uint64_t word;
        struct lzd_letters key = next_key(&random, &word);
        insert(trie, &key);
    }
    size_t calls = ledger.calls;
    lzd_trie_clear(trie);
    ck_assert_uint_eq(ledger.calls, calls);
    ck_assert_uint_lt(ledger.live_bytes, 2 * empty);
    ck_assert_uint_eq(lzd_trie_size(trie), 0);
    lzd_trie_free(trie);
}
END_TEST

/* Each call that takes letters is given those of a key, or of the struct that it writes. */
START_TEST(letters_may_be_the_tries_own) {
    enum { KEYS = 300 };
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    struct lzd_insertion last = {.locus = insert(trie, TEXT("ab"))};
    struct lzd_cursor cursor;
    for (size_t i = 1; i < KEYS; i++) {
        EXPECT(lzd_trie_first(trie, &cursor));
        EXPECT(lzd_trie_put(trie, &last.locus, &cursor.key.letters, i, &last) == LZD_OK);
    }
    for (size_t length = 4; length <= 2 * KEYS; length += 2) {
        EXPECT(lzd_trie_upper_bound(trie, &cursor.key.letters, &cursor));
        EXPECT(lzd_trie_longest_key(trie, &cursor.key.letters, &cursor.key));
        EXPECT(cursor.key.letters.length == length);
        EXPECT(memcmp((const char *)cursor.key.letters.bytes + length - 4, "abab", 4) == 0);
    }
    while (lzd_trie_last(trie, &cursor))
        EXPECT(lzd_trie_delete(trie, &cursor.key.letters));
    lzd_trie_free(trie);
}
END_TEST

/* The trie is copied into new memory on the way, more than once. */
START_TEST(a_cursor_deletes_as_it_goes) {
    enum { KEYS = 5000, SPARED = 50 };
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    uint8_t bytes[LZD_WORD];
    for (uint64_t i = 0; i < KEYS; i++) {
        lzd_store64_be(bytes, i);
        EXPECT(lzd_trie_put(trie, NULL, &(struct lzd_letters){bytes, 0, LZD_WORD}, i, NULL) ==
               LZD_OK);
    }
    struct lzd_cursor cursor;
    lzd_trie_first(trie, &cursor);
    for (uint64_t i = 0; i < KEYS; i++) {
        EXPECT(cursor.key.found && cursor.key.value == i);
        EXPECT((i % SPARED ? lzd_trie_delete_at(trie, &cursor) : lzd_trie_next(trie, &cursor)) ==
               LZD_OK);
    }
    ck_assert(!cursor.key.found);
    ck_assert_uint_eq(lzd_trie_size(trie), KEYS / SPARED);
    lzd_trie_free(trie);
}
END_TEST

START_TEST(half_an_allocator_is_never_called) {
    struct ledger ledger = {0};
    struct lzd_allocator half = ledger_allocator(&ledger);
    if (_i)
        half.allocate = NULL;
    else
        half.release = NULL;
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.allocator = half});
    insert(trie, TEXT("anticipate"));
    lzd_trie_free(trie);
    ck_assert(ledger.calls == 0 && ledger.live_bytes == 0);
}
END_TEST

static bool count_in_order(void *context, const struct lzd_key *key, size_t shared) {
    size_t *length = context;
    EXPECT(key->letters.length > *length && shared == (*length ? *length - 1 : 0));
    *length = key->letters.length;
    return true;
}

/* a, ba, bba...: too deep for recursion, and for what a walk remembers. */
START_TEST(a_deep_trie_is_walked_and_counted) {
    enum { KEYS = 200000 };
    uint8_t *text = memset(must_allocate(KEYS), 'b', KEYS);
    text[KEYS - 1] = 'a';
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){0});
    struct lzd_locus from = {0};
    for (size_t length = 1; length <= KEYS; length++) {
        struct lzd_letters key = {text, KEYS - length, length};
        EXPECT(lzd_trie_insert_range(trie, &from, &key, 0, NULL) == LZD_OK);
        EXPECT(lzd_trie_search(trie, &from, TEXT("b"), &from) == LZD_OK);
    }
    size_t length = 0, count;
    ck_assert(lzd_trie_walk(trie, NULL, count_in_order, &length) == LZD_OK && length == KEYS);
    ck_assert(lzd_trie_count(trie, NULL, &count) == LZD_OK && count == KEYS);
    ck_assert_uint_eq(stats_of(trie).boundary_nodes, KEYS / LZD_WORD - 1);
    lzd_trie_free(trie);
    free(text);
}
END_TEST

static size_t nearest_length(const struct lzd_trie *trie, const char *pattern) {
    struct lzd_locus locus;
    struct lzd_key key;
    ck_assert_int_eq(lzd_trie_search(trie, NULL, TEXT(pattern), &locus), LZD_OK);
    ck_assert_int_eq(lzd_trie_nearest_marked(trie, &locus, &key), LZD_OK);
    return key.letters.length;
}

START_TEST(a_mark_goes_with_its_key) {
    static const char *const keys[] = {"in", "international", "internationalise",
                                       "internationally"};
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.marks = true});
    for (size_t i = 0; i < LZD_COUNT(keys); i++) {
        struct lzd_locus locus = insert(trie, TEXT(keys[i]));
        ck_assert_int_eq(lzd_trie_mark(trie, &locus), LZD_OK);
    }
    ck_assert_uint_eq(nearest_length(trie, "internationalism"), 13);
    ck_assert(lzd_trie_delete(trie, TEXT("international")));
    ck_assert_uint_eq(nearest_length(trie, "internationalism"), 2);
    struct lzd_locus again = insert(trie, TEXT("international"));
    ck_assert_uint_eq(nearest_length(trie, "internationalism"), 2);
    ck_assert_int_eq(lzd_trie_mark(trie, &again), LZD_OK);
    ck_assert_uint_eq(nearest_length(trie, "internationalism"), 13);
    lzd_trie_free(trie);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_options_are_refused);
    tcase_add_test(tests, misuse_is_refused);
    tcase_add_loop_test(tests, the_empty_key_needs_no_bytes, 0, 4);
    tcase_add_test(tests, dna_goes_32_letters_a_step);
    tcase_add_test(tests, letters_are_packed_from_the_top_bit);
    tcase_add_test(tests, a_range_costs_only_the_part_that_matches);
    tcase_add_loop_test(tests, long_keys_are_copied_and_given_back, 0, 4);
    tcase_add_loop_test(tests, memory_follows_the_keys_down, 0, 4);
    tcase_add_test(tests, clearing_gives_the_memory_back_and_cannot_fail);
    tcase_add_test(tests, letters_may_be_the_tries_own);
    tcase_add_test(tests, a_cursor_deletes_as_it_goes);
    tcase_add_loop_test(tests, half_an_allocator_is_never_called, 0, 2);
    tcase_add_test(tests, a_deep_trie_is_walked_and_counted);
    tcase_add_test(tests, a_mark_goes_with_its_key);
    add_cost_tests(tests);
    add_dictionary_tests(tests);
    add_saving_tests(tests);
}

int main(void) { return run_tests("trie cases", add_tests); }
