/* Huffman codes, the codings without pairs, and the slot coding, each alone. */
#include "coding/pairs/encoder.h"
#include "coding/plain/plain.h"
#include "factorize/parser.h"
#include "support/texts.h"

#include <stdlib.h>

/* The bits of an unlimited Huffman code, by merging the two rarest; and its longest word. */
static size_t unlimited_cost(const uint32_t *frequency, unsigned symbols, unsigned *longest) {
    struct tree {
        size_t weight;
        unsigned height;
    } trees[LZD_MAX_SYMBOLS] = {{0}};
    size_t count = 0, cost = 0;
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        if (frequency[symbol])
            trees[count++].weight = frequency[symbol];
    while (count > 1) {
        struct tree merged = {0};
        for (int turn = 0; turn < 2; turn++) {
            size_t rarest = 0;
            for (size_t i = 1; i < count; i++)
                rarest = trees[i].weight < trees[rarest].weight ? i : rarest;
            merged.weight += trees[rarest].weight;
            merged.height = LZD_MAX(merged.height, trees[rarest].height + 1);
            trees[rarest] = trees[--count];
        }
        cost += merged.weight;
        trees[count++] = merged;
    }
    *longest = trees[0].height;
    return cost;
}

START_TEST(codes_are_complete_limited_and_optimal) {
    struct random random = random_for_case(_i);
    for (int round = 0; round < 50; round++) {
        unsigned symbols = 2 + random_below(&random, LZD_MAX_SYMBOLS - 1), longest;
        uint32_t frequency[LZD_MAX_SYMBOLS] = {1, 1}, space = 0;
        for (unsigned symbol = 0; symbol < symbols; symbol++)
            frequency[symbol] +=
                random_below(&random, 2U << random_below(&random, 1 + (uint32_t)_i));
        uint8_t length[LZD_MAX_SYMBOLS];
        lzd_huffman_choose(frequency, symbols, length);
        bool used_have_codes = true;
        for (unsigned symbol = 0; symbol < symbols; symbol++) {
            used_have_codes &= (frequency[symbol] != 0) == (length[symbol] <= LZD_MAX_CODE_BITS);
            space += (uint32_t)LZD_CODE_SPACE >> length[symbol];
        }
        ck_assert(used_have_codes);
        ck_assert_uint_eq(space, LZD_CODE_SPACE);
        size_t least = unlimited_cost(frequency, symbols, &longest);
        size_t bits = lzd_huffman_bits(frequency, length, symbols);
        if (longest <= LZD_MAX_CODE_BITS)
            ck_assert_uint_eq(bits, least);
        else
            ck_assert(bits >= least && bits < least + least / 10);
    }
}

/* Returns the payload's size, or 0. Frees the text. */
static size_t plain_round_trip(struct bytes text) {
    struct bytes payload = zeroed_bytes(text.size + LZD_PLAIN_MARGIN),
                 back = zeroed_bytes(text.size);
    uint16_t *scratch = (uint16_t *)zeroed_bytes(2 * text.size).data;
    size_t size = lzd_plain_encode(text.data, text.size, scratch, payload.data);
    if (size > 0) {
        ck_assert(lzd_plain_decode(payload.data, size, scratch, back.data, text.size));
        ck_assert_mem_eq(back.data, text.data, text.size);
        ck_assert(!lzd_plain_decode(payload.data, size - 1, scratch, back.data, text.size));
        ck_assert(!lzd_plain_decode(payload.data, size + 1, scratch, back.data, text.size));
    }
    free(scratch);
    free(payload.data);
    free(back.data);
    free(text.data);
    return size;
}

static struct bytes letters(size_t size, uint32_t alphabet, struct random *random) {
    struct bytes text = zeroed_bytes(size);
    for (size_t i = 0; i < size; i++)
        text.data[i] = (uint8_t)(250 + random_below(random, alphabet));
    return text;
}

START_TEST(plain_text_of_any_alphabet_comes_back) {
    struct random random = random_for_case(_i);
    for (size_t size = 1; size < 45; size++)
        plain_round_trip(letters(size, (uint32_t)_i, &random));
    ck_assert_uint_gt(plain_round_trip(letters(9000 + (size_t)_i, (uint32_t)_i, &random)), 0);
}

START_TEST(groups_and_lanes_beat_one_code_of_bytes) {
    struct random random = random_for_case(0);
    /* Three letters hold 1.58 bits each; a code of single letters takes 1.67. */
    ck_assert_uint_lt(plain_round_trip(letters(64000, 3, &random)), 64000 * 162 / 800);
    struct bytes samples = make_text(TEXT_NOISE, 64000, &random);
    for (size_t i = 1; i < samples.size; i += 2)
        samples.data[i] %= 2;
    ck_assert_uint_lt(plain_round_trip(samples), 64000 * 46 / 80);
    ck_assert_uint_eq(plain_round_trip(make_text(TEXT_NOISE, 64000, &random)), 0);
}

START_TEST(slots_are_the_same_on_every_processor) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)_i, 60000, &random);
    struct bytes one = zeroed_bytes(lzd_slots_bound(4000)), other = zeroed_bytes(one.size);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_slot_encoder portable = {.cpu = LZD_CPU_PORTABLE}, best = {.cpu = lzd_cpu_best()};
    struct lzd_parser parser;
    lzd_parser_init(&parser, &allocator, &(struct lzd_parse_options){0});
    ck_assert_int_eq(lzd_parser_begin(&parser, text.data, 0), LZD_OK);
    lzd_slot_encoder_reset(&portable);
    lzd_slot_encoder_reset(&best);
    for (parser.pairs.size = (uint32_t)text.size; lzd_parser_covered(&parser) < text.size;) {
        uint32_t first = parser.pairs.halves;
        ck_assert_int_eq(lzd_parser_run(&parser, 1 + random_below(&random, 4000)), LZD_OK);
        ck_assert_int_eq(
            lzd_slots_encode(&portable, &allocator, &parser.pairs, first, one.data, &one.size),
            LZD_OK);
        ck_assert_int_eq(
            lzd_slots_encode(&best, &allocator, &parser.pairs, first, other.data, &other.size),
            LZD_OK);
        ck_assert_uint_eq(one.size, other.size);
        ck_assert_mem_eq(one.data, other.data, one.size);
    }
    lzd_slot_encoder_release(&portable, &allocator);
    lzd_slot_encoder_release(&best, &allocator);
    lzd_parser_release(&parser);
    free(one.data);
    free(other.data);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, codes_are_complete_limited_and_optimal, 0, 10);
    tcase_add_loop_test(tests, plain_text_of_any_alphabet_comes_back, 1, 20);
    tcase_add_test(tests, groups_and_lanes_beat_one_code_of_bytes);
    tcase_add_loop_test(tests, slots_are_the_same_on_every_processor, 0, TEXT_KINDS);
}

int main(void) { return run_tests("codings", add_tests); }
