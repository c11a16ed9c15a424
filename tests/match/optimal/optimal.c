/* optimal.c - the cheapest-path parser: its choices, and its parts */
#include "match/optimal/optimal.h"

#include "match/jobs.h"
#include "match/optimal/key_prices.h"
#include "match/optimal/path.h"
#include "match/optimal/statistics.h"

#include <stdlib.h>

/* ---- Prices from outside ---- */

/* Each table is all free, all as dear as can be, or anything between. */
static void scramble(void *table, size_t size, struct random *random) {
    uint32_t kind = random_below(random, 3);
    for (size_t i = 0; i < size; i += sizeof(uint16_t)) {
        uint16_t price =
            (uint16_t)(kind < 2 ? kind * LZD_MAX_PRICE : random_below(random, LZD_MAX_PRICE));
        memcpy((uint8_t *)table + i, &price, sizeof price);
    }
}

static struct lzd_prices random_prices(struct random *random) {
    struct lzd_prices prices = {0};
    prices.max_gap = UINT32_MAX >> random_below(random, 32) >> 1;
    prices.recent_count = random_below(random, LZD_PRICED_RECENT + 1);
    prices.move_to_front = random_below(random, 2);
    scramble(prices.source, sizeof prices.source, random);
    scramble(prices.recent, sizeof prices.recent, random);
    scramble(prices.run, sizeof prices.run, random);
    scramble(prices.length, sizeof prices.length, random);
    scramble(prices.recent_length, sizeof prices.recent_length, random);
    prices.has_differences = random_below(random, 2);
    scramble(prices.difference, sizeof prices.difference, random);
    scramble(prices.literal, sizeof prices.literal, random);
    return prices;
}

START_TEST(any_prices_give_a_true_parse) {
    struct random random = random_for_case(_i);
    struct bytes after = make_text(TEXT_NOISE, 256 * 256, &random);
    struct lzd_prices prices = random_prices(&random);
    prices.literal_after = _i % 5 ? NULL : (const uint8_t(*)[256])after.data;
    check_job((struct job){.method = &lzd_optimal_method,
                           .text = make_text((unsigned)_i % TEXT_KINDS, 10000, &random),
                           .effort = (unsigned)_i % LZD_OPTIMAL_EFFORTS,
                           .prices = &prices});
    free(after.data);
}

/* ---- Its choices ---- */

/* A literal costs 8 bits, and any copy 20. */
static struct lzd_prices flat_prices(void) {
    struct lzd_prices prices = {0};
    for (unsigned run = 0; run < LZD_RUN_CLASSES; run++)
        for (unsigned bucket = 0; bucket < LZD_PRICED_BUCKETS; bucket++)
            prices.source[run][LZD_NAMED_DISTANCE][bucket] = 20 * LZD_BIT;
    for (unsigned byte = 0; byte < 256; byte++)
        prices.literal[byte] = 8 * LZD_BIT;
    return prices;
}

static struct lzd_matches parse_string(const char *string, const struct lzd_prices *prices,
                                       enum lzd_optimal_effort effort) {
    struct bytes text = {(uint8_t *)string, strlen(string)};
    return parse_on(lzd_cpu_best(), (struct job){&lzd_optimal_method, effort, text, prices, 0});
}

START_TEST(a_short_copy_gives_way_to_a_longer_one_that_starts_later) {
    struct lzd_prices prices = flat_prices();
    struct lzd_matches matches = parse_string("abc-bcdefghijk+abcdefghijk", &prices, (unsigned)_i);
    ck_assert_uint_eq(matches.count, 1);
    ck_assert_uint_eq(matches.run[0], 16);
    ck_assert_uint_eq(matches.length[0], 10);
    free_matches(matches);
}

START_TEST(a_copy_stops_short_where_that_is_cheaper) {
    const char *text = "abcdefgh-fghijklmn+abcdefghijklmn";
    for (uint32_t cheap = 5; cheap <= 8; cheap++) {
        struct lzd_prices prices = flat_prices();
        for (unsigned length = 0; length < LZD_PRICED_LENGTHS; length++)
            prices.length[length] = length == cheap ? 0 : 6 * LZD_BIT;
        struct lzd_matches matches = parse_string(text, &prices, (unsigned)_i);
        ck_assert_uint_eq(matches.count, 2);
        ck_assert_uint_eq(matches.length[0] == cheap || matches.length[1] == cheap, true);
        ck_assert_uint_eq(matches.length[0] + matches.length[1], 14);
        free_matches(matches);
    }
}

/* ---- Its parts ---- */

START_TEST(the_map_of_slots_agrees_with_a_list) {
    enum { SLOTS = 400, LONGEST = 256 };
    struct random random = random_for_case(_i);
    struct bytes memory = make_text(TEXT_NOISE, lzd_slot_map_size(SLOTS * LONGEST), &random);
    struct lzd_path path;
    struct lzd_slot_word *map = lzd_slots_begin(memory.data, &path);
    uint32_t starts[SLOTS + 1] = {0};
    for (unsigned i = 1; i <= SLOTS; i++) {
        uint32_t length = 1 + random_below(&random, LONGEST >> random_below(&random, 8));
        lzd_slots_add(map, path, 1 + random_below(&random, length)); /* a path that loses */
        path = lzd_slots_add(map, path, length);
        starts[i] = starts[i - 1] + length;
    }
    for (uint32_t at = 0, slot = 0; at < starts[SLOTS - 1]; at++) {
        uint64_t bits = lzd_slots_from(map, at);
        REQUIRE(bits % 2 == (at == starts[slot]));
        if (bits % 2 == 0)
            continue;
        REQUIRE(lzd_slots_length(bits, 2) == LZD_MIN(starts[slot + 2] - at, 63));
        REQUIRE(lzd_slots_find(map, at) == 2 * ++slot + 1);
    }
    free(memory.data);
}

START_TEST(a_run_costs_in_all_what_the_coding_asks) {
    struct random random = random_for_case(_i);
    struct lzd_prices prices = random_prices(&random);
    struct lzd_key_prices key_prices;
    lzd_key_prices_set(&key_prices, &prices, 0);
    for (int run = 0, paid = 0; run < LZD_PRICED_RUNS; paid += key_prices.go_on[run++])
        REQUIRE(key_prices.go_on[run] >= 0 && paid + key_prices.stop[run] == prices.run[run]);
}

START_TEST(prices_follow_the_counts) {
    const uint8_t text[] = "aaaabbcd";
    struct lzd_statistics statistics = {0};
    struct lzd_prices prices;
    lzd_statistics_sample(&statistics, text, 8);
    for (unsigned i = 0; i < 100000; i++)
        lzd_count_literals(&statistics, text, 0, 1, 0, 8);
    lzd_statistics_price(&statistics, 0, &prices);
    ck_assert_int_le(abs(prices.literal['a'] - 1 * LZD_BIT), 2);
    ck_assert_int_le(abs(prices.literal['b'] - 2 * LZD_BIT), 2);
    ck_assert_int_le(abs(prices.literal['d'] - 3 * LZD_BIT), 2);
    ck_assert_int_ge(prices.literal['e'], 11 * LZD_BIT);
}

START_TEST(first_literals_are_priced_as_differences_only_if_those_are_cheaper) {
    struct random random = random_for_case(_i);
    struct lzd_statistics statistics = {0};
    struct lzd_prices prices;
    for (unsigned i = 0; i < 1000; i++) {
        uint8_t earlier = (uint8_t)random_word(&random);
        const uint8_t text[] = {earlier, _i ? (uint8_t)(earlier + 3) : 'x'};
        lzd_count_literals(&statistics, text, 1, 1, 1, 2);
    }
    lzd_statistics_price(&statistics, 0, &prices);
    ck_assert_int_eq(prices.has_differences, _i);
    ck_assert_int_le(_i ? prices.difference[3] : prices.literal['x'], 2 * LZD_BIT);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_prices_give_a_true_parse, 0, 6 * TEXT_KINDS);
    tcase_add_loop_test(tests, a_short_copy_gives_way_to_a_longer_one_that_starts_later, 0,
                        LZD_OPTIMAL_EFFORTS);
    tcase_add_loop_test(tests, a_copy_stops_short_where_that_is_cheaper, 0, LZD_OPTIMAL_EFFORTS);
    tcase_add_loop_test(tests, the_map_of_slots_agrees_with_a_list, 0, 4);
    tcase_add_loop_test(tests, a_run_costs_in_all_what_the_coding_asks, 0, 8);
    tcase_add_test(tests, prices_follow_the_counts);
    tcase_add_loop_test(tests, first_literals_are_priced_as_differences_only_if_those_are_cheaper,
                        0, 2);
}

int main(void) { return run_tests("paths", add_tests); }
