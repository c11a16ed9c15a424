/* What every reader makes of bytes that are missing, repeated or moved, and of short frames. */
#include "base/word.h"
#include "frame/readers.h"

#include <stdlib.h>

enum { BLOCKS = 6 };

static const struct lzd_encoder_options quick = {.level = 1, .block_size = SMALL_BLOCK};
static const struct lzd_recovery_options all_of_it = {0};
static struct bytes text, archive;
static struct random dice;

static void make_archive(void) {
    dice = random_for_case(0);
    text = make_text(TEXT_WORDS, BLOCKS * SMALL_BLOCK, &dice);
    archive = archive_of(&quick, text);
}

static void free_archive(void) {
    free(text.data);
    free(archive.data);
}

static struct bytes part(struct bytes bytes, size_t start, size_t size) {
    return (struct bytes){bytes.data + start, size};
}

/* The middle of a block, in the archive. */
static size_t middle_of(size_t block) { return archive.size * (2 * block + 1) / (2 * BLOCKS); }

static enum lzd_status read_part(struct lzd_reader *reader, struct bytes original, size_t start) {
    uint8_t bytes[100];
    size_t count;
    enum lzd_status status = lzd_reader_read(reader, start, bytes, sizeof bytes, &count);
    expect_equal((struct bytes){bytes, count},
                 part(original, start, status == LZD_OK ? sizeof bytes : count));
    return status;
}

START_TEST(a_byte_more_or_less_hides_only_its_own_block) {
    struct disk disk = {.bytes = replace(archive, middle_of(2), (size_t)_i, part(text, 0, !_i))};
    struct lzd_reader *reader = open_reader(&disk, 0);
    uint64_t size;
    ck_assert_int_eq(lzd_reader_size(reader, &size), LZD_OK);
    ck_assert_uint_eq(size, text.size);
    ck_assert(lzd_reader_rebuilt_index(reader));
    for (size_t block = 0; block < BLOCKS; block++) {
        size_t start = (block + 1) * SMALL_BLOCK - 100;
        ck_assert_int_eq(read_part(reader, text, start), block == 2 ? LZD_ERR_DAMAGED : LZD_OK);
        struct outcome piped = go_on(disk.bytes, start, 100, 1 + block % 2, &dice);
        ck_assert_int_eq(piped.status, block == 2 ? LZD_ERR_DAMAGED : LZD_DONE);
        ck_assert_uint_eq(piped.summary.passed_faults, block > 2);
        expect_equal(piped.text, part(text, start, block == 2 ? 0 : 100));
        free(piped.text.data);
    }
    struct outcome listing = go_on(disk.bytes, SIZE_MAX, 0, 1, &dice);
    ck_assert_int_eq(listing.status, LZD_DONE);
    ck_assert_uint_eq(listing.summary.text_size, text.size);
    free(listing.text.data);
    lzd_reader_free(reader);
    free(disk.bytes.data);
}

START_TEST(a_repeated_stretch_is_written_once) {
    const size_t stretches[][2] = {{middle_of(1), middle_of(3)},
                                   {middle_of(2), middle_of(2) + 700},
                                   {100, middle_of(0)},
                                   {middle_of(5) - 50, middle_of(5)},
                                   {middle_of(4), archive.size}};
    struct bytes damaged = repeat(archive, stretches[_i][0], stretches[_i][1]);
    struct rescue run = rescue(damaged, text.size, false, all_of_it);
    expect_equal(run.text, text);
    ck_assert_uint_eq(run.totals.losses, 0);
    ck_assert_int_ne(run.totals.first_fault.status, LZD_OK);
    free(run.text.data);
    free(damaged.data);
}

START_TEST(swapped_blocks_go_to_their_own_offsets) {
    struct lzd_record header;
    size_t ends[4];
    for (size_t i = 0; i < LZD_COUNT(ends); i++)
        ends[i] = find_record(archive, LZD_RECORD_BLOCK, i + i / 2, &header);
    ends[0] = _i ? 0 : ends[0];
    struct disk disk = {.bytes = swap(archive, ends)};
    struct rescue seeking = rescue(disk.bytes, text.size, true, all_of_it);
    expect_equal(seeking.text, text);
    ck_assert_uint_eq(seeking.totals.losses, 0);
    struct rescue piped = rescue(disk.bytes, text.size, false, all_of_it);
    ck_assert_uint_eq(piped.totals.filled, (3 + (size_t)_i) * SMALL_BLOCK);
    expect_equal(part(piped.text, 4 * SMALL_BLOCK, 2 * SMALL_BLOCK),
                 part(text, 4 * SMALL_BLOCK, 2 * SMALL_BLOCK));
    struct lzd_reader *reader = open_reader(&disk, 0);
    for (size_t block = 1; block < BLOCKS; block++)
        ck_assert_int_eq(read_part(reader, text, block * SMALL_BLOCK - 50), LZD_OK);
    lzd_reader_free(reader);
    free(seeking.text.data);
    free(piped.text.data);
    free(disk.bytes.data);
}

START_TEST(a_range_can_be_recovered) {
    enum { START = SMALL_BLOCK + 10, LENGTH = 3 * SMALL_BLOCK };
    struct bytes damaged = replace(archive, middle_of(2), 1, (struct bytes){0});
    damaged.data[middle_of(5)] ^= 1;
    struct rescue run =
        rescue(damaged, LENGTH, _i,
               (struct lzd_recovery_options){.has_range = true, .start = START, .length = LENGTH});
    ck_assert_uint_eq(run.loss_count, 1);
    ck_assert_uint_eq(run.losses[0].text_offset + run.losses[0].text_size, 3 * SMALL_BLOCK);
    memset(text.data + run.losses[0].text_offset, 0, (size_t)run.losses[0].text_size);
    expect_equal(run.text, part(text, START, LENGTH));
    free(run.text.data);
    free(damaged.data);
}

/* Each passes its own check, as the first of some block. */
START_TEST(the_chunks_of_another_block_are_refused) {
    struct lzd_record header, later;
    size_t from =
        _i ? find_record(archive, LZD_RECORD_BLOCK, 0, &header) + header.size : FRAME_HEADER_SIZE;
    size_t to = find_record(archive, LZD_RECORD_BLOCK, 2, &later) + later.size;
    struct bytes damaged = replace(archive, from, to - from, (struct bytes){0});
    struct outcome outcome = run_decoder(new_decoder(NULL), damaged, text.size, 0, NULL);
    ck_assert_int_eq(outcome.status, LZD_ERR_DAMAGED);
    ck_assert_uint_eq(outcome.text.size, (size_t)_i * SMALL_BLOCK);
    struct rescue run = rescue(damaged, text.size, true, all_of_it);
    ck_assert_uint_eq(run.totals.filled, (4 - (size_t)_i) * SMALL_BLOCK);
    free(run.text.data);
    free(outcome.text.data);
    free(damaged.data);
}

/* ---- An unfinished frame, and another after it ---- */

enum cut { AT_A_CHUNKS_END, IN_A_CHUNK, IN_A_HEADER, IN_THE_END_RECORD, IN_A_SHORT_FRAME, CUTS };

static struct bytes unfinished(enum cut cut, size_t *kept) {
    struct lzd_record record;
    size_t header = find_record(archive, LZD_RECORD_BLOCK, 1, &record);
    const size_t sizes[] = {header, header + 200, header + 7, archive.size - 3, 40};
    *kept = cut == IN_A_SHORT_FRAME ? 0 : cut == IN_THE_END_RECORD ? text.size : 2 * SMALL_BLOCK;
    struct bytes whole = archive_of(&quick, part(text, 0, *kept ? text.size : 500));
    whole.size = sizes[cut];
    return whole;
}

START_TEST(readers_can_go_on_after_an_unfinished_frame) {
    size_t kept, later_size = _i / CUTS % 2 ? 300 : 2 * SMALL_BLOCK;
    struct bytes first = unfinished((enum cut)(_i % CUTS), &kept);
    struct bytes later = part(text, 999, later_size), second = archive_of(&quick, later);
    struct bytes expected = join(part(text, 0, kept), later);
    struct disk disk = {.bytes = join(first, second)};
    struct outcome strict = run_decoder(new_decoder(NULL), disk.bytes, expected.size, 0, NULL);
    ck_assert_int_gt(strict.status, LZD_DONE);
    struct outcome outcome =
        go_on(disk.bytes, 0, expected.size + 1, 1 + (unsigned)_i / (2 * CUTS), &dice);
    ck_assert_int_eq(outcome.status, LZD_DONE);
    expect_equal(outcome.text, expected);
    ck_assert_uint_eq(outcome.summary.unfinished_frames, 1);
    ck_assert_int_eq(outcome.summary.passed_fault.status, LZD_ERR_TRUNCATED);
    ck_assert_uint_eq(outcome.summary.passed_fault.offset, first.size);
    struct lzd_reader *reader = open_reader(&disk, LZD_GO_ON);
    ck_assert_int_eq(read_part(reader, expected, expected.size - 100), LZD_OK);
    ck_assert(lzd_reader_rebuilt_index(reader));
    lzd_reader_free(reader);
    struct bytes made[] = {first, second, expected, disk.bytes, strict.text, outcome.text};
    for (size_t i = 0; i < LZD_COUNT(made); i++)
        free(made[i].data);
}

START_TEST(damage_is_not_taken_for_an_unfinished_frame) {
    struct bytes first = archive_of(&quick, part(text, 0, _i ? 500 : 2 * SMALL_BLOCK));
    first.data[first.size - 100] ^= 1;
    struct bytes both = join(first, archive);
    struct outcome outcome = go_on(both, 0, 2 * text.size, 1, &dice);
    ck_assert_int_eq(outcome.status, LZD_ERR_DAMAGED);
    ck_assert_uint_lt(outcome.text.size, 2 * SMALL_BLOCK);
    free(outcome.text.data);
    free(both.data);
    free(first.data);
}

START_TEST(a_standstill_gives_up_a_chunk_that_a_frame_starts_in) {
    size_t kept;
    struct bytes first = unfinished(IN_A_CHUNK, &kept),
                 second = archive_of(&quick, part(text, 0, 50));
    struct bytes both = join(first, second), out = zeroed_bytes(text.size);
    struct lzd_decoder *decoder = new_decoder(&(struct lzd_decoder_options){.flags = LZD_GO_ON});
    struct lzd_buffers buffers = {both.data, first.size, out.data, out.size};
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_FLUSH), LZD_DONE);
    buffers.in_size = second.size;
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_DRAIN), LZD_DONE);
    ck_assert_uint_eq(out.size - buffers.out_size, kept);
    ck_assert_int_eq(lzd_decode(decoder, &buffers, LZD_FLUSH), LZD_DONE);
    ck_assert_uint_eq(out.size - buffers.out_size, kept + 50);
    ck_assert(lzd_decoder_summary(decoder)->between_frames);
    lzd_decoder_free(decoder);
    free(out.data);
    free(both.data);
    free(first.data);
    free(second.data);
}

/* ---- Short frames ---- */

START_TEST(a_short_frame_adds_five_bytes_to_its_chunk) {
    struct lzd_record chunk;
    struct bytes frame = archive_of(&quick, part(text, 0, 1000));
    ck_assert_uint_eq(find_record(frame, LZD_RECORD_CHUNK, 0, &chunk), 5);
    ck_assert_uint_eq(frame.size, 5 + chunk.size);
    ck_assert_uint_gt(frame.data[LZD_MAGIC_SIZE],
                      1); /* a newer version, to a reader of the first */
    free(frame.data);
}

START_TEST(no_flipped_bit_of_a_short_frame_moves_the_text_after_it) {
    enum { FIRST = 200, BOTH = 500 };
    struct bytes first = archive_of(&quick, part(text, 0, FIRST));
    struct bytes second = archive_of(&quick, part(text, FIRST, BOTH - FIRST));
    struct disk disk = {.bytes = join(first, second)};
    for (size_t bit = 0; bit < 8 * 16; bit++) {
        bool is_in_payload = bit >= 8 * 10;
        disk.bytes.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        struct lzd_reader *reader = open_reader(&disk, 0);
        ck_assert(read_part(reader, text, FIRST + 1) == LZD_OK || !is_in_payload);
        lzd_reader_free(reader);
        struct rescue run = rescue(disk.bytes, SMALL_BLOCK, false, all_of_it);
        bool is_measured = run.loss_count == 0 || run.losses[0].kind == LZD_LOSS_FILLED;
        ck_assert(is_measured ? run.text.size == BOTH : !is_in_payload);
        ck_assert(run.loss_count == 0 || bit >= 8 * 5); /* The chunk vouches for itself. */
        free(run.text.data);
        disk.bytes.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    free(disk.bytes.data);
    free(first.data);
    free(second.data);
}

static void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, make_archive, free_archive);
    tcase_add_loop_test(tests, a_byte_more_or_less_hides_only_its_own_block, 0, 2);
    tcase_add_loop_test(tests, a_repeated_stretch_is_written_once, 0, 5);
    tcase_add_loop_test(tests, swapped_blocks_go_to_their_own_offsets, 0, 2);
    tcase_add_loop_test(tests, a_range_can_be_recovered, 0, 2);
    tcase_add_loop_test(tests, the_chunks_of_another_block_are_refused, 0, 2);
    tcase_add_loop_test(tests, readers_can_go_on_after_an_unfinished_frame, 0, 4 * CUTS);
    tcase_add_loop_test(tests, damage_is_not_taken_for_an_unfinished_frame, 0, 2);
    tcase_add_test(tests, a_standstill_gives_up_a_chunk_that_a_frame_starts_in);
    tcase_add_test(tests, a_short_frame_adds_five_bytes_to_its_chunk);
    tcase_add_test(tests, no_flipped_bit_of_a_short_frame_moves_the_text_after_it);
    add_mixes(tests);
}

int main(void) { return run_tests("walker", add_tests); }
