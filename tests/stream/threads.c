/* Any number of threads gives what one gives: the same bytes, and the same faults. */
#include "stream/archives.h"

#include <stdlib.h>

static struct outcome decode_on(unsigned threads, struct bytes archive, size_t room,
                                struct random *random) {
    return run_decoder(new_decoder(&(struct lzd_decoder_options){.threads = threads}), archive,
                       room, 3 * SMALL_BLOCK, random);
}

START_TEST(the_bytes_are_the_same) {
    static const int levels[] = {1, 6, 7, 8};
    struct random random = random_for_case(_i);
    struct bytes text =
        make_mixture((_i % 4 < 2 ? 9U : 4U) * SMALL_BLOCK + (_i % 2 ? 1234U : 0U), &random);
    struct lzd_encoder_options options = {
        .level = levels[_i % 4], .block_size = SMALL_BLOCK, .rsyncable = _i % 3 == 0};
    struct bytes archive = archive_of(&options, text);
    options.threads = 2 + (unsigned)_i;
    struct bytes again = archive_in_steps(&options, text, 3 * SMALL_BLOCK, &random);
    expect_equal(again, archive);
    struct bytes archives = join(archive, archive), texts = join(text, text);
    struct outcome outcome = decode_on(options.threads, archives, texts.size, &random);
    ck_assert_int_eq(outcome.status, LZD_DONE);
    expect_equal(outcome.text, texts);
    free(outcome.text.data);
    free(archives.data);
    free(texts.data);
    free(again.data);
    free(archive.data);
    free(text.data);
}

START_TEST(the_first_fault_is_the_one_reported) {
    struct random random = random_for_case(_i);
    struct bytes text = make_mixture(12 * SMALL_BLOCK, &random);
    struct bytes archive =
        archive_of(&(struct lzd_encoder_options){.level = 2, .block_size = 2 * SMALL_BLOCK}, text);
    for (int flips = 0; flips < _i % 3; flips++)
        archive.data[random_below(&random, (uint32_t)archive.size)] ^= 0x10;
    archive.size -= 1 + random_below(&random, (uint32_t)archive.size / 4);
    struct outcome one = decode_on(1, archive, text.size, &random),
                   many = decode_on(3, archive, text.size, &random);
    ck_assert_int_gt(one.status, LZD_DONE);
    ck_assert_int_eq(many.status, one.status);
    ck_assert_uint_eq(many.fault.offset, one.fault.offset);
    expect_equal(many.text, one.text);
    free(one.text.data);
    free(many.text.data);
    free(archive.data);
    free(text.data);
}

START_TEST(flushes_and_drains_hand_out_everything) {
    struct random random = random_for_case(_i);
    struct bytes text = make_mixture(12 * SMALL_BLOCK, &random), back = zeroed_bytes(text.size);
    struct bytes archives[] = {zeroed_bytes(2 * text.size), zeroed_bytes(2 * text.size)};
    for (unsigned i = 0; i < 2; i++) {
        struct random steps = random;
        struct lzd_encoder_options options = {
            .level = 2, .block_size = SMALL_BLOCK, .threads = 1 + 2 * i, .live = true};
        struct lzd_encoder *encoder;
        struct lzd_decoder *decoder =
            new_decoder(&(struct lzd_decoder_options){.threads = options.threads});
        ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
        struct lzd_buffers in = {text.data, 0, archives[i].data, archives[i].size};
        struct lzd_buffers on = {archives[i].data, 0, back.data, back.size};
        while (in.in + 4 * SMALL_BLOCK < text.data + text.size) {
            in.in_size = random_below(&steps, 4U << random_below(&steps, 17));
            ck_assert_int_eq(lzd_encode(encoder, &in, LZD_FLUSH), LZD_DONE);
            on.in_size = (size_t)(in.out - on.in);
            ck_assert_int_eq(lzd_decode(decoder, &on, LZD_DRAIN), LZD_DONE);
            ck_assert_int_eq(on.out - back.data, in.in - text.data);
        }
        ck_assert_mem_eq(back.data, text.data, back.size - on.out_size);
        archives[i].size -= in.out_size;
        lzd_encoder_free(encoder);
        lzd_decoder_free(decoder);
    }
    expect_equal(archives[1], archives[0]);
    free(archives[0].data);
    free(archives[1].data);
    free(back.data);
    free(text.data);
}

/* With no room for output, the input is taken only as far as the ring of jobs holds it. */
START_TEST(memory_is_bounded_and_work_can_be_given_up) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, 16 * SMALL_BLOCK, &random),
                 archive = archive_of(&small_blocks, text);
    struct lzd_encoder *encoder;
    ck_assert_int_eq(
        lzd_encoder_new(&(struct lzd_encoder_options){.block_size = SMALL_BLOCK, .threads = 4},
                        &encoder),
        LZD_OK);
    struct lzd_buffers buffers = {.in = text.data, .in_size = text.size};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_RUN), LZD_OK);
    ck_assert_uint_ge(buffers.in_size, 11 * SMALL_BLOCK);
    lzd_encoder_free(encoder);
    struct lzd_decoder *decoder = new_decoder(&(struct lzd_decoder_options){.threads = 4});
    buffers = (struct lzd_buffers){.in = archive.data, .in_size = archive.size};
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_RUN), LZD_OK);
    ck_assert_uint_le(lzd_decoder_summary(decoder)->blocks, 5);
    lzd_decoder_free(decoder);
    free(archive.data);
    free(text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_bytes_are_the_same, 0, 8);
    tcase_add_loop_test(tests, the_first_fault_is_the_one_reported, 0, 9);
    tcase_add_loop_test(tests, flushes_and_drains_hand_out_everything, 0, 4);
    tcase_add_test(tests, memory_is_bounded_and_work_can_be_given_up);
}

int main(void) { return run_tests("threads", add_tests); }
