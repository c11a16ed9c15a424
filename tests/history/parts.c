/* parts.c - the ring, the needs, the indexes and both searches, each beside a naive model */
#include "frame/needs.h"
#include "history/dictionary.h"
#include "history/far.h"
#include "history/tests.h"
#include "match/dictionary.h"
#include "stream/archives.h"

#include <stdlib.h>

START_TEST(ring_holds_the_latest_bytes) {
    struct random random = random_for_case(_i);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes text = make_text(TEXT_NOISE, 4000, &random);
    struct lzd_ring ring = {0};
    size_t capacity = 1 + random_below(&random, _i % 2 ? 200 : 3000);
    lzd_ring_begin(&ring, capacity);
    for (size_t at = 0; at + 300 < text.size;) {
        size_t size = random_below(&random, 300), wanted = random_below(&random, 3000);
        bool is_lost = random_below(&random, 4) == 0;
        if (is_lost)
            memset(text.data + at, 0, size);
        ck_assert(lzd_ring_reserve(&ring, &allocator, size));
        lzd_ring_add(&ring, is_lost ? NULL : text.data + at, size);
        at += size;
        struct lzd_view pieces[2];
        lzd_ring_latest(&ring, wanted, pieces);
        size_t from = at - LZD_MIN(LZD_MIN(wanted, capacity), at);
        for (size_t i = 0; i < 2; from += pieces[i++].size)
            ck_assert(!pieces[i].size || !memcmp(pieces[i].data, text.data + from, pieces[i].size));
        ck_assert_uint_eq(from, at);
    }
    lzd_buffer_release(&allocator, &ring.buffer);
    free(text.data);
}

static enum lzd_status read_needs(const uint8_t *bytes, size_t size, struct lzd_needs *needs) {
    struct lzd_fields in = {.bytes = bytes, .size = size};
    *needs = lzd_needs_read(&in, NULL);
    return in.status;
}

START_TEST(needs_come_back_and_a_flipped_bit_is_damage) {
    struct random random = random_for_case(_i);
    struct lzd_needs needs = {.kind = (enum lzd_dictionary_kind)(_i % 3)}, read;
    needs.id = needs.kind == LZD_NO_DICTIONARY ? 0 : (uint32_t)random_word(&random);
    needs.window = _i < 3 ? (1 + random_below(&random, 1 << 15)) * LZD_WINDOW_UNIT : 0;
    uint8_t bytes[LZD_MAX_NEEDS_SIZE];
    size_t size = lzd_needs_write(needs, NULL, bytes);
    ck_assert_int_eq(read_needs(bytes, size, &read), _i == 3 ? LZD_ERR_DAMAGED : LZD_OK);
    if (_i == 3) /* Needs that are none are never written. */
        return;
    ck_assert(lzd_needs_equal(read, needs));
    ck_assert_int_eq(read_needs(bytes, size - 1, &read), LZD_ERR_TRUNCATED);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        ck_assert_int_eq(read_needs(bytes, size, &read), LZD_ERR_DAMAGED);
        bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
}

START_TEST(needs_are_as_specified) {
    uint8_t bytes[LZD_MAX_NEEDS_SIZE];
    struct lzd_needs read;
    ck_assert_uint_eq(lzd_needs_write((struct lzd_needs){.window = 128 << 20}, NULL, bytes), 3);
    ck_assert_mem_eq(bytes, "\xC4\x00\x08", 3);
    lzd_needs_write((struct lzd_needs){.window = (1U << 31) + LZD_WINDOW_UNIT}, NULL, bytes);
    ck_assert_int_eq(read_needs(bytes, sizeof bytes, &read), LZD_ERR_UNSUPPORTED);
    const uint8_t third_kind[] = {0x83, 0, 0, 0, 0}, empty_window[] = {0x04, 0, 0};
    ck_assert_int_eq(read_needs(third_kind, sizeof third_kind, &read), LZD_ERR_UNSUPPORTED);
    ck_assert_int_eq(read_needs(empty_window, sizeof empty_window, &read), LZD_ERR_DAMAGED);
}

/* ---- The parser ---- */

struct parse {
    struct lzd_matches matches;
    uint32_t *numbers;
};

static struct parse parse_against(struct bytes old, struct bytes text,
                                  enum lzd_dictionary_effort effort, uint32_t stretch) {
    struct lzd_dictionary *dictionary = dictionary_of(old, true);
    size_t room = text.size / LZD_MIN_LENGTH + 1;
    uint32_t *numbers = calloc(3 * room, sizeof *numbers);
    struct lzd_matches matches = {.text = text.data,
                                  .size = (uint32_t)text.size,
                                  .run = numbers,
                                  .length = numbers + room,
                                  .distance = numbers + 2 * room};
    struct lzd_parse_job job = {matches.size, effort, LZD_CPU_PORTABLE, &dictionary->branches,
                                (uint32_t)old.size};
    void *state = zeroed_bytes(lzd_dictionary_method.memory(&job)).data;
    lzd_dictionary_method.begin(state, &job);
    while (matches.at < matches.size)
        lzd_dictionary_method.parse(state, &matches, LZD_MIN(matches.at + stretch, matches.size),
                                    NULL);
    free(state);
    lzd_dictionary_free(dictionary);
    return (struct parse){matches, numbers};
}

START_TEST(every_match_of_a_parse_is_a_true_repeat) {
    struct random random = random_for_case(_i);
    size_t size = _i == 0 ? (1 << 20) + 1 : random_below(&random, _i % 5 ? 5000 : 12);
    struct bytes old = make_text((enum text_kind)(_i % TEXT_KINDS), size, &random);
    struct bytes tail = {old.data + size - LZD_MIN(size, 5000), LZD_MIN(size, 5000)};
    struct bytes text = edited(tail, 50, &random), both = join(old, text);
    struct parse parse = parse_against(old, text, (enum lzd_dictionary_effort)(_i % 3),
                                       1 + random_below(&random, 3000));
    size_t at = old.size, copied = 0;
    for (uint32_t i = 0; i < parse.matches.count; i++) {
        size_t length = parse.matches.length[i], distance = parse.matches.distance[i];
        at += parse.matches.run[i];
        ck_assert(length >= LZD_MIN_LENGTH && distance >= 1 && distance <= at);
        ck_assert(at + length <= both.size);
        ck_assert(at - distance >= old.size || at - distance + length <= old.size);
        ck_assert(memcmp(both.data + at, both.data + at - distance, length) == 0);
        at += length;
        copied += length;
    }
    ck_assert_uint_eq(at - old.size, parse.matches.anchor);
    ck_assert_uint_eq(parse.matches.at, text.size);
    ck_assert(text.size < 500 || copied > text.size / 2);
    free(parse.numbers), free(old.data), free(text.data), free(both.data);
}

/* The table may drop a suffix, and those below it, so not every search can be exact. */
START_TEST(the_trie_nearly_always_finds_the_longest_match) {
    enum { TRIALS = 40, SIZE = 60 };
    struct random random = random_for_case(0);
    struct bytes old = make_text(TEXT_WORDS, 2100, &random), text = zeroed_bytes(SIZE);
    unsigned exact = 0;
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        memcpy(text.data, old.data + random_below(&random, 2000), SIZE);
        size_t longest = LZD_LONG_ROOT + random_below(&random, SIZE - LZD_LONG_ROOT);
        text.data[longest] = UINT8_MAX; /* No word has this byte. */
        struct parse parse = parse_against(old, text, LZD_DICTIONARY_QUICK, SIZE);
        exact += parse.matches.run[0] == 0 && parse.matches.length[0] == longest;
        free(parse.numbers);
    }
    ck_assert_uint_ge(exact, TRIALS * 3 / 4);
    free(old.data), free(text.data);
}

/* ---- The finder ---- */

/* Check a block's matches against its history, written out in full. Returns the bytes covered. */
static size_t check_far_matches(struct lzd_bytes list, struct bytes history, struct bytes block) {
    const struct lzd_far_match *matches = list.buffer.data;
    size_t covered = 0, end = 0;
    for (size_t i = 0; i < list.size / sizeof *matches; i++) {
        struct lzd_far_match match = matches[i];
        ck_assert(match.at >= end && match.at + match.length <= block.size);
        ck_assert(match.length >= LZD_MIN_LENGTH && match.length <= match.back);
        ck_assert(match.back <= history.size);
        ck_assert(
            !memcmp(block.data + match.at, history.data + history.size - match.back, match.length));
        end = match.at + match.length;
        covered += match.length;
    }
    return covered;
}

/* Each block is an edited stretch of its own history, and arrives in two pieces. */
START_TEST(far_matches_are_true_and_cover_what_repeats) {
    enum { BLOCK = 20000, BLOCKS = 12, WINDOW = LZD_WINDOW_UNIT };
    struct random random = random_for_case(_i);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    enum text_kind kind = _i < TEXT_KINDS ? (enum text_kind)_i : TEXT_NOISE;
    struct bytes old = make_text(kind, BLOCK, &random), text = zeroed_bytes(2 * BLOCK * BLOCKS);
    struct lzd_dictionary *dictionary = dictionary_of(old, true);
    struct lzd_far_finder finder = {.buffer.allocator = &allocator};
    struct lzd_needs needs = {LZD_OLD_VERSION, lzd_dictionary_id(dictionary),
                              _i == TEXT_KINDS ? 0 : WINDOW};
    ck_assert(lzd_far_begin(&finder, needs, dictionary, 2 * BLOCK));
    size_t at = 0, covered = 0;
    for (int i = 0; i < BLOCKS; i++) {
        size_t kept = LZD_MIN(at, needs.window);
        struct bytes history = join(old, (struct bytes){text.data + at - kept, kept});
        size_t from = random_below(&random, (uint32_t)kept + 1);
        struct bytes block = edited((struct bytes){history.data + from, BLOCK}, 4000, &random);
        struct lzd_bytes list = {0};
        ck_assert(lzd_far_open_block(&finder));
        ck_assert_uint_eq(finder.history_size, history.size);
        ck_assert(lzd_far_find(&finder, block.data, random_below(&random, BLOCK / 2), &list));
        ck_assert(lzd_far_find(&finder, block.data, (uint32_t)block.size, &list));
        covered += check_far_matches(list, history, block);
        memcpy(text.data + at, block.data, block.size);
        at += block.size;
        lzd_bytes_release(&allocator, &list);
        free(history.data), free(block.data);
    }
    if (kind == TEXT_NOISE || kind == TEXT_WORDS || kind == TEXT_LETTERS)
        ck_assert_uint_gt(covered, at * 8 / 10);
    lzd_far_release(&finder);
    lzd_dictionary_free(dictionary);
    free(old.data), free(text.data);
}

/* After 2 GiB, every entry of the dense table is that of some later anchor. */
START_TEST(the_sparse_table_finds_what_the_dense_one_has_lost) {
    enum { BLOCK = 100000 };
    struct random random = random_for_case(0);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes block = make_text(TEXT_NOISE, BLOCK, &random);
    struct lzd_far_finder finder = {.buffer.allocator = &allocator};
    struct lzd_anchor_table *dense = &finder.window_tables[0];
    struct lzd_bytes list = {0};
    ck_assert(lzd_far_begin(&finder, (struct lzd_needs){.window = 1U << 31}, NULL, BLOCK));
    for (int copy = 0; copy < 2; copy++) {
        dense->position_mask = UINT32_MAX;
        memset(dense->entries.data, 1, sizeof(uint32_t) << dense->bits);
        ck_assert(lzd_far_open_block(&finder) && lzd_far_find(&finder, block.data, BLOCK, &list));
    }
    ck_assert_uint_eq(check_far_matches(list, block, block), BLOCK);
    lzd_bytes_release(&allocator, &list);
    lzd_far_release(&finder);
    free(block.data);
}

/* A table that is too small for its text takes a part of the anchors, the same in every copy. */
START_TEST(anchors_follow_from_the_content_alone) {
    enum { SIZE = LZD_ANCHOR_STEP / 2, SHIFT = 1001 };
    static struct lzd_anchor_scan first, second;
    struct random random = random_for_case(0);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes text = make_text(TEXT_NOISE, SIZE + SHIFT, &random);
    memmove(text.data + SHIFT, text.data, SIZE);
    lzd_anchor_scan_init(&first), lzd_anchor_scan_init(&second);
    lzd_anchor_scan(&first, text.data + SHIFT, 0, SIZE);
    lzd_anchor_scan(&second, text.data, SHIFT, SIZE + SHIFT);
    ck_assert(first.count == second.count && first.count > SIZE / 200 && first.count < SIZE / 30);
    struct lzd_anchor_table table = {0};
    ck_assert(lzd_anchor_table_begin(&table, &allocator, 1 << 16, 8, 1 << 16));
    uint32_t taken = 0;
    for (uint32_t i = 0; i < first.count; i++) {
        ck_assert_uint_eq(first.anchors[i].at + SHIFT, second.anchors[i].at);
        ck_assert_uint_eq(first.anchors[i].hash, second.anchors[i].hash);
        taken += lzd_anchor_entry(&table, first.anchors[i].hash) != NULL;
    }
    ck_assert(taken > 0 && taken < first.count * 2 / 3);
    lzd_buffer_release(&allocator, &table.entries);
    free(text.data);
}

void add_tests_of_parts(TCase *tests) {
    tcase_add_loop_test(tests, ring_holds_the_latest_bytes, 0, 4);
    tcase_add_loop_test(tests, needs_come_back_and_a_flipped_bit_is_damage, 0, 6);
    tcase_add_test(tests, needs_are_as_specified);
    tcase_add_loop_test(tests, every_match_of_a_parse_is_a_true_repeat, 0, 3 * TEXT_KINDS);
    tcase_add_test(tests, the_trie_nearly_always_finds_the_longest_match);
    tcase_add_loop_test(tests, far_matches_are_true_and_cover_what_repeats, 0, TEXT_KINDS + 1);
    tcase_add_test(tests, the_sparse_table_finds_what_the_dense_one_has_lost);
    tcase_add_test(tests, anchors_follow_from_the_content_alone);
}
