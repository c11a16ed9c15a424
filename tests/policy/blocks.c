/* blocks.c - which parse and coding a block gets, and the factors that are listed for it */
#include "block/decoder.h"
#include "stream/archives.h"
#include "stream/worker.h"
#include "support/allocator.h"
#include "support/media.h"

#include <stdlib.h>

enum { K = 1 << 10 };

/* The codings that an archive's chunks have, one bit each. */
static unsigned codings_of(struct lzd_encoder_options options, struct bytes text) {
    struct bytes archive = archive_of(&options, text);
    struct lzd_summary summary = expect_restored(archive, text);
    free(archive.data);
    unsigned codings = 0;
    for (unsigned coding = 0; coding < LZD_CODING_LIMIT; coding++)
        codings |= (unsigned)(summary.chunks[coding] > 0) << coding;
    return codings;
}

START_TEST(the_option_and_the_level_decide_the_coding) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, 80 * K, &random); /* A short one may need no model. */
    struct lzd_encoder_options options = {.level = _i};
    bool has_model = _i >= 8;
    ck_assert_uint_eq(codings_of(options, text),
                      1U << (has_model ? LZD_CODING_FREE_MODEL : LZD_CODING_FREE));
    options.parse = LZD_PARSE_GREEDY;
    ck_assert_uint_eq(codings_of(options, text),
                      1U << (has_model ? LZD_CODING_MODEL : LZD_CODING_SLOTS));
    free(text.data);
}

/* Each line is fresh, and is repeated once: pairs take many halves for what is one copy. */
static struct bytes make_echoes(size_t size, struct random *random) {
    enum { LINE = 200 };
    struct bytes text = make_text(TEXT_WORDS, size, random);
    for (size_t at = 0; at + 2 * LINE <= size; at += 2 * LINE)
        memcpy(text.data + at + LINE, text.data + at, LINE);
    return text;
}

START_TEST(the_default_takes_exact_pairs_unless_a_trial_speaks_against_them) {
    struct random random = random_for_case(0);
    struct bytes prose = make_text(TEXT_WORDS, 2048 * K, &random),
                 echoes = make_echoes(1024 * K, &random);
    struct lzd_encoder_options options = {0};
    ck_assert_uint_eq(codings_of(options, prose), 1U << LZD_CODING_SLOTS);
    ck_assert_uint_eq(codings_of(options, echoes), 1U << LZD_CODING_FREE);
    options.parse = LZD_PARSE_FREE;
    ck_assert_uint_eq(codings_of(options, prose), 1U << LZD_CODING_FREE);
    free(prose.data), free(echoes.data);
}

/* Each word is followed by one of a few others, as in prose. */
static struct bytes make_phrases(size_t size, struct random *random) {
    enum { WORDS = 50, SUCCESSORS = 8 };
    struct bytes text = zeroed_bytes(size);
    for (size_t at = 0, word = 0; at < size;) {
        struct random spelling = {word};
        for (uint32_t left = 3 + random_below(&spelling, 6); left > 0 && at < size; left--)
            text.data[at++] = (uint8_t)(left > 1 ? 'a' + random_below(&spelling, 26) : ' ');
        for (uint32_t left = 1 + random_below(random, SUCCESSORS); left > 0; left--)
            word = random_below(&spelling, WORDS);
    }
    return text;
}

START_TEST(the_highest_level_tries_pairs_on_long_text) {
    struct random random = random_for_case(0);
    struct bytes text = _i ? make_echoes(2048 * K, &random) : make_phrases(2048 * K, &random);
    struct lzd_encoder_options options = {.level = LZD_MAX_LEVEL};
    ck_assert_uint_eq(codings_of(options, text),
                      1U << (_i ? LZD_CODING_FREE_MODEL : LZD_CODING_MODEL));
    free(text.data);
}

/* The quick parsers hurry through noise, and must slow down again when it ends. */
START_TEST(text_after_noise_shrinks_as_it_does_alone) {
    struct random random = random_for_case(_i);
    struct bytes noise = make_text(TEXT_NOISE, 40 * K, &random),
                 words = make_text(TEXT_WORDS, 20 * K, &random);
    struct bytes both = join(noise, words);
    struct lzd_encoder_options options = {.level = _i};
    struct bytes alone = archive_of(&options, words), after = archive_of(&options, both);
    ck_assert_uint_lt(after.size, noise.size + alone.size * 3 / 2);
    free(noise.data), free(words.data), free(both.data), free(alone.data), free(after.data);
}

/* ---- Reports ---- */

struct reports {
    size_t count;
    struct lzd_block_report of[3];
};

static void add_report(void *context, const struct lzd_block_report *report) {
    struct reports *reports = context;
    ck_assert_uint_lt(reports->count, LZD_COUNT(reports->of));
    reports->of[reports->count++] = *report;
}

START_TEST(each_block_is_reported_in_order_on_any_threads) {
    enum { BLOCK = 128 * K };
    struct random random = random_for_case(0);
    struct bytes words = make_text(TEXT_WORDS, BLOCK, &random),
                 noise = make_text(TEXT_NOISE, BLOCK, &random),
                 sound = make_media(LZD_FILTER_DELTA_16LE, BLOCK / 2, &random);
    for (size_t i = 0; i < noise.size; i++)
        noise.data[i] = (uint8_t) "ACGT"[noise.data[i] % 4];
    struct bytes two = join(words, noise), text = join(two, sound);
    struct reports reports = {0};
    struct lzd_encoder_options options = {
        .block_size = BLOCK, .threads = (unsigned)_i, .on_block = add_report, .context = &reports};
    struct bytes archive = archive_of(&options, text);
    const struct lzd_block_report *of = reports.of;
    ck_assert_uint_eq(reports.count, 3);
    ck_assert_str_eq(of[0].parser, "LZD with escapes");
    ck_assert(of[0].coding == LZD_CODING_FREE && of[0].filtered + of[0].unparsed == 0);
    ck_assert(of[1].offset == BLOCK && of[1].unparsed == BLOCK && of[1].coding == 0);
    ck_assert(of[2].size == BLOCK / 2 && of[2].filtered == BLOCK / 2);
    ck_assert_uint_lt(archive.size - of[0].coded_size - of[1].coded_size - of[2].coded_size, 256);
    free(words.data), free(noise.data), free(sound.data), free(two.data), free(text.data);
    free(archive.data);
}

/* ---- Factors ---- */

struct digest {
    uint64_t base; /* is added to each offset */
    uint64_t count, length, hash;
};

static void add_factor(void *context, const struct lzd_factor *factor) {
    struct digest *digest = context;
    digest->count++;
    digest->length += factor->length;
    digest->hash = ((digest->hash * 31 + digest->base + factor->offset) * 31 + factor->left) * 31 +
                   factor->right;
}

static void expect_same_factors(struct digest one, struct digest other) {
    ck_assert_uint_eq(one.count, other.count);
    ck_assert_uint_eq(one.length, other.length);
    ck_assert_uint_eq(one.hash, other.hash);
}

static struct digest listed_by_decoder(struct bytes archive, struct bytes text,
                                       struct random *random) {
    struct digest digest = {0};
    struct lzd_decoder_options options = {.on_factor = add_factor, .context = &digest};
    struct outcome outcome = run_decoder(new_decoder(&options), archive, text.size, 9999, random);
    ck_assert_int_eq(outcome.status, LZD_DONE);
    expect_equal(outcome.text, text);
    free(outcome.text.data);
    return digest;
}

START_TEST(every_way_of_listing_gives_the_exact_parse) {
    struct random random = random_for_case(_i);
    struct bytes text = _i < TEXT_KINDS ? make_text((enum text_kind)_i, 80 * K, &random)
                                        : make_mixture(200 * K, &random);
    struct digest exact = {0};
    for (size_t at = 0; at < text.size; at += SMALL_BLOCK) {
        exact.base = at;
        ck_assert_int_eq(lzd_factorize(NULL, text.data + at, LZD_MIN(text.size - at, SMALL_BLOCK),
                                       add_factor, &exact),
                         LZD_OK);
    }
    exact.base = 0;
    ck_assert_uint_eq(exact.length, text.size);
    for (int i = 0; i < 3; i++) {
        struct digest heard = {0};
        struct lzd_encoder_options options = {.block_size = SMALL_BLOCK,
                                              .parse = (enum lzd_parse)i,
                                              .engine = (enum lzd_engine)i,
                                              .on_factor = add_factor,
                                              .context = &heard};
        struct bytes archive = archive_of(&options, text);
        struct digest listed = listed_by_decoder(archive, text, &random);
        expect_same_factors(heard, exact);
        expect_same_factors(listed, exact);
        free(archive.data);
    }
    free(text.data);
}

/* ---- One block, without a frame ---- */

static enum lzd_status decode_records(struct lzd_block_decoder *decoder, struct lzd_view records,
                                      struct bytes text) {
    lzd_block_decoder_begin(decoder, (struct lzd_descriptor){.block_log = 20, .modelled = true}, 0);
    for (size_t at = 0, done = 0; done < text.size;) {
        struct lzd_fields in = {.bytes = records.data + at, .size = records.size - at};
        size_t payload_size = lzd_chunk_read_head(&in, lzd_fields_byte(&in)).payload_size;
        struct lzd_view record = {in.bytes, in.at + payload_size + LZD_CHECK_SIZE}, part;
        const char *detail;
        enum lzd_status status = lzd_block_decode(decoder, record, &part, &detail);
        if (status != LZD_OK)
            return status;
        ck_assert(memcmp(part.data, text.data + done, part.size) == 0);
        at += record.size, done += part.size;
    }
    return LZD_OK;
}

static enum lzd_status both_ways(const struct lzd_policy *policy, struct bytes text,
                                 struct ledger *ledger) {
    struct lzd_allocator allocator = ledger_allocator(ledger);
    struct bytes copy = join(text, (struct bytes){text.data, 0});
    struct lzd_bytes records = {0};
    struct lzd_block block = {copy.data, .records = &records};
    struct lzd_frame_decision frame = lzd_decide_frame(policy, text.size, LZD_END_OF_TEXT);
    atomic_bool stopping = false;
    struct lzd_worker worker;
    struct lzd_block_decoder decoder = {.allocator = &allocator};
    lzd_worker_init(&worker, &allocator, policy->block_size, (struct lzd_lister){0}, &stopping);
    enum lzd_status status = lzd_worker_encode(&worker, &frame, &block, (uint32_t)text.size, true);
    lzd_worker_release(&worker);
    if (status == LZD_OK)
        status = decode_records(&decoder, lzd_bytes_view(&records), text);
    lzd_block_decoder_release(&decoder);
    lzd_bytes_release(&allocator, &records);
    ck_assert_uint_eq(ledger->live_bytes, 0);
    free(copy.data);
    return status;
}

START_TEST(any_allocation_may_fail) {
    static const int levels[] = {1, 3, 5, 7, 8};
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, 3 * K, &random);
    struct lzd_encoder_options options = {.level = levels[_i / 2]};
    options.parse = _i % 2 ? LZD_PARSE_GREEDY : LZD_PARSE_FREE;
    struct lzd_policy policy;
    ck_assert(lzd_policy_from(&options, &policy));
    struct ledger whole = {0};
    ck_assert_int_eq(both_ways(&policy, text, &whole), LZD_OK);
    for (size_t call = 1; call <= whole.calls; call++)
        ck_assert_int_eq(both_ways(&policy, text, &(struct ledger){.fail_at = call}),
                         LZD_ERR_MEMORY);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_option_and_the_level_decide_the_coding, 1, LZD_MAX_LEVEL + 1);
    tcase_add_test(tests, the_default_takes_exact_pairs_unless_a_trial_speaks_against_them);
    tcase_add_loop_test(tests, the_highest_level_tries_pairs_on_long_text, 0, 2);
    tcase_add_loop_test(tests, text_after_noise_shrinks_as_it_does_alone, 2, 6);
    tcase_add_loop_test(tests, each_block_is_reported_in_order_on_any_threads, 1, 3);
    tcase_add_loop_test(tests, every_way_of_listing_gives_the_exact_parse, 0, TEXT_KINDS + 1);
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, 10);
}

int main(void) { return run_tests("blocks", add_tests); }
