/* Coding 6: round trips, bad payloads, sizes, prices and memory. */
#include "base/crc.h"
#include "coding/match_model/match.h"
#include "coding/match_model/parses.h"
#include "support/allocator.h"

#include <stdlib.h>

static struct lzd_allocator allocator;

static struct lzd_match_model *new_model(enum lzd_cpu cpu, uint32_t size,
                                         enum lzd_strength strength) {
    struct lzd_match_model *model = lzd_match_model_new(&allocator, cpu);
    ck_assert_ptr_nonnull(model);
    lzd_match_model_begin(model, size, strength);
    return model;
}

static struct bytes encode(struct lzd_match_model *model, const struct lzd_matches *matches) {
    struct bytes payload = zeroed_bytes(6 * (size_t)(matches->at - matches->start) + 64);
    ck_assert_int_eq(
        lzd_match_model_encode(model, matches, payload.data, payload.size, &payload.size), LZD_OK);
    return payload;
}

static enum lzd_status decode(struct lzd_match_model *model, struct bytes payload,
                              const struct parse *parse, uint8_t *text) {
    const struct lzd_matches *matches = &parse->matches;
    return lzd_match_model_decode(model, (struct lzd_view){payload.data, payload.size},
                                  &parse->history, text, matches->start,
                                  matches->at - matches->start);
}

/* ---- Round trips ---- */

enum { ENCODER, TWIN, DECODER, MODELS };

/* Two encoders must write the same chunk, from which the decoder must restore the text. */
static void round_trip(struct lzd_match_model *models[MODELS], const struct parse *parse,
                       uint8_t *text) {
    const struct lzd_matches *matches = &parse->matches;
    struct bytes payload = encode(models[ENCODER], matches), other = encode(models[TWIN], matches);
    ck_assert(payload.size == other.size && !memcmp(payload.data, other.data, other.size));
    memset(payload.data + payload.size, UINT8_MAX, LZD_WORD);
    memset(text + matches->start, UINT8_MAX, matches->at - matches->start + LZD_TEXT_SLACK);
    ck_assert_int_eq(decode(models[DECODER], payload, parse, text), LZD_OK);
    ck_assert(!memcmp(text + matches->start, matches->text + matches->start,
                      matches->at - matches->start));
    free(payload.data);
    free(other.data);
}

START_TEST(any_parse_comes_back_on_every_processor) {
    struct random random = random_for_case(_i);
    struct lzd_match_model *models[MODELS] = {
        [ENCODER] = new_model(lzd_cpu_best(), 0, LZD_MODEL_LIGHT),
        [DECODER] = new_model(_i % 2 ? lzd_cpu_best() : LZD_CPU_PORTABLE, 0, LZD_MODEL_LIGHT)};
    for (int block = 0; block < 3; block++) {
        uint32_t size = 1 + random_below(&random, 1U << random_below(&random, 20));
        uint32_t longest_chunk = 16U << random_below(&random, 14);
        enum lzd_strength strength = (enum lzd_strength)random_below(&random, LZD_STRENGTHS);
        struct parse parse = new_parse(size, 3 * _i + block);
        struct bytes text = zeroed_bytes(size);
        models[TWIN] = new_model(LZD_CPU_PORTABLE, size, strength);
        lzd_match_model_begin(models[ENCODER], size, strength);
        lzd_match_model_begin(models[DECODER], size, LZD_MODEL_LIGHT);
        while (parse.matches.at < size) {
            next_chunk(&parse, 1 + random_below(&random, longest_chunk));
            round_trip(models, &parse, text.data);
        }
        lzd_match_model_free(models[TWIN]);
        free(text.data);
        free_parse(&parse);
    }
    lzd_match_model_free(models[ENCODER]);
    lzd_match_model_free(models[DECODER]);
}
END_TEST

/* The models are told that they have nearly the most slots, to spare the test making so many. */
START_TEST(a_long_block_forgets_its_slots) {
    enum { CHUNK = 20000, CHUNKS = 3, SIZE = CHUNKS * CHUNK };
    struct parse parse = new_parse(SIZE, _i);
    struct bytes text = zeroed_bytes(SIZE);
    struct lzd_match_model *models[MODELS];
    for (size_t i = 0; i < MODELS; i++)
        models[i] = new_model(lzd_cpu_best(), SIZE, (enum lzd_strength)_i);
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
        for (size_t i = 0; i < MODELS && chunk == 1; i++)
            models[i]->walk.slots.count = LZD_MOST_SLOTS - CHUNK + 1;
        next_chunk(&parse, CHUNK);
        round_trip(models, &parse, text.data);
    }
    ck_assert_uint_eq(models[DECODER]->walk.slots.origin, CHUNK);
    for (size_t i = 0; i < MODELS; i++)
        lzd_match_model_free(models[i]);
    free(text.data);
    free_parse(&parse);
}
END_TEST

/* ---- The format ---- */

/* The example of format/MATCH-MODEL.md. */
static const uint8_t example_payload[] = {0x10, 0x15, 0xAF, 0x32, 0x63, 0x37,
                                          0x12, 0x4C, 0xFB, 0x35, 0x97};
enum { EXAMPLE_SIZE = 18 };

START_TEST(the_example_is_as_specified) {
    static const uint8_t text[EXAMPLE_SIZE + LZD_TEXT_SLACK] = "abcabcabxyabcazbca";
    uint32_t run[] = {3, 2, 1}, length[] = {5, 4, 3}, distance[] = {3, 7, 14};
    struct lzd_matches matches = {.text = text,
                                  .size = EXAMPLE_SIZE,
                                  .at = EXAMPLE_SIZE,
                                  .count = 3,
                                  .run = run,
                                  .length = length,
                                  .distance = distance};
    struct lzd_match_model *model = new_model(lzd_cpu_best(), EXAMPLE_SIZE, LZD_MODEL_FULL);
    struct bytes payload = encode(model, &matches);
    ck_assert_uint_eq(payload.size, sizeof example_payload);
    ck_assert_mem_eq(payload.data, example_payload, sizeof example_payload);
    free(payload.data);
    lzd_match_model_free(model);
}
END_TEST

/* A change that both sides share would pass every round trip, and lose old archives. */
START_TEST(the_bits_stay_as_they_are) {
    enum { SIZE = 300000, CHUNK = 30000 };
    static const uint32_t known[LZD_STRENGTHS] = {3573637924, 2904373921};
    struct parse parse = new_parse(SIZE, 0);
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, (enum lzd_strength)_i);
    memset(parse.before.data, 'h', parse.before.size);
    parse.random = (struct random){1};
    parse.alphabet = 100;
    parse.longest_run = 128;
    uint32_t crc = 0;
    bool was_noisy = false;
    while (parse.matches.at < SIZE) {
        next_chunk(&parse, CHUNK);
        struct bytes payload = encode(model, &parse.matches);
        crc = lzd_crc(crc, payload.data, payload.size);
        was_noisy |= model->walk.is_noisy;
        free(payload.data);
    }
    ck_assert(was_noisy);
    ck_assert_uint_eq(crc, known[_i]);
    lzd_match_model_free(model);
    free_parse(&parse);
}
END_TEST

/* A chunk of LITERALS times 'a' and one copy, however wrong. */
struct forgery {
    enum lzd_status status;
    unsigned token;
    uint64_t number; /* for a group, the byte that it starts with twice */
    uint32_t length;
    bool is_light;
};
enum { LITERALS = 600, ROOM = 20, FORGED_HISTORY = 30, SMALLEST_RING = 512 };

static const struct forgery forgeries[] = {
    {LZD_OK, LZD_TOKEN_GROUP, 'a', ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_GROUP, 'b', ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_GROUP, 'a', ROOM, true},
    {LZD_OK, LZD_TOKEN_GAP, SMALLEST_RING - 2, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_GAP, SMALLEST_RING - 1, ROOM, false},
    {LZD_OK, LZD_TOKEN_DISTANCE, LITERALS - 1, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_DISTANCE, LITERALS - 1, ROOM + 1, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_DISTANCE, LITERALS - 1, UINT32_MAX, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_DISTANCE, (uint64_t)UINT32_MAX + 1, ROOM, false},
    {LZD_OK, LZD_TOKEN_HISTORY, ROOM - 1, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_HISTORY, ROOM - 2, ROOM, false},
    {LZD_OK, LZD_TOKEN_HISTORY, FORGED_HISTORY - 1, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_HISTORY, FORGED_HISTORY, ROOM, false},
    {LZD_OK, LZD_TOKEN_SHIFT, 2, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_SHIFT, 0, ROOM, false},
    {LZD_ERR_DAMAGED, LZD_TOKEN_SHIFT, 1, ROOM, false},
};

/* Code a forgery's source, and return the distance that it stands for if it is sound. */
static uint32_t forge_source(struct lzd_walk *walk, struct lzd_way way, struct forgery forgery) {
    uint32_t number = (uint32_t)forgery.number;
    if (forgery.token == LZD_TOKEN_GROUP) {
        for (uint32_t i = 0; i < 2; i++)
            lzd_code_byte(walk, way, LZD_ROLE_FIRST + i, LITERALS + i, number);
        lzd_code_group_rank(walk, way, lzd_key_at(walk->text), LZD_HASTY_RUN, LZD_HASTY_RUN);
        return LITERALS;
    }
    lzd_code_number(walk, way, forgery.token - LZD_TOKEN_GAP, forgery.number);
    if (forgery.token == LZD_TOKEN_SHIFT)
        return 1;
    return number + 1 + (forgery.token == LZD_TOKEN_HISTORY ? LITERALS : 0);
}

static struct bytes forge(struct forgery forgery, const uint8_t *text) {
    struct lzd_way way = {false, !forgery.is_light, lzd_aging_mix_portable};
    struct lzd_match_model *model = new_model(LZD_CPU_PORTABLE, LITERALS + ROOM, way.full);
    struct lzd_walk *walk = &model->walk;
    struct bytes payload = zeroed_bytes(LITERALS);
    walk->coder = lzd_coder_writing(payload.data, payload.size);
    ck_assert(lzd_open_walk(model, false, text, LITERALS + ROOM));
    while (walk->at < LITERALS) {
        lzd_code_token(walk, way, LZD_TOKEN_LITERAL);
        lzd_code_literal(walk, way, 'a');
        lzd_pass_literal(walk, way);
    }
    lzd_code_token(walk, way, forgery.token);
    uint32_t distance = forge_source(walk, way, forgery);
    lzd_code_length(walk, way, forgery.token, (struct lzd_copy){distance, forgery.length});
    payload.size = lzd_coder_finish(&walk->coder);
    lzd_match_model_free(model);
    return payload;
}

static enum lzd_status decode_first_chunk(struct lzd_view payload,
                                          const struct lzd_history *history, uint32_t size) {
    struct lzd_match_model *model = new_model(lzd_cpu_best(), size, LZD_MODEL_LIGHT);
    struct bytes text = zeroed_bytes(size);
    enum lzd_status status = lzd_match_model_decode(model, payload, history, text.data, 0, size);
    free(text.data);
    lzd_match_model_free(model);
    return status;
}

START_TEST(a_copy_must_exist_and_fit) {
    uint8_t text[LITERALS + ROOM + LZD_TEXT_SLACK];
    memset(text, 'a', sizeof text);
    struct lzd_history history = {{{text, FORGED_HISTORY}}};
    struct bytes payload = forge(forgeries[_i], text);
    ck_assert_int_eq(decode_first_chunk((struct lzd_view){payload.data, payload.size}, &history,
                                        LITERALS + ROOM),
                     forgeries[_i].status);
    free(payload.data);
}
END_TEST

static enum lzd_status decode_bytes(const uint8_t *payload, size_t size, uint32_t text_size) {
    return decode_first_chunk((struct lzd_view){payload, size}, NULL, text_size);
}

START_TEST(a_payload_must_be_used_up_and_in_range) {
    enum { BYTES_READ = 16 };
    uint8_t payload[BYTES_READ + 1] = {0};
    memcpy(payload, example_payload, sizeof example_payload);
    ck_assert_int_eq(decode_bytes(payload, BYTES_READ, EXAMPLE_SIZE), LZD_OK);
    ck_assert_int_eq(decode_bytes(payload, BYTES_READ + 1, EXAMPLE_SIZE), LZD_ERR_DAMAGED);

    /* Zeros alone spell literals for ever. */
    memset(payload, 0, sizeof payload);
    ck_assert_int_eq(decode_bytes(payload, 1, LZD_MATCH_MODEL_CHUNK + 1), LZD_ERR_DAMAGED);

    /* A value above the last whole unit. */
    memset(payload, UINT8_MAX, LZD_WORD);
    ck_assert_int_eq(decode_bytes(payload, LZD_WORD, 1), LZD_ERR_DAMAGED);
}
END_TEST

START_TEST(damage_is_refused_or_stays_in_bounds) {
    enum { SIZE = 3000 };
    struct parse parse = new_parse(SIZE, _i);
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, (enum lzd_strength)(_i % 2));
    next_chunk(&parse, SIZE);
    struct bytes payload = encode(model, &parse.matches), text = zeroed_bytes(SIZE);
    unsigned refused = 0;
    for (size_t at = 0; at < payload.size; at += 3) {
        uint8_t flip = (uint8_t)(1 << random_below(&parse.random, 8));
        lzd_match_model_begin(model, SIZE, LZD_MODEL_LIGHT);
        payload.data[at] ^= flip;
        enum lzd_status status = decode(model, payload, &parse, text.data);
        payload.data[at] ^= flip;
        ck_assert(status == LZD_OK || status == LZD_ERR_DAMAGED);
        refused += status == LZD_ERR_DAMAGED;
    }
    ck_assert_uint_gt(refused, 0);
    lzd_match_model_free(model);
    free(payload.data);
    free(text.data);
    free_parse(&parse);
}
END_TEST

/* ---- Sizes and prices ---- */

/* The size of a text's payloads as literals alone. */
static size_t encode_literals(struct lzd_match_model *model, struct bytes text, uint32_t chunk) {
    size_t total = 0;
    for (uint32_t at = 0; at < text.size; at += chunk) {
        struct lzd_matches matches = {.text = text.data, .start = at, .at = at + chunk};
        struct bytes payload = encode(model, &matches);
        total += payload.size;
        free(payload.data);
    }
    return total;
}

START_TEST(noise_grows_by_under_match_a_percent) {
    enum { SIZE = 1 << 20, CHUNK = 1 << 14 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, SIZE, &random);
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, LZD_MODEL_FULL);
    ck_assert_uint_lt(encode_literals(model, text, CHUNK), SIZE + SIZE / 200);
    lzd_match_model_free(model);
    free(text.data);
}
END_TEST

START_TEST(ending_a_chunk_costs_under_a_byte) {
    enum { SIZE = 40000, LINE = 40 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, SIZE, &random);
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, LZD_MODEL_FULL);
    size_t whole = encode_literals(model, text, SIZE);
    lzd_match_model_begin(model, SIZE, LZD_MODEL_FULL);
    ck_assert_uint_lt(encode_literals(model, text, LINE), whole + SIZE / LINE);
    lzd_match_model_free(model);
    free(text.data);
}
END_TEST

START_TEST(prices_follow_what_was_spent) {
    enum { SIZE = 40000, HALF = 10, MATCHES = SIZE / HALF };
    static uint8_t text[SIZE + LZD_TEXT_SLACK];
    static uint32_t run[MATCHES], length[MATCHES], distance[MATCHES];
    for (size_t i = 0; i < MATCHES; i++)
        run[i] = distance[i] = 1, length[i] = HALF - 1;
    struct lzd_matches matches = {.text = text,
                                  .at = SIZE,
                                  .count = MATCHES,
                                  .run = run,
                                  .length = length,
                                  .distance = distance};
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, LZD_MODEL_FULL);
    ck_assert_ptr_null(lzd_match_model_prices(model));
    free(encode(model, &matches).data);
    const struct lzd_prices *prices = lzd_match_model_prices(model);
    ck_assert(prices->literal[0] < LZD_BIT && prices->literal[1] > 4 * LZD_BIT);
    ck_assert(prices->recent[1][0][1] < LZD_BIT && prices->recent[0][0][1] > 8 * LZD_BIT);
    lzd_match_model_free(model);
}
END_TEST

/* ---- Limits ---- */

START_TEST(a_small_capacity_is_reported) {
    enum { SIZE = 500 };
    struct parse parse = new_parse(SIZE, 0);
    struct lzd_match_model *model = new_model(lzd_cpu_best(), SIZE, LZD_MODEL_FULL);
    next_chunk(&parse, SIZE);
    struct bytes payload = encode(model, &parse.matches);
    for (size_t capacity = 1, size; capacity < payload.size; capacity++) {
        uint8_t *out = malloc(capacity);
        lzd_match_model_begin(model, SIZE, LZD_MODEL_FULL);
        ck_assert_int_eq(lzd_match_model_encode(model, &parse.matches, out, capacity, &size),
                         LZD_ERR_OUTPUT_LIMIT);
        free(out);
    }
    lzd_match_model_free(model);
    free(payload.data);
    free_parse(&parse);
}
END_TEST

enum { LEDGER_SIZE = 60000 };

/* Encode or decode a block with the ledger's memory, all of which must come back. */
static enum lzd_status code_on_ledger(struct ledger *ledger, bool decoding) {
    struct lzd_allocator counted = ledger_allocator(ledger);
    struct lzd_match_model *model = lzd_match_model_new(&counted, lzd_cpu_best());
    struct lzd_match_model *sound = new_model(lzd_cpu_best(), LEDGER_SIZE, LZD_MODEL_FULL);
    struct parse parse = new_parse(LEDGER_SIZE, 0);
    struct bytes out = zeroed_bytes((size_t)2 * LEDGER_SIZE);
    enum lzd_status status = model ? LZD_OK : LZD_ERR_MEMORY;
    if (model)
        lzd_match_model_begin(model, LEDGER_SIZE, LZD_MODEL_FULL);
    while (status == LZD_OK && parse.matches.at < LEDGER_SIZE) {
        next_chunk(&parse, 10 + parse.matches.at);
        struct bytes payload = encode(sound, &parse.matches);
        size_t size = 0;
        status = decoding
                     ? decode(model, payload, &parse, out.data)
                     : lzd_match_model_encode(model, &parse.matches, out.data, out.size, &size);
        struct bytes right = decoding ? (struct bytes){parse.text.data, parse.matches.at} : payload;
        ck_assert(status != LZD_OK || !memcmp(out.data, right.data, right.size));
        free(payload.data);
    }
    lzd_match_model_free(model);
    lzd_match_model_free(sound);
    ck_assert_uint_eq(ledger->live_bytes, 0);
    free(out.data);
    free_parse(&parse);
    return status;
}

START_TEST(every_allocation_may_fail) {
    struct ledger whole = {0};
    ck_assert_int_eq(code_on_ledger(&whole, _i), LZD_OK);
    ck_assert_uint_le(whole.peak_bytes, lzd_match_model_memory(LEDGER_SIZE, !_i));
    for (size_t call = 1; call <= whole.calls; call++) {
        struct ledger ledger = {.fail_at = call};
        ck_assert_int_eq(code_on_ledger(&ledger, _i), LZD_ERR_MEMORY);
    }
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_parse_comes_back_on_every_processor, 0, 30);
    tcase_add_loop_test(tests, a_long_block_forgets_its_slots, 0, LZD_STRENGTHS);
    tcase_add_test(tests, the_example_is_as_specified);
    tcase_add_loop_test(tests, the_bits_stay_as_they_are, 0, LZD_STRENGTHS);
    tcase_add_loop_test(tests, a_copy_must_exist_and_fit, 0, LZD_COUNT(forgeries));
    tcase_add_test(tests, a_payload_must_be_used_up_and_in_range);
    tcase_add_loop_test(tests, damage_is_refused_or_stays_in_bounds, 0, 8);
    tcase_add_test(tests, noise_grows_by_under_match_a_percent);
    tcase_add_test(tests, ending_a_chunk_costs_under_a_byte);
    tcase_add_test(tests, prices_follow_what_was_spent);
    tcase_add_test(tests, a_small_capacity_is_reported);
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, 2);
}

int main(void) {
    allocator = lzd_allocator_or_default(NULL);
    return run_tests("model of matches", add_tests);
}
