/* keys.c - the bytes of a saved trie, and what loading refuses. The trials load whole ones. */
#include "base/word.h"
#include "support/allocator.h"
#include "trie/cases.h"
#include "trie/invariants.h"
#include "trie/model.h"
#include "trie/saved/file.h"

#include <stdlib.h>

/* As format/INDEX.md has it, but for the check. */
static const uint8_t example[] = {
    0x89, 'l', 'z', 'd', 't', 'r', 'i', '\n', 20, 0, 0, 0, /* the magic, and a piece's size */
    1,    3,   0,   0,   1,   2,                           /* version, options, number of keys */
    0,    2,   'a', 'n', 7,   1,                           /* "an": 7, marked */
    2,    3,   't', 'i', 'c', 172, 2,   0,                 /* "antic": 300 */
    0,    0,   0,   0};

enum { OPTIONS_AT = FILE_VERSION_AT + 1, COUNT_AT = OPTIONS_AT + 4, SECOND_AT = COUNT_AT + 7 };

static struct saved_file example_file(void) {
    struct saved_file file = {0};
    file_write(&file, example, sizeof example);
    file_reseal(&file);
    return file;
}

static enum lzd_status load(struct saved_file file, struct ledger *ledger) {
    struct lzd_allocator allocator = ledger_allocator(ledger);
    struct lzd_trie *trie;
    enum lzd_status status = lzd_trie_load(&allocator, file_read, &file, &trie);
    EXPECT((status == LZD_OK) == (trie != NULL));
    if (trie)
        expect_no_fault(trie_fault(trie));
    lzd_trie_free(trie);
    EXPECT(ledger->live_bytes == 0);
    return status;
}

START_TEST(the_bytes_are_as_specified) {
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.marks = true});
    struct lzd_insertion an;
    ck_assert_int_eq(lzd_trie_insert(trie, NULL, TEXT("antic"), 300, NULL), LZD_OK);
    ck_assert_int_eq(lzd_trie_insert(trie, NULL, TEXT("an"), 7, &an), LZD_OK);
    ck_assert_int_eq(lzd_trie_mark(trie, &an.locus), LZD_OK);
    struct saved_file file = {0}, expected = example_file();
    ck_assert_int_eq(lzd_trie_save(trie, file_write, &file), LZD_OK);
    ck_assert_uint_eq(file.size, expected.size);
    ck_assert_mem_eq(file.bytes, expected.bytes, file.size);
    lzd_trie_free(trie);
    free(file.bytes);
    free(expected.bytes);
}
END_TEST

START_TEST(every_flipped_bit_and_every_cut_is_refused) {
    struct saved_file file = example_file();
    for (size_t bit = 0; bit < 8 * file.size; bit++) {
        file.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        enum lzd_status status = load(file, &(struct ledger){0});
        EXPECT(bit / 8 < FILE_MAGIC_SIZE
                   ? status == LZD_ERR_FOREIGN
                   : status == LZD_ERR_DAMAGED ||
                         (status == LZD_ERR_TRUNCATED && bit / 8 < FILE_VERSION_AT));
        file.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    while (file.size--)
        EXPECT(load(file, &(struct ledger){0}) ==
               (file.size ? LZD_ERR_TRUNCATED : LZD_ERR_FOREIGN));
    free(file.bytes);
}
END_TEST

START_TEST(a_broken_rule_is_refused_despite_its_check) {
    static const struct {
        size_t at;
        uint8_t byte;
        enum lzd_status status;
    } edits[] = {{FILE_VERSION_AT, 2, LZD_ERR_UNSUPPORTED},
                 {FILE_VERSION_AT, 0, LZD_ERR_DAMAGED},
                 {OPTIONS_AT, 4, LZD_ERR_DAMAGED},
                 {OPTIONS_AT + 1, 2, LZD_ERR_DAMAGED},
                 {OPTIONS_AT + 2, 2, LZD_ERR_DAMAGED},
                 {COUNT_AT, 1, LZD_ERR_DAMAGED}, /* Bytes are left over. */
                 {COUNT_AT, 3, LZD_ERR_TRUNCATED},
                 {SECOND_AT - 1, 2, LZD_ERR_DAMAGED}, /* a mark */
                 {SECOND_AT, 3, LZD_ERR_DAMAGED},     /* It shares more than there is. */
                 {SECOND_AT, 1, LZD_OK}};
    struct saved_file file = example_file();
    for (size_t i = 0; i < LZD_COUNT(edits); i++) {
        file.bytes[edits[i].at] = edits[i].byte;
        file_reseal(&file);
        ck_assert_int_eq(load(file, &(struct ledger){0}), edits[i].status);
        file.bytes[edits[i].at] = example[edits[i].at];
    }
    free(file.bytes);
}
END_TEST

/* Keys of many pieces, in letters of each width. */
START_TEST(failures_of_memory_and_of_the_file_are_reported) {
    enum { LONGEST = 200000 };
    struct lzd_trie *trie = new_trie((struct lzd_trie_options){.letter_bits = 1U << _i});
    struct random random = random_for_case(_i);
    uint8_t *text = must_allocate(LONGEST);
    for (size_t i = 0; i < LONGEST; i++)
        text[i] = (uint8_t)random_word(&random);
    for (size_t length = LONGEST; length; length /= 7)
        insert(trie, &(struct lzd_letters){text, 0, length});
    struct saved_file file = {0}, full = {.fails_at = 20000};
    ck_assert_int_eq(lzd_trie_save(trie, file_write, &full), LZD_ERR_IO);
    ck_assert_int_eq(lzd_trie_save(trie, file_write, &file), LZD_OK);
    lzd_trie_free(trie);

    size_t failing = 1;
    while (load(file, &(struct ledger){.fail_at = failing}) == LZD_ERR_MEMORY)
        failing++;
    ck_assert_uint_gt(failing, 5);
    file.fails_at = file.size - 1;
    ck_assert_int_eq(load(file, &(struct ledger){0}), LZD_ERR_IO);

    file.fails_at = 0;
    file_write(&file, "more", 4);
    ck_assert_int_eq(lzd_trie_load(NULL, file_read, &file, &trie), LZD_OK);
    ck_assert_uint_eq(file.at, file.size - 4);
    ck_assert(lzd_trie_find(trie, &(struct lzd_letters){text, 0, LONGEST}, NULL));
    lzd_trie_free(trie);
    free(file.bytes);
    free(full.bytes);
    free(text);
}
END_TEST

void add_saving_tests(TCase *tests) {
    tcase_add_test(tests, the_bytes_are_as_specified);
    tcase_add_test(tests, every_flipped_bit_and_every_cut_is_refused);
    tcase_add_test(tests, a_broken_rule_is_refused_despite_its_check);
    tcase_add_loop_test(tests, failures_of_memory_and_of_the_file_are_reported, 0, 4);
}
