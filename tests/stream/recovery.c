/* Recovery from every kind of damage: what is written is right, and what is lost is reported. */
#include "base/word.h"
#include "stream/archives.h"

#include <stdlib.h>

enum { BLOCKS = 6, SECTOR = 512 };

static struct bytes text, archive;
static struct disk disk;
static struct lzd_recovery_totals totals;

static void make_archive(void) {
    struct random random = random_for_case(0);
    text = make_text(TEXT_WORDS, BLOCKS * SMALL_BLOCK - 1000, &random);
    archive = archive_of(&small_blocks, text);
    disk = (struct disk){0};
}

static void free_archive(void) {
    free(text.data);
    free(archive.data);
    free(disk.written.data);
}

/* Frees `damaged`. */
static void recover(struct bytes damaged) {
    free(disk.written.data);
    disk = (struct disk){.bytes = damaged, .room = 3 * text.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    ck_assert_int_eq(lzd_recover(NULL, &io, &totals), LZD_OK);
    ck_assert_uint_eq(totals.saved + totals.filled, disk.written.size);
    free(damaged.data);
}

static struct bytes cut_out(size_t at, size_t size) {
    return replace(archive, at, size, (struct bytes){0});
}

/* The output is the original but for zeros in the ranges reported. */
static void expect_in_place(struct bytes original) {
    struct bytes expected = join(original, (struct bytes){0});
    for (size_t i = 0; i < disk.loss_count; i++) {
        const struct lzd_loss *loss = &disk.losses[i];
        ck_assert_int_ne(loss->kind, LZD_LOSS_UNKNOWN);
        ck_assert_uint_le(loss->text_offset + loss->text_size, expected.size);
        memset(expected.data + loss->text_offset, 0, (size_t)loss->text_size);
    }
    expect_equal(disk.written, expected);
    free(expected.data);
}

START_TEST(a_sound_archive_loses_nothing) {
    struct bytes twice = join(archive, archive), texts = join(text, text),
                 padding = zeroed_bytes(SECTOR);
    recover(join(twice, padding));
    expect_equal(disk.written, texts);
    ck_assert_uint_eq(disk.loss_count, 0);
    ck_assert_uint_eq(totals.frames, 2);
    ck_assert_int_eq(totals.first_fault.status, LZD_OK);
    free(twice.data);
    free(texts.data);
    free(padding.data);
}

enum harm { FLIPPED, ZEROED, INSERTED, MISSING, HARMS };

static struct bytes harmed(enum harm harm, size_t at, struct random *random) {
    size_t size = harm == FLIPPED ? 1 : 1 + random_below(random, SECTOR);
    struct bytes other = harm == ZEROED ? zeroed_bytes(size) : make_text(TEXT_NOISE, size, random);
    if (harm == FLIPPED)
        other.data[0] = archive.data[at] ^ (uint8_t)(1 << random_below(random, 8));
    other.size = harm == MISSING ? 0 : size;
    struct bytes result = replace(archive, at, harm == INSERTED ? 0 : size, other);
    free(other.data);
    return result;
}

START_TEST(one_spot_costs_only_the_blocks_that_it_touches) {
    struct random random = random_for_case(_i);
    for (size_t round = 0; round < 40; round++) {
        struct lzd_record record;
        size_t anywhere = random_below(&random, (uint32_t)archive.size - 2 * SECTOR);
        size_t near_header =
            find_record(archive, LZD_RECORD_BLOCK, round % (BLOCKS - 1), &record) + 20 - round;
        /* Bytes that come before a frame's first might have been a frame of their own. */
        size_t near_start = round / 4 + (_i == INSERTED ? LZD_SIGNATURE_SIZE : 0);
        recover(harmed((enum harm)_i,
                       round % 2   ? anywhere
                       : round % 8 ? near_header
                                   : near_start,
                       &random));
        expect_in_place(text);
        ck_assert_uint_le(totals.filled, (_i == FLIPPED ? 1 : 2) * SMALL_BLOCK);
        ck_assert_uint_eq(totals.losses, totals.filled > 0);
        ck_assert_int_ne(totals.first_fault.status, LZD_OK);
    }
}

START_TEST(a_lost_frame_header_costs_nothing) {
    recover(cut_out(0, (size_t)_i));
    expect_equal(disk.written, text);
    ck_assert_uint_eq(totals.losses, 0);
}

START_TEST(lost_blocks_are_measured_by_the_next) {
    struct lzd_record record;
    size_t from = _i ? find_record(archive, LZD_RECORD_BLOCK, 0, &record) : 0;
    recover(cut_out(from, find_record(archive, LZD_RECORD_BLOCK, 2, &record) - from));
    expect_in_place(text);
    ck_assert_uint_eq(totals.filled, (_i ? 2 : 3) * SMALL_BLOCK);
}

START_TEST(a_frame_of_one_block_is_measured_by_its_end) {
    struct bytes small = archive_of(NULL, (struct bytes){text.data, 1000});
    struct bytes both = join((struct bytes){text.data, 1000}, text);
    small.data[50] ^= 1;
    recover(join(small, archive));
    expect_in_place(both);
    ck_assert_uint_eq(totals.filled, 1000);
    free(small.data);
    free(both.data);
}

START_TEST(a_damaged_index_or_end_costs_nothing) {
    struct lzd_record index;
    struct random random = random_for_case(0);
    for (size_t at = find_record(archive, LZD_RECORD_INDEX, 0, &index); at < archive.size; at++) {
        recover(harmed(FLIPPED, at, &random));
        expect_equal(disk.written, text);
        ck_assert_uint_eq(totals.losses, 0);
        ck_assert_uint_gt(disk.loss_count, 0);
    }
}

START_TEST(a_repeated_index_adds_no_zeros) {
    recover(replace(archive, archive.size - 6, 0,
                    (struct bytes){archive.data + archive.size - 206, 200}));
    expect_equal(disk.written, text);
}

/* The new run starts with the same block, and so has the same frame id. */
START_TEST(a_killed_writer_and_a_new_run) {
    struct lzd_record header;
    size_t cut = find_record(archive, LZD_RECORD_BLOCK, 1, &header) + (size_t)_i * 15;
    struct bytes first = join((struct bytes){text.data, 2 * SMALL_BLOCK}, (struct bytes){0});
    text.data[2 * SMALL_BLOCK - 1] ^= 1;
    struct bytes expected = join(first, text), second = archive_of(&small_blocks, text);
    recover(join((struct bytes){archive.data, cut}, second));
    expect_equal(disk.written, expected);
    ck_assert_uint_eq(disk.loss_count, 1);
    ck_assert_int_eq(disk.losses[0].kind, LZD_LOSS_UNKNOWN);
    free(first.data), free(second.data), free(expected.data);
}

/* At every byte near the end and near a block header, and at some others. */
START_TEST(a_frame_that_starts_again_is_written_once) {
    struct lzd_encoder_options options = {.level = 1, .parse = LZD_PARSE_GREEDY};
    options.block_size = _i % 2 ? SMALL_BLOCK : 0;
    struct bytes part = {text.data, SMALL_BLOCK + 999};
    struct bytes whole =
        _i < 2 ? archive_of(&options, part) : archive_in_version(2, &options, part);
    struct lzd_record header;
    size_t border = _i % 2 ? find_record(whole, LZD_RECORD_BLOCK, 0, &header) : 0;
    for (size_t cut = FRAME_HEADER_SIZE; cut < whole.size; cut++) {
        if (cut % 997 > 0 && cut + 80 < whole.size && (cut + 20 < border || cut > border + 40))
            continue;
        recover(join((struct bytes){whole.data, cut}, whole));
        ck_assert_msg(disk.written.size == part.size && totals.losses == 0, "cut at %zu of %zu",
                      cut, whole.size);
        expect_equal(disk.written, part);
    }
    free(whole.data);
}

START_TEST(a_frame_and_its_copy_stay_two_when_the_first_end_is_spoilt) {
    for (size_t size = 1; size < 150; size += 1 + size / 20) {
        struct bytes twice = join(archive, archive);
        memset(twice.data + archive.size - size, 0, size);
        recover(twice);
        ck_assert_uint_gt(disk.written.size, 2 * text.size - SMALL_BLOCK);
    }
}

START_TEST(an_archive_inside_the_archive_is_not_followed) {
    struct bytes outer = archive_of(&small_blocks, archive);
    ck_assert_uint_ge(expect_restored(outer, archive).chunks[LZD_CODING_STORED], 1);
    memset(outer.data, 0, 20);
    recover(outer);
    expect_in_place(archive);
    ck_assert_uint_eq(totals.filled, SMALL_BLOCK);
}

START_TEST(a_forged_offset_writes_no_zeros) {
    struct lzd_record header;
    uint8_t forged[LZD_MAX_HEAD];
    size_t at = find_record(archive, LZD_RECORD_BLOCK, 1, &header);
    header.place.text_offset = (uint64_t)1 << (30 + 16 * _i);
    recover(replace(archive, at, header.size,
                    (struct bytes){forged, lzd_record_write(&header, forged)}));
    expect_equal(disk.written, text);
    ck_assert_int_eq(disk.losses[0].kind, LZD_LOSS_UNKNOWN);
}

START_TEST(foreign_input_saves_nothing) {
    recover(join(text, (struct bytes){0}));
    ck_assert_uint_eq(disk.written.size, 0);
    ck_assert_int_eq(totals.first_fault.status, LZD_ERR_FOREIGN);
}

static void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, make_archive, free_archive);
    tcase_add_test(tests, a_sound_archive_loses_nothing);
    tcase_add_loop_test(tests, one_spot_costs_only_the_blocks_that_it_touches, 0, HARMS);
    tcase_add_loop_test(tests, a_lost_frame_header_costs_nothing, 1, FRAME_HEADER_SIZE + 1);
    tcase_add_loop_test(tests, lost_blocks_are_measured_by_the_next, 0, 2);
    tcase_add_test(tests, a_frame_of_one_block_is_measured_by_its_end);
    tcase_add_test(tests, a_damaged_index_or_end_costs_nothing);
    tcase_add_test(tests, a_repeated_index_adds_no_zeros);
    tcase_add_loop_test(tests, a_killed_writer_and_a_new_run, 0, 4);
    tcase_add_loop_test(tests, a_frame_that_starts_again_is_written_once, 0, 4);
    tcase_add_test(tests, a_frame_and_its_copy_stay_two_when_the_first_end_is_spoilt);
    tcase_add_test(tests, an_archive_inside_the_archive_is_not_followed);
    tcase_add_loop_test(tests, a_forged_offset_writes_no_zeros, 0, 3);
    tcase_add_test(tests, foreign_input_saves_nothing);
}

int main(void) { return run_tests("recovery", add_tests); }
