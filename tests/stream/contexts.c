/* Contexts that serve many items, frames inside other data, sizes and bounds, and lent buffers. */
#include "base/word.h"
#include "stream/archives.h"
#include "support/allocator.h"

#include <stdlib.h>

static const size_t item_sizes[] = {200, 0, 3 * SMALL_BLOCK + 5, 1, 5000, 200};

static void ignore_factor(void *context, const struct lzd_factor *factor) {
    (void)context;
    (void)factor;
}

static struct bytes encode_with(struct lzd_encoder *encoder, struct bytes text) {
    struct bytes archive = zeroed_bytes(lzd_compress_bound(text.size));
    struct lzd_buffers buffers = {text.data, text.size, archive.data, archive.size};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    archive.size -= buffers.out_size;
    return archive;
}

static void expect_decoded(struct lzd_decoder *decoder, struct bytes archive, struct bytes text) {
    struct bytes back = zeroed_bytes(text.size);
    struct lzd_buffers buffers = {archive.data, archive.size, back.data, back.size};
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_FINISH), LZD_DONE);
    ck_assert_uint_eq(buffers.out_size, 0);
    expect_equal(back, text);
    ck_assert_uint_eq(lzd_decoder_summary(decoder)->archive_size, archive.size);
    ck_assert_uint_eq(lzd_decoder_summary(decoder)->frames, 1);
    free(back.data);
}

/* Leave both in the middle of something, with output waiting; the decoder may have failed. */
static void interrupt(struct lzd_encoder *encoder, struct lzd_decoder *decoder, struct bytes text,
                      struct bytes archive, bool with_damage) {
    uint8_t out[10];
    lzd_encoder_reset(encoder);
    lzd_decoder_reset(decoder);
    lzd_encode(encoder, &(struct lzd_buffers){text.data, text.size, out, sizeof out},
               with_damage ? LZD_FLUSH : LZD_RUN);
    archive.data[archive.size / 9] ^= with_damage;
    lzd_decoder_set_range(decoder, 1, UINT64_MAX);
    lzd_decode(decoder, &(struct lzd_buffers){archive.data, archive.size - 1, out, sizeof out},
               LZD_RUN);
}

START_TEST(a_context_that_is_reset_does_what_a_new_one_does) {
    static const struct lzd_encoder_options options[] = {
        {.block_size = SMALL_BLOCK, .level = 1},
        {.block_size = SMALL_BLOCK, .level = 3, .threads = 3, .rsyncable = true},
        {.block_size = SMALL_BLOCK},
        {.block_size = SMALL_BLOCK, .parse = LZD_PARSE_GREEDY},
        {.block_size = SMALL_BLOCK, .level = 8}};
    struct random random = random_for_case(_i);
    struct lzd_encoder *encoder;
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.threads = options[_i].threads});
    ck_assert_int_eq(lzd_encoder_new(&options[_i], &encoder), LZD_OK);
    for (size_t i = 0; i < LZD_COUNT(item_sizes); i++) {
        struct bytes text = make_text(TEXT_WORDS, item_sizes[i], &random);
        struct bytes fresh = archive_of(&options[_i], text), reused = encode_with(encoder, text);
        expect_equal(reused, fresh);
        expect_decoded(decoder, reused, text);
        if (i >= 2)
            interrupt(encoder, decoder, text, reused, i % 2 == (size_t)_i % 2);
        ck_assert_int_eq(lzd_encoder_reset(encoder), LZD_OK);
        ck_assert_int_eq(lzd_decoder_reset(decoder), LZD_OK);
        free(reused.data);
        free(fresh.data);
        free(text.data);
    }
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
}

START_TEST(a_reused_context_allocates_nothing) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, 200, &random);
    struct ledger ledger = {0};
    struct lzd_encoder_options options = {.level = _i, .allocator = ledger_allocator(&ledger)};
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.allocator = options.allocator});
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    for (size_t round = 0, calls = 0; round < 4; round++, calls = ledger.calls) {
        struct bytes archive = encode_with(encoder, text);
        expect_decoded(decoder, archive, text);
        lzd_encoder_reset(encoder);
        lzd_decoder_reset(decoder);
        ck_assert(round < 2 || ledger.calls == calls);
        free(archive.data);
    }
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
    free(text.data);
}

START_TEST(one_frame_leaves_the_rest_untouched) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, item_sizes[_i], &random),
                 back = zeroed_bytes(text.size);
    struct bytes frame =
        archive_of(&(struct lzd_encoder_options){.level = 1, .block_size = SMALL_BLOCK}, text);
    struct bytes twice = join(frame, frame);
    struct lzd_decoder_options options = {.threads = 1 + (unsigned)_i % 2, .flags = LZD_ONE_FRAME};
    struct lzd_decoder *decoder = new_decoder(&options);
    const size_t steps[] = {1, 7, twice.size};
    for (size_t i = 0; i < LZD_COUNT(steps); i++) {
        struct lzd_buffers buffers = {twice.data, 0, back.data, back.size};
        enum lzd_status status = LZD_OK;
        for (; status == LZD_OK; status = lzd_decode(decoder, &buffers, LZD_RUN))
            buffers.in_size = LZD_MIN(steps[i], (size_t)(twice.data + twice.size - buffers.in));
        ck_assert_int_eq(status, LZD_DONE);
        ck_assert_ptr_eq(buffers.in, twice.data + frame.size);
        expect_equal((struct bytes){back.data, back.size - buffers.out_size}, text);
        lzd_decoder_reset(decoder);
    }
    uint64_t size;
    ck_assert_int_eq(lzd_text_size(&options, twice.data, twice.size - 1, &size), LZD_OK);
    ck_assert_uint_eq(size, text.size);
    ck_assert_int_eq(lzd_text_size(NULL, twice.data, twice.size, &size), LZD_OK);
    ck_assert_uint_eq(size, 2 * text.size);
    ck_assert_int_eq(lzd_text_size(NULL, twice.data, twice.size - 1, &size), LZD_ERR_TRUNCATED);
    ck_assert_int_eq(lzd_text_size(NULL, "some plain text", 15, &size), LZD_ERR_FOREIGN);
    lzd_decoder_free(decoder);
    free(twice.data);
    free(frame.data);
    free(back.data);
    free(text.data);
}

START_TEST(the_bound_holds_for_all_options) {
    static const struct lzd_encoder_options options[] = {
        {.on_factor = ignore_factor},
        {.on_factor = ignore_factor, .level = 8, .block_size = SMALL_BLOCK},
        {.parse = LZD_PARSE_GREEDY, .level = 1},
        {.rsyncable = true, .live = true, .block_size = SMALL_BLOCK, .long_window = 1 << 20},
        {.protection = 1, .level = 1},
        {.protection = LZD_MAX_PROTECTION, .level = 1}};
    const size_t sizes[] = {0, 1, 300, SMALL_BLOCK + 1, _i == 1 ? 100000 : 700000};
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, sizes[LZD_COUNT(sizes) - 1], &random);
    for (size_t i = 0; i < LZD_COUNT(sizes); i++) {
        struct bytes out = zeroed_bytes(lzd_compress_bound_for(&options[_i], sizes[i]));
        ck_assert(options[_i].protection || out.size == lzd_compress_bound(sizes[i]));
        enum lzd_status status =
            lzd_compress(&options[_i], text.data, sizes[i], out.data, &out.size);
        ck_assert_int_eq(status, LZD_OK);
        free(out.data);
    }
    ck_assert_uint_eq(lzd_compress_bound_for(&options[5], SIZE_MAX / 2), 0);
    free(text.data);
}

static struct bytes encode_in_lent_room(const struct lzd_encoder_options *options,
                                        struct bytes text, struct random *random) {
    struct bytes archive = zeroed_bytes(lzd_compress_bound(text.size));
    struct lzd_buffers buffers = {.out = archive.data, .out_size = archive.size};
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(options, &encoder), LZD_OK);
    for (size_t at = 0, size; at < text.size; at += size) {
        uint8_t *room;
        size = 1 + random_below(random, 2 * SMALL_BLOCK);
        ck_assert_int_eq(lzd_encoder_room(encoder, &room, &size), LZD_OK);
        buffers.in_size = size = LZD_MIN(size, text.size - at);
        buffers.in = memcpy(room, text.data + at, size);
        ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_RUN), LZD_OK);
    }
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    lzd_encoder_free(encoder);
    archive.size -= buffers.out_size;
    return archive;
}

START_TEST(lent_buffers_hold_the_same_bytes) {
    struct random random = random_for_case(_i);
    struct bytes text = make_mixture(12 * SMALL_BLOCK, &random);
    struct lzd_encoder_options options = {.level = 1,
                                          .block_size = 3 * SMALL_BLOCK,
                                          .threads = 1 + (unsigned)_i % 2,
                                          .rsyncable = _i / 2};
    struct bytes copied = archive_of(&options, text),
                 lent = encode_in_lent_room(&options, text, &random);
    expect_equal(lent, copied);
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.threads = options.threads});
    struct lzd_buffers buffers = {.in = lent.data, .in_size = lent.size};
    const uint8_t *view;
    size_t at = 0, size;
    enum lzd_status status;
    for (; (status = lzd_decode_view(decoder, &buffers, LZD_FINISH, &view, &size)) == LZD_OK;
         at += size)
        ck_assert(size <= text.size - at && memcmp(view, text.data + at, size) == 0);
    ck_assert_int_eq(status, LZD_DONE);
    ck_assert_uint_eq(at, text.size);
    lzd_decoder_free(decoder);
    free(lent.data);
    free(copied.data);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_context_that_is_reset_does_what_a_new_one_does, 0, 5);
    tcase_add_loop_test(tests, a_reused_context_allocates_nothing, 1, LZD_MAX_LEVEL + 1);
    tcase_add_loop_test(tests, one_frame_leaves_the_rest_untouched, 0, 4);
    tcase_add_loop_test(tests, the_bound_holds_for_all_options, 0, 6);
    tcase_add_loop_test(tests, lent_buffers_hold_the_same_bytes, 0, 4);
}

int main(void) { return run_tests("contexts", add_tests); }
