/* readers.c - healing on the fly, in the decoder, the reader of ranges and recovery */
#include "protect/harm.h"
#include "protect/healer.h"
#include "protect/tests.h"
#include "support/allocator.h"

#include <stdlib.h>

enum place { START, FORM, MIDDLE, INDEX, PARITY, END, CUT, PLACES };

static struct sample damaged_sample(enum place place, struct random *random) {
    struct sample sample = make_sample(300000, 5 * PERCENT, random);
    struct lzd_record record;
    size_t size = sample.archive.size;
    size_t index = find_record(sample.archive, LZD_RECORD_INDEX, 0, &record);
    const size_t offsets[PLACES] = {
        [MIDDLE] = size / 2, [INDEX] = index, [PARITY] = index + 3000, [END] = size - SECTOR};
    if (place == FORM)
        sample.damaged.data[LZD_MAGIC_SIZE] ^= 0x80; /* It now says: a short frame. */
    else if (place == CUT)
        sample.damaged.size -= SECTOR;
    else
        spoil(sample.damaged, offsets[place], SECTOR, random);
    return sample;
}

/* In steps of random sizes, without a pause. */
static void expect_decoded(const struct lzd_decoder_options *options, struct sample sample,
                           struct random *random) {
    struct lzd_decoder *decoder = new_decoder(options);
    struct bytes text = zeroed_bytes(sample.text.size);
    struct lzd_buffers buffers = {sample.damaged.data, 0, text.data, text.size + 1};
    for (size_t left = sample.damaged.size; left > 0;) {
        size_t step = LZD_MAX_HEAD + random_below(random, 50000);
        left -= buffers.in_size = LZD_MIN(left, step);
        ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_RUN), LZD_OK);
    }
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_FINISH), LZD_DONE);
    ck_assert(buffers.out_size == 1 && lzd_decoder_summary(decoder)->healed > 0);
    expect_equal(text, sample.text);
    free(text.data);
    lzd_decoder_free(decoder);
}

START_TEST(the_decoder_heals) {
    struct random random = random_for_case(_i);
    struct sample sample = damaged_sample((enum place)_i, &random);
    struct lzd_decoder_options options = {.threads = 1 + (unsigned)_i % 2,
                                          .flags = _i == START ? LZD_SEEK_PARITY : 0};
    expect_decoded(&options, sample, &random);
    ck_assert_uint_gt(expect_restored(sample.damaged, sample.text).healed, 0);
    options.flags = LZD_NO_HEALING;
    ck_assert_int_gt(lzd_decompress(&options, sample.damaged.data, sample.damaged.size,
                                    sample.text.data, &sample.text.size),
                     LZD_DONE);
    free_sample(sample);
}

START_TEST(the_reader_heals_what_it_meets) {
    struct random random = random_for_case(_i);
    struct sample sample = damaged_sample((enum place)_i, &random);
    struct disk disk = {.bytes = sample.damaged};
    struct bytes text = zeroed_bytes(sample.text.size);
    struct lzd_reader *reader;
    ck_assert_int_eq(lzd_reader_new(NULL, read_disk, &disk, disk.bytes.size, &reader), LZD_OK);
    ck_assert_int_eq(lzd_reader_read(reader, 0, text.data, text.size + 1, &text.size), LZD_OK);
    expect_equal(text, sample.text);
    if (_i != PARITY)
        ck_assert_uint_eq(lzd_reader_healed(reader), _i == FORM ? 1 : SECTOR);
    ck_assert(!lzd_reader_rebuilt_index(reader));
    lzd_reader_free(reader);
    free(text.data);
    free_sample(sample);
}

START_TEST(recovery_loses_nothing_that_parity_mends) {
    struct random random = random_for_case(_i);
    struct sample sample = damaged_sample((enum place)_i, &random);
    struct disk disk = {.bytes = sample.damaged, .room = sample.text.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(NULL, &io, &totals), LZD_OK);
    expect_equal(disk.written, sample.text);
    ck_assert(totals.losses == 0 && totals.first_fault.status == LZD_ERR_DAMAGED);
    ck_assert(disk.loss_count == 1 && disk.losses[0].kind == LZD_LOSS_NONE);
    free(disk.written.data);
    free_sample(sample);
}

START_TEST(recovery_mends_one_group_though_another_is_past_help) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(2500000, 100 * PERCENT, &random);
    spoil(sample.damaged, 100000, 1000000, &random);
    spoil(sample.damaged, 1800000, SECTOR, &random);
    struct disk disk = {.bytes = sample.damaged, .room = sample.text.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(NULL, &io, &totals), LZD_OK);
    size_t sound = 5 * 4 * SMALL_BLOCK;
    ck_assert(totals.losses == 1 && disk.written.size == sample.text.size);
    ck_assert(!memcmp(disk.written.data + sound, sample.text.data + sound, disk.room - sound));
    free(disk.written.data);
    free_sample(sample);
}

START_TEST(recovery_finds_one_end_among_the_parity) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(30000, 20 * PERCENT, &random);
    spoil(sample.damaged, 1000, 20000, &random);
    struct disk disk = {.bytes = sample.damaged, .room = sample.text.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(NULL, &io, &totals), LZD_OK);
    ck_assert(totals.frames == 1 && disk.loss_count == 1 && disk.written.size == sample.text.size);
    free(disk.written.data);
    free_sample(sample);
}

START_TEST(a_range_of_a_sound_archive_reads_no_parity) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(1000000, 50 * PERCENT, &random);
    struct disk disk = {.bytes = sample.archive};
    struct lzd_reader *reader;
    uint8_t byte;
    ck_assert_int_eq(lzd_reader_new(NULL, read_disk, &disk, disk.bytes.size, &reader), LZD_OK);
    ck_assert_int_eq(lzd_reader_read(reader, 300000, &byte, 1, &(size_t){0}), LZD_OK);
    ck_assert(byte == sample.text.data[300000] && disk.read < 5 * SMALL_BLOCK);
    lzd_reader_free(reader);
    uint32_t protection;
    ck_assert_int_eq(lzd_find_protection(NULL, read_disk, &disk, disk.bytes.size, 0, &protection),
                     LZD_OK);
    ck_assert_uint_eq(protection, 50 * PERCENT);
    ck_assert_int_eq(lzd_find_protection(NULL, read_disk, &disk, 900000, 0, &protection), LZD_OK);
    ck_assert_uint_eq(protection, 0);
    free_sample(sample);
}

START_TEST(one_frame_leaves_the_rest_of_the_input) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(3000, 10 * PERCENT, &random);
    spoil(sample.damaged, 1000, (size_t)_i, &random);
    struct bytes two = join(sample.damaged, sample.archive);
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.flags = LZD_ONE_FRAME});
    struct lzd_buffers buffers = {two.data, two.size, sample.damaged.data, sample.damaged.size};
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_RUN), LZD_DONE);
    ck_assert_uint_eq(buffers.in_size, sample.archive.size);
    ck_assert_uint_eq(lzd_decoder_summary(decoder)->healed, (size_t)_i);
    lzd_decoder_free(decoder);
    free(two.data);
    free_sample(sample);
}

/* A pause inside a record is the pipe's, and hands out nothing; one after a flush hands out all. */
START_TEST(a_flush_comes_through_and_later_damage_still_heals) {
    enum { FIRST = 2000, ALL = 5000 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, ALL, &random), archive = zeroed_bytes(2 * ALL);
    struct bytes out = zeroed_bytes(ALL);
    struct lzd_encoder *encoder;
    struct lzd_encoder_options options = {.level = 1, .protection = 10 * PERCENT};
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    struct lzd_buffers writing = {text.data, FIRST, archive.data, archive.size};
    ck_assert_int_eq(lzd_encode(encoder, &writing, LZD_FLUSH), LZD_DONE);
    size_t flushed = archive.size - writing.out_size;
    writing.in_size = ALL - FIRST;
    ck_assert_int_eq(lzd_encode(encoder, &writing, LZD_FINISH), LZD_DONE);
    spoil(archive, flushed + 100, 10, &random);

    struct lzd_decoder *decoder = new_decoder(NULL);
    struct lzd_buffers reading = {archive.data, flushed, out.data, ALL + 1};
    ck_assert_int_eq(lzd_decode(decoder, &reading, LZD_DRAIN), LZD_DONE);
    ck_assert_uint_eq(reading.out_size, ALL + 1 - FIRST);
    reading.in_size = ALL - FIRST + 100;
    ck_assert_int_eq(lzd_decode(decoder, &reading, LZD_DRAIN), LZD_DONE);
    reading.in_size = (size_t)(writing.out - reading.in);
    ck_assert_int_eq(lzd_decode(decoder, &reading, LZD_FINISH), LZD_DONE);
    expect_equal(out, text);
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
    free(text.data);
    free(archive.data);
    free(out.data);
}

/* The last read of a file is short, and looks like a pause. It lacks its end, or has bad parity. */
START_TEST(a_pause_after_the_last_parity_is_no_flush) {
    struct random random = random_for_case(_i);
    struct sample sample = make_sample(5000, 10 * PERCENT, &random);
    struct lzd_record record;
    size_t second = find_record(sample.archive, LZD_RECORD_PARITY, 1, &record);
    size_t end = find_record(sample.archive, LZD_RECORD_END, 0, &(struct lzd_record){0});
    spoil(sample.damaged, 100, 1, &random);
    spoil(sample.damaged, end - 1, 1, &random);
    struct bytes out = zeroed_bytes(sample.text.size);
    struct lzd_decoder *decoder = new_decoder(NULL);
    size_t size = _i ? end - (end - second) / record.size / 4 * record.size : sample.damaged.size;
    struct lzd_buffers buffers = {sample.damaged.data, size, out.data, out.size + 1};
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_DRAIN), LZD_DONE);
    ck_assert_uint_eq(buffers.out_size, _i ? out.size + 1 : 1);
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_FINISH), LZD_DONE);
    expect_equal(out, sample.text);
    lzd_decoder_free(decoder);
    free(out.data);
    free_sample(sample);
}

START_TEST(input_without_parity_passes_in_bounded_memory) {
    enum { LIMIT = 1 << 20 };
    struct random random = random_for_case(0);
    struct bytes input = make_text(TEXT_NOISE, 3 * LIMIT, &random);
    struct ledger ledger = {0};
    struct lzd_allocator allocator = ledger_allocator(&ledger);
    struct lzd_healer healer;
    lzd_healer_init(&healer, &allocator, LIMIT);
    struct lzd_view in = {input.data, input.size}, out;
    size_t done = 0;
    for (; lzd_heal(&healer, &in, LZD_FINISH, &out) && out.size > 0; done += out.size)
        ck_assert(memcmp(out.data, input.data + done, out.size) == 0);
    ck_assert(done == input.size && ledger.peak_bytes <= LIMIT);
    lzd_healer_release(&healer);
    free(input.data);
}

void add_reader_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_decoder_heals, 0, PLACES);
    tcase_add_loop_test(tests, the_reader_heals_what_it_meets, 0, PLACES);
    tcase_add_loop_test(tests, recovery_loses_nothing_that_parity_mends, 0, PLACES);
    tcase_add_test(tests, recovery_mends_one_group_though_another_is_past_help);
    tcase_add_test(tests, recovery_finds_one_end_among_the_parity);
    tcase_add_test(tests, a_range_of_a_sound_archive_reads_no_parity);
    tcase_add_loop_test(tests, one_frame_leaves_the_rest_of_the_input, 0, 2);
    tcase_add_test(tests, a_flush_comes_through_and_later_damage_still_heals);
    tcase_add_loop_test(tests, a_pause_after_the_last_parity_is_no_flush, 0, 2);
    tcase_add_test(tests, input_without_parity_passes_in_bounded_memory);
}
