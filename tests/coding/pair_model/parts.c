/* The parts of the modelled coding, each against a plain account of what it must do. */
#include "coding/entropy/mixer_avx2.h"
#include "coding/pair_model/state.h"
#include "support/allocator.h"
#include "support/texts.h"

#include <stdlib.h>

/* ---- The coder ---- */

/* Numbers at the top of their range make long runs of 0xFF, through which carries must pass. */
START_TEST(numbers_come_back_from_the_fewest_bytes) {
    enum { MOST = 200 };
    struct random random = random_for_case(_i);
    uint32_t length = 1 + random_below(&random, MOST), bits[MOST], number[MOST], total_bits = 0;
    uint8_t payload[MOST * 4 + LZD_WORD];
    struct lzd_coder coder = lzd_coder_writing(payload, sizeof payload);
    for (uint32_t i = 0; i < length; i++) {
        total_bits += bits[i] = random_below(&random, 17);
        uint32_t count = 1u << bits[i], choice = random_below(&random, 8);
        number[i] = choice == 0 ? random_below(&random, count) : choice == 1 ? 0 : count - 1;
        lzd_code_uniform(&coder, false, number[i], count);
    }
    size_t size = lzd_coder_finish(&coder);
    ck_assert(!coder.failed);
    ck_assert_uint_le(size, total_bits / 8 + 1);
    memset(payload + size, UINT8_MAX, sizeof payload - size);
    coder = lzd_coder_reading(payload, size);
    for (uint32_t i = 0; i < length; i++)
        if (lzd_code_uniform(&coder, true, 0, 1u << bits[i]) != number[i] || coder.failed)
            ck_abort_msg("number %u did not come back", i);
}
END_TEST

/* ---- The mixer ---- */

static struct lzd_question question_on(struct lzd_row *rows, unsigned allowed) {
    enum { STEP = 128 };
    return (struct lzd_question){{&rows[0], &rows[1], &rows[2], &rows[1]}, 4, allowed, STEP};
}

/* Symbol 3 comes half the time, 9 and 15 a quarter each: 1.5 bits a symbol. */
START_TEST(the_mixer_nears_the_entropy) {
    enum { SYMBOLS = 200000, ENTROPY_BYTES = SYMBOLS * 3 / 16 };
    static const unsigned source[] = {3, 3, 9, 15};
    struct random random = random_for_case(0);
    struct lzd_row rows[3] = {{{0}}};
    struct lzd_question question = question_on(rows, LZD_ALL_SYMBOLS);
    struct bytes payload = zeroed_bytes(SYMBOLS);
    struct lzd_coder coder = lzd_coder_writing(payload.data, payload.size);
    for (int i = 0; i < SYMBOLS; i++)
        lzd_mix_portable(&coder, false, &question, source[random_below(&random, 4)]);
    ck_assert_uint_lt(lzd_coder_finish(&coder), ENTROPY_BYTES + ENTROPY_BYTES / 12);
    int sum = 0;
    for (unsigned s = 0; s < LZD_SYMBOLS; s++)
        sum += rows[0].score[s];
    ck_assert_int_eq(sum, 0);
    free(payload.data);
}
END_TEST

/* Under -Og, gcc refuses to reach an always_inline function through a pointer in a struct. */
static unsigned mix(struct lzd_coder *coder, bool decoding, const struct lzd_question *question,
                    unsigned symbol) {
    return lzd_mix_portable(coder, decoding, question, symbol);
}

/* Every symbol has a share, so the top of the interval is symbol 15 whether allowed or not. */
START_TEST(a_symbol_that_is_not_allowed_is_refused) {
    static const uint8_t payload[] = {0xFF, 0xFF};
    struct lzd_row rows[3] = {{{0}}};
    struct lzd_question question = question_on(rows, 1 << 2 | 1 << (_i ? 15 : 14));
    struct lzd_pass pass = {.coder = lzd_coder_reading(payload, sizeof payload)};
    unsigned symbol = lzd_ask(&pass, (struct lzd_mode){true, mix}, &question, 0);
    ck_assert_int_eq(pass.coder.failed, !_i);
    ck_assert_uint_eq(symbol, _i ? 15 : 2);
}
END_TEST

#ifdef LZD_TARGET_AVX2
LZD_TARGET_AVX2 static unsigned decode_avx2(struct lzd_coder *coder,
                                            const struct lzd_question *question) {
    return lzd_mix_avx2(coder, true, question, 0);
}

/* Real text never takes scores to their limits, so these are random, and many saturate. */
START_TEST(both_mixers_agree_on_any_scores) {
    struct random random = random_for_case(0);
    for (int round = 0; round < 50000 && lzd_cpu_has(LZD_CPU_AVX2); round++) {
        struct lzd_row rows[3], twins[3];
        int32_t span = 1 << random_below(&random, 17);
        for (size_t i = 0; i < LZD_COUNT(rows) * LZD_SYMBOLS; i++) {
            int32_t score = (int32_t)random_below(&random, 2 * (uint32_t)span) - span;
            rows[i / LZD_SYMBOLS].score[i % LZD_SYMBOLS] =
                (int16_t)LZD_MIN(LZD_MAX(score, INT16_MIN), INT16_MAX);
        }
        memcpy(twins, rows, sizeof rows);
        unsigned allowed = 1 + random_below(&random, LZD_ALL_SYMBOLS);
        struct lzd_question question = question_on(rows, allowed);
        struct lzd_question twin_question = question_on(twins, allowed);
        uint8_t payload[LZD_WORD];
        lzd_store64(payload, random_word(&random));
        struct lzd_coder coder = lzd_coder_reading(payload, sizeof payload), twin = coder;
        if (lzd_mix_portable(&coder, true, &question, 0) != decode_avx2(&twin, &twin_question) ||
            coder.range != twin.range || coder.value != twin.value ||
            memcmp(rows, twins, sizeof rows) != 0)
            ck_abort_msg("the mixers differ in round %d", round);
    }
}
END_TEST
#endif

/* ---- The groups ---- */

enum { FACTORS = 3000, FIRST = 'x' };

/* The naive model: each factor's second byte and number of uses. */
struct census {
    uint8_t second[FACTORS];
    uint32_t uses[FACTORS];
    uint32_t count;
};

static void use_member(struct lzd_groups *groups, struct census *census, struct random *random) {
    unsigned second = census->second[random_below(random, census->count)];
    struct lzd_factor_group *group = lzd_groups_find(groups, FIRST, second);
    uint32_t place = random_below(random, group->end[0]);
    unsigned tier = lzd_group_tier(group, place);
    uint32_t target = lzd_groups_promote(groups, FIRST, second, tier, group->end[tier] - place);
    struct lzd_group_member used = *lzd_group_member(group, place);
    *lzd_group_member(group, place) = *lzd_group_member(group, target);
    *lzd_group_member(group, target) = used;
    census->uses[used.note]++;
    if (tier + 1 < LZD_TIERS)
        ck_assert_uint_eq(group->end[tier + 1] - target, 1);
}

static void expect_census(const struct lzd_groups *groups, const struct census *census) {
    uint32_t members[UINT8_MAX + 1][LZD_TIERS] = {{0}}, totals[UINT8_MAX + 1] = {0};
    for (uint32_t i = 0; i < census->count; i++) {
        members[census->second[i]][LZD_MIN(census->uses[i], LZD_TIERS - 1)]++;
        totals[census->second[i]]++;
    }
    bool sound = true, seen[FACTORS] = {false};
    for (unsigned second = 0; second <= UINT8_MAX; second++) {
        unsigned high = second / LZD_NIBBLES, low = second % LZD_NIBBLES;
        for (unsigned tier = 0; tier < LZD_TIERS; tier++) {
            unsigned lows = groups->by_first[FIRST].nibbles[tier] >> high & 1
                                ? lzd_groups_branch(groups, FIRST, high)->nibbles[tier]
                                : 1u << LZD_NIBBLES;
            sound &= lows != 0 && (lows >> low & 1) == (members[second][tier] > 0);
        }
        for (uint32_t place = 0; place < totals[second]; place++) {
            const struct lzd_factor_group *group = lzd_groups_find(groups, FIRST, second);
            uint32_t factor = lzd_group_member(group, place)->note;
            sound &= !seen[factor] && census->second[factor] == second &&
                     lzd_group_tier(group, place) == LZD_MIN(census->uses[factor], LZD_TIERS - 1);
            seen[factor] = true;
        }
    }
    ck_assert(sound);
}

START_TEST(groups_agree_with_a_census) {
    struct random random = random_for_case(_i);
    struct ledger ledger = {0};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    struct lzd_groups groups = {.allocator = &allocator};
    lzd_groups_clear(&groups);
    struct census census = {.count = 0};
    while (census.count < FACTORS) {
        uint32_t second = random_below(&random, 1u << 2 * _i), place;
        ck_assert(lzd_groups_add(&groups, FIRST, second, (struct lzd_group_member){0, census.count},
                                 &place));
        census.second[census.count++] = (uint8_t)second;
        while (random_below(&random, 3))
            use_member(&groups, &census, &random);
        if (census.count < 50 || census.count % 100 == 0)
            expect_census(&groups, &census);
    }
    ck_assert_uint_le(ledger.peak_bytes, lzd_groups_memory(FACTORS));
    lzd_groups_release(&groups);
    ck_assert_uint_eq(ledger.live_bytes, 0);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, numbers_come_back_from_the_fewest_bytes, 0, 100);
    tcase_add_test(tests, the_mixer_nears_the_entropy);
    tcase_add_loop_test(tests, a_symbol_that_is_not_allowed_is_refused, 0, 2);
#ifdef LZD_TARGET_AVX2
    tcase_add_test(tests, both_mixers_agree_on_any_scores);
#endif
    tcase_add_loop_test(tests, groups_agree_with_a_census, 0, 5);
}

int main(void) { return run_tests("model parts", add_tests); }
