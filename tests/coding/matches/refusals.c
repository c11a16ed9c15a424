/* refusals.c - payloads of one match, written field by field, each against a rule of MATCHES.md */
#include "coding/matches/decoder.h"
#include "coding/matches/tests.h"
#include "support/allocator.h"

enum { AFTER_RUN = LZD_LONG_RUN * LZD_SOURCE_SYMBOLS, RUN = 4, HISTORY = 10, MOST_TEXT = 64 };

/* Four literals `a`, and a copy. */
struct payload {
    const char *rule; /* that it breaks; NULL if it is sound */
    uint32_t source, raw, raw_bits;
    uint32_t length; /* if it is stated */
    uint32_t size;   /* of the text */
    bool lacks_slots, has_top_0, has_stray_bit;
    int more_literals, more_bytes;
    uint32_t bad_mode;
};

static const struct payload payloads[] = {
    {NULL, LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9},
    {NULL, LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9, .lacks_slots = true},
    {NULL, LZD_ONE_SLOT, .raw = 0, 2, .size = 5},
    {NULL, LZD_TWO_SLOTS, .raw = 1, 2, .size = 6},
    {NULL, LZD_BY_DISTANCE, .raw = RUN + HISTORY - 1, 6, .length = HISTORY, .size = 14},
    {NULL, LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 10, .more_literals = 1},
    {"a gap past slot 0", LZD_BY_GAP + 1, .raw = 0, 3, .length = 5, .size = 9},
    {"a gap below the slots copied", LZD_TWO_SLOTS, .raw = 0, 2, .size = 6},
    {"a slot's length without slots", LZD_ONE_SLOT, .raw = 0, 2, .size = 6, .lacks_slots = true},
    {"before the history", LZD_BY_DISTANCE, .raw = RUN + HISTORY, 6, .length = 2, .size = 6},
    {"out of the history", LZD_BY_DISTANCE, .raw = RUN + 1, 6, .length = 3, .size = 7},
    {"the distance of no match", LZD_FROM_EARLIER, .length = 5, .size = 9},
    {"the length of no match", LZD_AS_EARLIER, .size = 6, .more_literals = 2},
    {"a far top of 0", LZD_FAR, .raw = 64, 24, .length = 5, .size = 9, .has_top_0 = true},
    {"a token past the alphabet", LZD_SOURCE_SYMBOLS, .size = 9},
    {"too much text", LZD_BY_GAP, .raw = 3, 2, .length = 6, .size = 9},
    {"too little text", LZD_BY_GAP, .raw = 3, 2, .length = 4, .size = 9},
    {"a run past the literals", LZD_BY_GAP, .raw = 0, 2, .length = 5, .size = 9,
     .more_literals = -1},
    {"a byte left", LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9, .more_bytes = 1},
    {"a byte short", LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9, .more_bytes = -1},
    {"padding of 1", LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9, .has_stray_bit = true},
    {"an unknown mode", LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9, .bad_mode = 6},
    {"a part that leaves nothing", LZD_BY_GAP, .raw = 3, 2, .length = 5, .size = 9,
     .bad_mode = LZD_SHORT_PART},
};

static void put_one_symbol(struct lzd_bit_writer *out, uint32_t symbol) {
    lzd_bits_put_gamma(out, LZD_ONE_SYMBOL);
    lzd_bits_put(out, symbol, 8);
}

static struct lzd_view write_payload(const struct payload *payload, uint8_t *bytes) {
    struct lzd_bit_writer out = {0};
    out.next = bytes;
    lzd_bits_put(&out, !payload->lacks_slots, 1);
    lzd_bits_put_count(&out, 1);
    lzd_bits_put_count(&out, (uint32_t)(RUN + payload->more_literals));
    lzd_bits_put(&out, 0, 1);
    if (payload->bad_mode) {
        lzd_bits_put_gamma(&out, payload->bad_mode);
        lzd_bits_put_gamma(&out, 0);
    }
    put_one_symbol(&out, AFTER_RUN + payload->source);
    put_one_symbol(&out, RUN - LZD_VALUE_BIAS);
    if (payload->length)
        put_one_symbol(&out, payload->length - LZD_VALUE_BIAS);
    if (payload->has_top_0)
        put_one_symbol(&out, 0);
    put_one_symbol(&out, 'a');
    lzd_bits_put(&out, payload->raw, payload->raw_bits);
    lzd_bits_put(&out, payload->has_stray_bit, payload->has_stray_bit);
    return (struct lzd_view){bytes, (size_t)(lzd_bits_finish(&out) - bytes + payload->more_bytes)};
}

static enum lzd_status read_payload(const struct payload *payload, enum lzd_cpu cpu,
                                    size_t fail_at) {
    uint8_t bytes[64] = {0}, text[MOST_TEXT + LZD_TEXT_SLACK] = {0}, all_a[MOST_TEXT];
    struct lzd_history history = {{{memset(all_a, 'a', sizeof all_a), HISTORY}}};
    struct ledger ledger = {.fail_at = fail_at};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    struct lzd_match_decoder *decoder = lzd_match_decoder_new(&allocator, cpu);
    if (!decoder)
        return LZD_ERR_MEMORY;
    lzd_match_decoder_begin(decoder, NULL, MOST_TEXT);
    enum lzd_status status =
        lzd_match_decode(decoder, write_payload(payload, bytes), &history, text, payload->size);
    ck_assert(status != LZD_OK || memcmp(text, all_a, payload->size) == 0);
    lzd_match_decoder_free(decoder);
    ck_assert_uint_eq(ledger.live_bytes, 0);
    return status;
}

START_TEST(a_payload_is_refused_if_and_only_if_it_breaks_a_rule) {
    const struct payload *payload = &payloads[_i];
    enum lzd_status expected = payload->rule ? LZD_ERR_DAMAGED : LZD_OK;
    ck_assert_int_eq(read_payload(payload, LZD_CPU_PORTABLE, 0), expected);
    ck_assert_int_eq(read_payload(payload, lzd_cpu_best(), 0), expected);
}

START_TEST(a_want_of_memory_is_not_damage) {
    size_t fail_at = 1;
    for (enum lzd_status status;
         (status = read_payload(payloads, lzd_cpu_best(), fail_at)) != LZD_OK; fail_at++)
        ck_assert_int_eq(status, LZD_ERR_MEMORY);
    ck_assert_uint_gt(fail_at, 2);
}

void add_refusal_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_payload_is_refused_if_and_only_if_it_breaks_a_rule, 0,
                        LZD_COUNT(payloads));
    tcase_add_test(tests, a_want_of_memory_is_not_damage);
}
