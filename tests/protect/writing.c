/* writing.c - the parity's size, its bytes however the encoder is driven, and lack of memory */
#include "protect/harm.h"
#include "protect/tests.h"
#include "support/allocator.h"

#include <stdlib.h>

START_TEST(parity_costs_at_most_half_a_point_more_than_asked) {
    static const uint32_t protections[] = {PERCENT / 2, PERCENT, 3 * PERCENT, 25 * PERCENT,
                                           100 * PERCENT};
    struct random random = random_for_case(_i);
    uint32_t protection = protections[_i];
    struct sample sample =
        make_sample(2000000 + random_below(&random, 500000), protection, &random);
    uint64_t share = (uint64_t)sample.parity_size * LZD_MAX_PROTECTION /
                     (sample.archive.size - sample.parity_size);
    ck_assert_uint_ge(share, protection);
    ck_assert_uint_lt(share, protection + PERCENT / 2);
    struct lzd_summary summary = expect_restored(sample.archive, sample.text);
    ck_assert(summary.protection == protection && summary.parity_size == sample.parity_size);
    ck_assert_uint_eq(summary.healed, 0);
    free_sample(sample);
}

START_TEST(buffers_and_threads_change_no_byte) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(2200000, LZD_MAX_PROTECTION, &random);
    struct lzd_encoder_options options = {
        .level = 1, .block_size = 4 * SMALL_BLOCK, .threads = 3, .protection = LZD_MAX_PROTECTION};
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    struct lzd_buffers buffers = {sample.text.data, sample.text.size, sample.damaged.data, 4000000};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_OK);
    ck_assert_int_eq(lzd_encoder_reset(encoder), LZD_OK);
    memset(sample.damaged.data, 0, sample.damaged.size);
    buffers = (struct lzd_buffers){sample.text.data, sample.text.size, sample.damaged.data, 0};
    enum lzd_status status = LZD_OK;
    for (size_t left = sample.damaged.size; status == LZD_OK && left > 0;) {
        size_t room = 1 + random_below(&random, 100000);
        left -= buffers.out_size = LZD_MIN(left, room);
        status = lzd_encode(encoder, &buffers, LZD_FINISH);
    }
    ck_assert_int_eq(status, LZD_DONE);
    expect_equal(sample.damaged, sample.archive);
    lzd_encoder_free(encoder);
    free_sample(sample);
}

static enum lzd_status try_call(int call, struct sample sample, struct lzd_allocator allocator) {
    struct lzd_decoder_options options = {.allocator = allocator};
    struct disk disk = {.bytes = sample.damaged, .room = 2 * sample.archive.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_reader *reader = NULL;
    uint8_t *out = disk.written.data;
    size_t size = disk.room;
    enum lzd_status status;
    if (call == 0)
        status = lzd_compress(
            &(struct lzd_encoder_options){.level = 1, .protection = 2000, .allocator = allocator},
            sample.text.data, sample.text.size, out, &size);
    else if (call == 1)
        status = lzd_decompress(&options, disk.bytes.data, disk.bytes.size, out, &size);
    else if (call == 2)
        status = lzd_repair(&options, &io, &(struct lzd_repair_totals){0});
    else if (call == 3)
        status = lzd_recover(&options, &io, &(struct lzd_recovery_totals){0});
    else if ((status = lzd_reader_new(&options, read_disk, &disk, disk.bytes.size, &reader)) ==
             LZD_OK)
        status = lzd_reader_read(reader, 0, out, size, &size);
    lzd_reader_free(reader);
    free(out);
    return status;
}

START_TEST(every_allocation_may_fail) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(20000, 20 * PERCENT, &random);
    spoil(sample.damaged, 5000, 100, &random);
    sample.damaged.size -= 100;
    for (size_t fail_at = 1;; fail_at++) {
        struct ledger ledger = {.fail_at = fail_at};
        enum lzd_status status = try_call(_i, sample, ledger_allocator(&ledger));
        ck_assert_uint_eq(ledger.live_bytes, 0);
        ck_assert_int_eq(status, ledger.calls < fail_at ? LZD_OK : LZD_ERR_MEMORY);
        if (status == LZD_OK)
            break;
    }
    free_sample(sample);
}

void add_writing_tests(TCase *tests) {
    tcase_add_loop_test(tests, parity_costs_at_most_half_a_point_more_than_asked, 0, 5);
    tcase_add_test(tests, buffers_and_threads_change_no_byte);
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, 5);
}
