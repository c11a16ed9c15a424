/* paths.c - the cheapest-path parser: true halves, the same everywhere, and cheap where it shows */
#include "parse/paths/paths.h"

#include "parse/paths/slots.h"
#include "parse/paths/tally.h"
#include "parse/paths/tariff.h"
#include "support/allocator.h"
#include "support/texts.h"

#include <divsufsort.h>
#include <stdlib.h>

/* ck_assert notes each place that it passes, which is too slow for an inner loop. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg("%s", #condition);                                                        \
    } while (0)

static uint32_t *words(size_t count) { return (void *)zeroed_bytes(count * sizeof(uint32_t)).data; }

/* ---- Running the parser ---- */

struct job {
    struct bytes text;
    enum lzd_path_effort effort;
    const struct lzd_prices *prices;
    int meddling; /* If not 0, it seeds an owner who does all that a method must allow. */
};

static struct lzd_halves no_halves(struct bytes text) {
    return (struct lzd_halves){.text = text.data,
                               .recent = {1, 1, 1},
                               .run = words(text.size),
                               .length = words(text.size),
                               .distance = words(text.size)};
}

static void free_halves(struct lzd_halves halves) {
    free(halves.run), free(halves.length), free(halves.distance);
}

/* Let a little more text arrive, and sometimes pass over a part of it. Returns where to stop. */
static uint32_t meddle(struct lzd_halves *halves, uint32_t size, struct random *random) {
    uint32_t more = 1 + random_below(random, 2U << random_below(random, 12));
    halves->size = LZD_MIN(size, LZD_MAX(halves->size, halves->at + more));
    if (random_below(random, 8) == 0)
        halves->at += random_below(random, halves->size - halves->at);
    return halves->at + 1 + random_below(random, halves->size - halves->at);
}

/* The parser sees a copy of the text, in which `junk` stands for all that has not arrived. */
static struct lzd_halves parse_with(void *state, struct job job, uint8_t junk) {
    uint32_t size = (uint32_t)job.text.size, arrived = 0;
    struct random random = random_for_case(job.meddling);
    struct bytes copy = zeroed_bytes(size);
    struct lzd_halves halves = no_halves(copy);
    memset(copy.data, junk, size + LZD_TEXT_SLACK);
    ck_assert(lzd_path_method.begin(state, size, job.effort));
    for (halves.size = job.meddling ? 0 : size; halves.at < size; arrived = halves.size) {
        uint32_t stop =
            job.meddling ? meddle(&halves, size, &random) : LZD_MIN(size, halves.at + LZD_STRETCH);
        uint32_t most = halves.count + (stop - halves.at) / LZD_MIN_LENGTH + 1;
        memcpy(copy.data + arrived, job.text.data + arrived, halves.size - arrived);
        lzd_path_method.parse(state, &halves, stop, job.prices);
        REQUIRE(stop <= halves.at && halves.at <= halves.size && halves.count <= most);
    }
    free(copy.data);
    halves.text = job.text.data;
    return halves;
}

static struct lzd_halves parse_on(enum lzd_cpu cpu, struct job job) {
    struct ledger ledger = {0};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    void *state = lzd_path_method.create(&allocator, cpu);
    ck_assert_ptr_nonnull(state);
    struct lzd_halves halves = parse_with(state, job, (uint8_t)('a' * cpu));
    lzd_path_method.destroy(state);
    ck_assert_uint_eq(ledger.live_bytes, 0);
    ck_assert_uint_le(ledger.peak_bytes, lzd_path_method.memory(halves.size, job.effort));
    return halves;
}

static void assert_same_halves(struct lzd_halves a, struct lzd_halves b) {
    ck_assert_uint_eq(a.count, b.count);
    ck_assert(memcmp(a.run, b.run, a.count * sizeof *a.run) == 0);
    ck_assert(memcmp(a.length, b.length, a.count * sizeof *a.length) == 0);
    ck_assert(memcmp(a.distance, b.distance, a.count * sizeof *a.distance) == 0);
}

/* ---- Judging its halves ---- */

static uint32_t agreement(struct bytes text, uint32_t earlier, uint32_t at) {
    uint32_t length = 0;
    while (at + length < text.size && text.data[earlier + length] == text.data[at + length])
        length++;
    return length;
}

/* The longest earlier repeat is with the nearest suffix, on either side, that starts earlier. */
static uint32_t longest_repeat(struct bytes text, const saidx_t *suffixes, uint32_t rank) {
    uint32_t at = (uint32_t)suffixes[rank], longest = 0;
    for (int step = -1; step <= 1; step += 2) {
        uint32_t other = rank;
        while (other < text.size && (uint32_t)suffixes[other] >= at)
            other += (uint32_t)step;
        uint32_t length = other < text.size ? agreement(text, (uint32_t)suffixes[other], at) : 0;
        longest = LZD_MAX(longest, length);
    }
    return longest;
}

static void assert_true_halves(struct bytes text, struct lzd_halves halves) {
    saidx_t *suffixes = (saidx_t *)words(text.size);
    uint32_t *ranks = words(text.size), at = 0;
    ck_assert_int_eq(divsufsort(text.data, suffixes, (saidx_t)text.size), 0);
    for (uint32_t rank = 0; rank < text.size; rank++)
        ranks[suffixes[rank]] = rank;
    for (uint32_t i = 0; i < halves.count; at += halves.length[i++]) {
        at += halves.run[i];
        REQUIRE(at < text.size && halves.length[i] >= LZD_MIN_LENGTH);
        REQUIRE(halves.distance[i] >= 1 && halves.distance[i] <= at);
        REQUIRE(halves.length[i] <= agreement(text, at - halves.distance[i], at));
        REQUIRE(halves.length[i] <= longest_repeat(text, suffixes, ranks[at]));
    }
    ck_assert_uint_eq(at, halves.anchor);
    free(suffixes), free(ranks);
}

static void check_job(struct job job) {
    struct lzd_halves halves = parse_on(LZD_CPU_PORTABLE, job);
    assert_true_halves(job.text, halves);
    for (enum lzd_cpu cpu = LZD_CPU_PORTABLE + 1; cpu < LZD_CPU_COUNT; cpu++) {
        if (!lzd_cpu_has(cpu))
            continue;
        struct lzd_halves other = parse_on(cpu, job);
        assert_same_halves(halves, other);
        free_halves(other);
    }
    free_halves(halves), free(job.text.data);
}

START_TEST(halves_are_true_and_the_same_on_every_processor) {
    struct random random = random_for_case(_i);
    check_job((struct job){.text = make_text(_i % TEXT_KINDS, LZD_STRETCH + 3000, &random),
                           .effort = _i / TEXT_KINDS});
}

START_TEST(short_texts_are_parsed_to_their_ends) {
    struct random random = random_for_case(0);
    for (unsigned size = 1; size < 150; size++)
        check_job((struct job){.text = make_text(size % TEXT_KINDS, size, &random),
                               .effort = size % LZD_PATH_EFFORTS});
}

START_TEST(text_that_has_not_arrived_decides_nothing) {
    struct random random = random_for_case(_i);
    check_job((struct job){.text = make_text(_i % TEXT_KINDS, 20000, &random),
                           .effort = _i % LZD_PATH_EFFORTS,
                           .meddling = 1 + _i});
}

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
    check_job((struct job){.text = make_text(_i % TEXT_KINDS, 10000, &random),
                           .effort = _i % LZD_PATH_EFFORTS,
                           .prices = &prices});
    free(after.data);
}

START_TEST(a_block_owes_nothing_to_the_one_before) {
    struct random random = random_for_case(_i);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct job first = {.text = make_text(TEXT_WORDS, 20000, &random), .effort = LZD_PATH_THOROUGH};
    struct job second = {.text = {first.text.data + 100, 9000}, .effort = _i};
    void *state = lzd_path_method.create(&allocator, lzd_cpu_best());
    free_halves(parse_with(state, first, 0));
    struct lzd_halves after = parse_with(state, second, 0);
    struct lzd_halves alone = parse_on(lzd_cpu_best(), second);
    assert_same_halves(after, alone);
    lzd_path_method.destroy(state);
    free_halves(after), free_halves(alone), free(first.text.data);
}

START_TEST(running_out_of_memory_is_reported_and_leaks_nothing) {
    struct ledger ledger = {.fail_at = 1};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    ck_assert_ptr_null(lzd_path_method.create(&allocator, LZD_CPU_PORTABLE));
    void *state = lzd_path_method.create(&allocator, LZD_CPU_PORTABLE);
    ledger.fail_at = ledger.calls + 1;
    ck_assert(!lzd_path_method.begin(state, 1000, LZD_PATH_NORMAL));
    ck_assert(lzd_path_method.begin(state, 1000, LZD_PATH_NORMAL));
    lzd_path_method.destroy(state);
    ck_assert_uint_eq(ledger.live_bytes, 0);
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

static struct lzd_halves parse_string(const char *string, const struct lzd_prices *prices,
                                      enum lzd_path_effort effort) {
    struct bytes text = {(uint8_t *)string, strlen(string)};
    return parse_on(lzd_cpu_best(), (struct job){text, effort, prices, 0});
}

START_TEST(a_short_copy_gives_way_to_a_longer_one_that_starts_later) {
    struct lzd_prices prices = flat_prices();
    struct lzd_halves halves = parse_string("abc-bcdefghijk+abcdefghijk", &prices, _i);
    ck_assert_uint_eq(halves.count, 1);
    ck_assert_uint_eq(halves.run[0], 16);
    ck_assert_uint_eq(halves.length[0], 10);
    free_halves(halves);
}

START_TEST(a_copy_stops_short_where_that_is_cheaper) {
    const char *text = "abcdefgh-fghijklmn+abcdefghijklmn";
    for (uint32_t cheap = 5; cheap <= 8; cheap++) {
        struct lzd_prices prices = flat_prices();
        for (unsigned length = 0; length < LZD_PRICED_LENGTHS; length++)
            prices.length[length] = length == cheap ? 0 : 6 * LZD_BIT;
        struct lzd_halves halves = parse_string(text, &prices, _i);
        ck_assert_uint_eq(halves.count, 2);
        ck_assert_uint_eq(halves.length[0] == cheap || halves.length[1] == cheap, true);
        ck_assert_uint_eq(halves.length[0] + halves.length[1], 14);
        free_halves(halves);
    }
}

START_TEST(a_far_repeat_is_one_half) {
    enum { PIECE = 50000 };
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, 2 * PIECE, &random);
    memcpy(text.data + PIECE, text.data, PIECE);
    struct lzd_halves halves = parse_on(lzd_cpu_best(), (struct job){.text = text, .effort = _i});
    ck_assert_uint_eq(halves.distance[halves.count - 1], PIECE);
    ck_assert_uint_gt(halves.length[halves.count - 1], PIECE - 100);
    free_halves(halves), free(text.data);
}

/* ---- Its parts ---- */

START_TEST(the_map_of_slots_agrees_with_a_list) {
    enum { SLOTS = 400, LONGEST = 256 };
    struct random random = random_for_case(_i);
    struct bytes memory = make_text(TEXT_NOISE, lzd_slot_map_size(SLOTS * LONGEST), &random);
    struct lzd_trail trail;
    struct lzd_slot_word *map = lzd_slots_begin(memory.data, &trail);
    uint32_t starts[SLOTS + 1] = {0};
    for (unsigned i = 1; i <= SLOTS; i++) {
        uint32_t length = 1 + random_below(&random, LONGEST >> random_below(&random, 8));
        lzd_slots_add(map, trail, 1 + random_below(&random, length)); /* a path that loses */
        trail = lzd_slots_add(map, trail, length);
        starts[i] = starts[i - 1] + length;
    }
    for (uint32_t at = 0, slot = 0; at < starts[SLOTS - 1]; at++) {
        uint64_t bits = lzd_slots_from(map, at);
        REQUIRE(bits % 2 == (at == starts[slot]));
        if (bits % 2 == 0)
            continue;
        REQUIRE(lzd_slots_length(bits, 2) == LZD_MIN(starts[slot + 2] - at, 63));
        REQUIRE(lzd_slot_number(map, at) == ++slot);
    }
    free(memory.data);
}

START_TEST(a_run_costs_in_all_what_the_coding_asks) {
    struct random random = random_for_case(_i);
    struct lzd_prices prices = random_prices(&random);
    struct lzd_tariff tariff;
    lzd_tariff_set(&tariff, &prices, 0);
    for (int run = 0, paid = 0; run < LZD_PRICED_RUNS; paid += tariff.go_on[run++])
        REQUIRE(tariff.go_on[run] >= 0 && paid + tariff.stop[run] == prices.run[run]);
}

START_TEST(prices_follow_the_counts) {
    const uint8_t text[] = "aaaabbcd";
    struct lzd_tally tally = {0};
    struct lzd_prices prices;
    lzd_tally_sample(&tally, text, 8);
    for (unsigned i = 0; i < 100000; i++)
        lzd_tally_literals(&tally, text, 0, 1, 0, 8);
    lzd_tally_price(&tally, 0, &prices);
    ck_assert_int_le(abs(prices.literal['a'] - 1 * LZD_BIT), 2);
    ck_assert_int_le(abs(prices.literal['b'] - 2 * LZD_BIT), 2);
    ck_assert_int_le(abs(prices.literal['d'] - 3 * LZD_BIT), 2);
    ck_assert_int_ge(prices.literal['e'], 11 * LZD_BIT);
}

START_TEST(first_literals_are_priced_as_differences_only_if_those_are_cheaper) {
    struct random random = random_for_case(_i);
    struct lzd_tally tally = {0};
    struct lzd_prices prices;
    for (unsigned i = 0; i < 1000; i++) {
        uint8_t earlier = (uint8_t)random_word(&random);
        const uint8_t text[] = {earlier, _i ? (uint8_t)(earlier + 3) : 'x'};
        lzd_tally_literals(&tally, text, 1, 1, 1, 2);
    }
    lzd_tally_price(&tally, 0, &prices);
    ck_assert_int_eq(prices.has_differences, _i);
    ck_assert_int_le(_i ? prices.difference[3] : prices.literal['x'], 2 * LZD_BIT);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, halves_are_true_and_the_same_on_every_processor, 0,
                        TEXT_KINDS * LZD_PATH_EFFORTS);
    tcase_add_test(tests, short_texts_are_parsed_to_their_ends);
    tcase_add_loop_test(tests, text_that_has_not_arrived_decides_nothing, 0, 3 * TEXT_KINDS);
    tcase_add_loop_test(tests, any_prices_give_a_true_parse, 0, 6 * TEXT_KINDS);
    tcase_add_loop_test(tests, a_block_owes_nothing_to_the_one_before, 0, LZD_PATH_EFFORTS);
    tcase_add_test(tests, running_out_of_memory_is_reported_and_leaks_nothing);
    tcase_add_loop_test(tests, a_short_copy_gives_way_to_a_longer_one_that_starts_later, 0,
                        LZD_PATH_EFFORTS);
    tcase_add_loop_test(tests, a_copy_stops_short_where_that_is_cheaper, 0, LZD_PATH_EFFORTS);
    tcase_add_loop_test(tests, a_far_repeat_is_one_half, 0, LZD_PATH_EFFORTS);
    tcase_add_loop_test(tests, the_map_of_slots_agrees_with_a_list, 0, 4);
    tcase_add_loop_test(tests, a_run_costs_in_all_what_the_coding_asks, 0, 8);
    tcase_add_test(tests, prices_follow_the_counts);
    tcase_add_loop_test(tests, first_literals_are_priced_as_differences_only_if_those_are_cheaper,
                        0, 2);
}

int main(void) { return run_tests("paths", add_tests); }
