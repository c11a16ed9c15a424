/* The modelled coding as a whole: round trips, bad payloads, and memory. */
#include "coding/pair_model/model.h"

#include "base/memory.h"
#include "base/word.h"
#include "coding/pair_model/blocks.h"
#include "support/allocator.h"

#include <stdlib.h>

static struct lzd_pair_model *new_model(enum lzd_cpu cpu) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_pair_model *model = lzd_pair_model_new(&allocator, cpu);
    ck_assert_ptr_nonnull(model);
    return model;
}

static struct bytes encode(struct lzd_pair_model *model, const struct lzd_pairs *pairs,
                           uint32_t count) {
    struct bytes payload = zeroed_bytes(lzd_pair_model_bound(count));
    ck_assert_int_eq(
        lzd_pair_model_encode(model, pairs, count, payload.data, payload.size, &payload.size),
        LZD_OK);
    ck_assert_uint_ge(payload.size, 1);
    return payload;
}

static void expect_same_pairs(const struct lzd_window *window, const struct lzd_pairs *pairs) {
    ck_assert_uint_eq(window->slots, LZD_BYTE_SLOTS + pairs->halves);
    ck_assert(memcmp(window->text + LZD_BYTE_SLOTS, pairs->text, pairs->size) == 0);
    for (uint32_t half = 0; half < pairs->halves; half++)
        if (window->start[LZD_BYTE_SLOTS + half] != LZD_BYTE_SLOTS + pairs->offset[half])
            ck_abort_msg("half %u is out of place", half);
}

/* Two encoders must write the same chunks, from which the decoder must restore the pairs. */
static void round_trip(struct lzd_pair_model *encoder, struct lzd_pair_model *twin,
                       struct lzd_pair_model *decoder, const struct lzd_pairs *pairs,
                       uint32_t longest_chunk, struct random *random) {
    struct lzd_window window = new_window(pairs->size);
    for (uint32_t done = 0, count; done < pairs->halves; done += count) {
        count = 1 + random_below(random, LZD_MIN(longest_chunk, pairs->halves - done));
        struct bytes payload = encode(encoder, pairs, count), other = encode(twin, pairs, count);
        ck_assert(payload.size == other.size && !memcmp(payload.data, other.data, other.size));
        memset(payload.data + payload.size, UINT8_MAX, LZD_TEXT_SLACK);
        ck_assert_int_eq(lzd_pair_model_decode(decoder, &window, payload.data, payload.size,
                                               pairs->offset[done + count] - pairs->offset[done]),
                         LZD_OK);
        free(payload.data);
        free(other.data);
    }
    expect_same_pairs(&window, pairs);
    free_window(&window);
}

START_TEST(any_pairs_come_back_on_every_processor) {
    struct random random = random_for_case(_i);
    struct lzd_pair_model *encoder = new_model(lzd_cpu_best());
    struct lzd_pair_model *decoder = new_model(_i % 2 ? lzd_cpu_best() : LZD_CPU_PORTABLE);
    for (int block = 0; block < 3; block++) {
        uint32_t size = 1 + random_below(&random, 1u << random_below(&random, 19));
        struct lzd_pairs pairs = random_pairs(size, 1u << random_below(&random, 9), &random);
        struct lzd_pair_model *fresh = new_model(LZD_CPU_PORTABLE);
        enum lzd_strength strength = (enum lzd_strength)random_below(&random, LZD_STRENGTHS);
        lzd_pair_model_set_strength(encoder, strength);
        lzd_pair_model_set_strength(fresh, strength);
        round_trip(encoder, fresh, decoder, &pairs, 4u << random_below(&random, 14), &random);
        lzd_pair_model_free(fresh);
        free_pairs(&pairs);
        lzd_pair_model_reset(encoder);
        lzd_pair_model_reset(decoder);
    }
    lzd_pair_model_free(encoder);
    lzd_pair_model_free(decoder);
}
END_TEST

/* The example of format/MODEL.md. */
static const uint8_t example_payload[] = {0xE1, 0x19, 0xAF, 0x38, 0xF6, 0xFB, 0x4E, 0x4B};
enum { EXAMPLE_SIZE = 18 };

START_TEST(the_example_is_as_specified) {
    static const uint8_t text[EXAMPLE_SIZE + LZD_TEXT_SLACK] = "abaaabababaabbabab";
    uint32_t offset[] = {0, 1, 2, 3, 4, 6, 8, 10, 12, 13, 14, EXAMPLE_SIZE};
    uint32_t phrase[] = {'a', 'b', 'a', 'a', 256, 256, 256, 257, 'b', 'b', 258};
    struct lzd_pairs pairs = {text, EXAMPLE_SIZE, LZD_COUNT(phrase), offset, phrase};
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct bytes payload = encode(model, &pairs, pairs.halves);
    ck_assert_uint_eq(payload.size, sizeof example_payload);
    ck_assert_mem_eq(payload.data, example_payload, sizeof example_payload);
    free(payload.data);
    lzd_pair_model_free(model);
}
END_TEST

static enum lzd_status decode_first_chunk(const uint8_t *payload, size_t size, uint32_t text_size) {
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct lzd_window window = new_window(text_size);
    enum lzd_status status = lzd_pair_model_decode(model, &window, payload, size, text_size);
    free_window(&window);
    lzd_pair_model_free(model);
    return status;
}

START_TEST(each_refusal_rule_holds) {
    /* Decoding the example reads 12 bytes: 8 at the start, and 4 in half 5. */
    enum { BYTES_READ = 12 };
    uint8_t payload[BYTES_READ + 1] = {0};
    memcpy(payload, example_payload, sizeof example_payload);
    ck_assert_int_eq(decode_first_chunk(payload, BYTES_READ, EXAMPLE_SIZE), LZD_OK);
    ck_assert_int_eq(decode_first_chunk(payload, BYTES_READ + 1, EXAMPLE_SIZE), LZD_ERR_DAMAGED);

    /* Its last half has 4 bytes. */
    ck_assert_int_eq(decode_first_chunk(payload, BYTES_READ, EXAMPLE_SIZE - 4), LZD_OK);
    ck_assert_int_eq(decode_first_chunk(payload, BYTES_READ, EXAMPLE_SIZE - 1), LZD_ERR_DAMAGED);

    /* A value above the last whole unit. */
    memset(payload, UINT8_MAX, LZD_WORD);
    ck_assert_int_eq(decode_first_chunk(payload, LZD_WORD, 1), LZD_ERR_DAMAGED);
}
END_TEST

/* Whatever a decoder accepts must be valid pairs that spell its text. */
static void expect_valid_pairs(const struct lzd_window *window, uint32_t size) {
    const uint32_t *start = window->start;
    ck_assert_uint_eq(start[window->slots], LZD_BYTE_SLOTS + size);
    for (uint32_t slot = LZD_BYTE_SLOTS; slot < window->slots; slot++) {
        uint32_t length = start[slot + 1] - start[slot], pair = LZD_BYTE_SLOTS;
        for (; length > 1 && pair + 2 <= slot; pair += 2)
            if (start[pair + 2] - start[pair] == length &&
                memcmp(window->text + start[slot], window->text + start[pair], length) == 0)
                break;
        if (length != 1 && pair + 2 > slot)
            ck_abort_msg("slot %u holds no byte and no earlier factor", slot);
    }
}

START_TEST(damage_gives_an_error_or_valid_pairs) {
    struct random random = random_for_case(_i);
    struct lzd_pairs pairs = random_pairs(3000, 4u << _i, &random);
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct bytes payload = encode(model, &pairs, pairs.halves);
    unsigned refused = 0;
    for (size_t at = 0; at < payload.size; at += 3) {
        uint8_t flip = (uint8_t)(1 << random_below(&random, 8));
        struct lzd_window window = new_window(pairs.size);
        lzd_pair_model_reset(model);
        payload.data[at] ^= flip;
        enum lzd_status status =
            lzd_pair_model_decode(model, &window, payload.data, payload.size, pairs.size);
        payload.data[at] ^= flip;
        if (status == LZD_OK)
            expect_valid_pairs(&window, pairs.size);
        else
            refused += status == LZD_ERR_DAMAGED;
        free_window(&window);
    }
    ck_assert_uint_gt(refused, 0);
    lzd_pair_model_free(model);
    free(payload.data);
    free_pairs(&pairs);
}
END_TEST

START_TEST(a_small_capacity_is_reported) {
    struct random random = random_for_case(0);
    struct lzd_pairs pairs = random_pairs(500, 256, &random);
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct bytes payload = encode(model, &pairs, pairs.halves);
    for (size_t capacity = 1, size; capacity < payload.size; capacity++) {
        uint8_t *out = malloc(capacity);
        lzd_pair_model_reset(model);
        ck_assert_int_eq(lzd_pair_model_encode(model, &pairs, pairs.halves, out, capacity, &size),
                         LZD_ERR_OUTPUT_LIMIT);
        free(out);
    }
    lzd_pair_model_free(model);
    free(payload.data);
    free_pairs(&pairs);
}
END_TEST

static uint32_t price_of(const struct lzd_lookahead *advice, const struct lzd_pairs *pairs,
                         uint32_t half, uint32_t phrase) {
    struct lzd_candidate candidate = {.phrase = phrase};
    advice->price(advice->context, pairs, half, &candidate, 1);
    return candidate.price;
}

/* Many factors spell "ab", and the next half is one of them. */
START_TEST(prices_favour_recent_factors) {
    enum { FACTORS = 1000, HALVES = 2 * FACTORS };
    static uint8_t text[HALVES + 2 + LZD_TEXT_SLACK];
    static uint32_t offset[HALVES + 2], phrase[HALVES + 2];
    for (uint32_t half = 0; half < HALVES + 2; half++) {
        phrase[half] = text[half] = half % 2 ? 'b' : 'a';
        offset[half] = half;
    }
    struct lzd_pairs pairs = {text, HALVES + 2, HALVES, offset, phrase};
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct lzd_lookahead advice = {0};
    for (int coded = 0; coded < 2; coded++) {
        if (coded)
            free(encode(model, &pairs, HALVES).data);
        lzd_pair_model_advise(model, &advice);
        ck_assert_uint_gt(advice.byte_worth, 0);
        ck_assert_uint_lt(price_of(&advice, &pairs, HALVES, LZD_FIRST_FACTOR + FACTORS - 1),
                          price_of(&advice, &pairs, HALVES, LZD_FIRST_FACTOR));
    }
    lzd_pair_model_free(model);
}
END_TEST

/* Encode or decode one chunk with the ledger's memory, all of which must come back. */
static enum lzd_status code_on_ledger(struct ledger *ledger, bool decoding,
                                      const struct lzd_pairs *pairs, struct bytes payload) {
    struct lzd_allocator allocator = ledger_allocator(ledger);
    struct lzd_pair_model *model = lzd_pair_model_new(&allocator, lzd_cpu_best());
    struct lzd_window window = new_window(pairs->size);
    struct bytes out = zeroed_bytes(lzd_pair_model_bound(pairs->halves));
    enum lzd_status status = LZD_ERR_MEMORY;
    if (model && decoding)
        status = lzd_pair_model_decode(model, &window, payload.data, payload.size, pairs->size);
    else if (model)
        status = lzd_pair_model_encode(model, pairs, pairs->halves, out.data, out.size, &out.size);
    if (status == LZD_OK && decoding)
        expect_same_pairs(&window, pairs);
    else if (status == LZD_OK)
        ck_assert(out.size == payload.size && !memcmp(out.data, payload.data, out.size));
    lzd_pair_model_free(model);
    ck_assert_uint_eq(ledger->live_bytes, 0);
    free(out.data);
    free_window(&window);
    return status;
}

START_TEST(every_allocation_may_fail) {
    struct random random = random_for_case(0);
    struct lzd_pairs pairs = random_pairs(40000, 256, &random);
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct bytes payload = encode(model, &pairs, pairs.halves);
    struct ledger whole = {0};
    ck_assert_int_eq(code_on_ledger(&whole, _i, &pairs, payload), LZD_OK);
    ck_assert_uint_le(whole.peak_bytes, lzd_pair_model_memory(pairs.halves, !_i));
    for (size_t call = 1; call <= whole.calls; call++) {
        struct ledger ledger = {.fail_at = call};
        ck_assert_int_eq(code_on_ledger(&ledger, _i, &pairs, payload), LZD_ERR_MEMORY);
    }
    lzd_pair_model_free(model);
    free(payload.data);
    free_pairs(&pairs);
}
END_TEST

/* What is stated for the halves that came is enough, and within three times what is taken. */
START_TEST(the_stated_memory_is_the_true_need) {
    struct random random = random_for_case(0);
    struct lzd_pairs pairs = random_pairs(1 << 20, 256, &random);
    struct lzd_pair_model *model = new_model(lzd_cpu_best());
    struct bytes payload = encode(model, &pairs, pairs.halves);
    struct ledger ledger = {0};
    ck_assert_int_eq(code_on_ledger(&ledger, _i, &pairs, payload), LZD_OK);
    ck_assert_uint_le(ledger.peak_bytes, lzd_pair_model_memory(pairs.halves, !_i));
    ck_assert_uint_ge(3 * ledger.peak_bytes, lzd_pair_model_memory(pairs.halves, !_i));
    lzd_pair_model_free(model);
    free(payload.data);
    free_pairs(&pairs);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_pairs_come_back_on_every_processor, 0, 40);
    tcase_add_loop_test(tests, damage_gives_an_error_or_valid_pairs, 0, 7);
    tcase_add_test(tests, the_example_is_as_specified);
    tcase_add_test(tests, each_refusal_rule_holds);
    tcase_add_test(tests, a_small_capacity_is_reported);
    tcase_add_test(tests, prices_favour_recent_factors);
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, 2);
    tcase_add_loop_test(tests, the_stated_memory_is_the_true_need, 0, 2);
}

int main(void) { return run_tests("model", add_tests); }
