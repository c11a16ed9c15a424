/* Ranges from a seekable archive and from a stream, with sound, missing and lying indexes. */
#include "base/word.h"
#include "frame/frame.h"
#include "stream/archives.h"

#include <stdlib.h>

static struct lzd_reader *new_reader(struct disk *disk) {
    struct lzd_reader *reader;
    ck_assert_int_eq(lzd_reader_new(NULL, read_disk, disk, disk->bytes.size, &reader), LZD_OK);
    return reader;
}

static struct bytes slice(struct bytes original, size_t start, size_t length) {
    start = LZD_MIN(start, original.size);
    return (struct bytes){original.data + start, LZD_MIN(length, original.size - start)};
}

/* Whatever the status, the bytes are right; and with LZD_OK they are all there. */
static enum lzd_status read_range(struct lzd_reader *reader, struct bytes original, size_t start,
                                  size_t length) {
    struct bytes got = zeroed_bytes(length);
    enum lzd_status status = lzd_reader_read(reader, start, got.data, length, &got.size);
    expect_equal(got, slice(original, start, status == LZD_OK ? length : got.size));
    free(got.data);
    return status;
}

START_TEST(any_range_of_joined_frames) {
    static const size_t sizes[] = {0, 5 * SMALL_BLOCK + 7, 300, 0, 2 * SMALL_BLOCK, 0};
    struct random random = random_for_case(_i);
    struct bytes original = make_mixture(7 * SMALL_BLOCK + 307, &random);
    struct disk disk = {.bytes = zeroed_bytes(_i % 2 ? 5000 : 0)};
    struct lzd_encoder_options options = {.level = _i < 2 ? 6 : 8, .block_size = 2 * SMALL_BLOCK};
    for (size_t i = 0, end = original.size; i < LZD_COUNT(sizes); end -= sizes[i++]) {
        struct bytes frame = archive_of(&options, slice(original, end - sizes[i], sizes[i])),
                     later = disk.bytes;
        disk.bytes = join(frame, later);
        free(frame.data);
        free(later.data);
    }
    struct lzd_reader *reader = new_reader(&disk);
    uint64_t size;
    ck_assert_int_eq(lzd_reader_size(reader, &size), LZD_OK);
    ck_assert_uint_eq(size, original.size);
    for (int round = 0; round < 30; round++) {
        size_t start = round % 3 ? random_below(&random, (uint32_t)original.size + 9000)
                                 : random_below(&random, 8) * (size_t)SMALL_BLOCK;
        size_t length = random_below(&random, 2U << random_below(&random, 18));
        ck_assert_int_eq(read_range(reader, original, start, length), LZD_OK);
        struct lzd_decoder *decoder =
            new_decoder(&(struct lzd_decoder_options){.threads = 1 + (unsigned)round % 2});
        ck_assert_int_eq(lzd_decoder_set_range(decoder, start, length), LZD_OK);
        struct outcome outcome = run_decoder(decoder, disk.bytes, length, SMALL_BLOCK, &random);
        ck_assert_int_eq(outcome.status, LZD_DONE);
        expect_equal(outcome.text, slice(original, start, length));
        free(outcome.text.data);
    }
    ck_assert(!lzd_reader_rebuilt_index(reader));
    lzd_reader_free(reader);
    free(disk.bytes.data);
    free(original.data);
}

static struct bytes text, archive;
enum { BLOCKS = 12 };

static void make_archive(void) {
    struct random random = random_for_case(0);
    text = make_text(TEXT_WORDS, BLOCKS * SMALL_BLOCK, &random);
    archive = archive_of(&small_blocks, text);
}

static void free_archive(void) {
    free(text.data);
    free(archive.data);
}

START_TEST(only_the_blocks_that_are_needed_are_read) {
    struct disk disk = {.bytes = archive};
    struct lzd_reader *reader = new_reader(&disk);
    for (size_t at = 0; at < SMALL_BLOCK; at += 4096)
        ck_assert_int_eq(read_range(reader, text, 7 * SMALL_BLOCK + at, 4096), LZD_OK);
    ck_assert_uint_lt(disk.read, 2 * archive.size / BLOCKS);
    lzd_reader_free(reader);
}

START_TEST(damage_hides_only_its_own_block) {
    struct lzd_record chunk;
    size_t at = find_record(archive, LZD_RECORD_BLOCK, 2, &chunk) + chunk.size;
    archive.data[at + 1000] ^= 1;
    struct lzd_decoder *decoder = new_decoder(NULL);
    ck_assert_int_eq(lzd_decoder_set_range(decoder, 4 * SMALL_BLOCK, 10), LZD_OK);
    struct outcome skipping = run_decoder(decoder, archive, 10, 0, NULL);
    ck_assert_int_eq(skipping.status, LZD_DONE);
    expect_equal(skipping.text, slice(text, 4 * SMALL_BLOCK, 10));
    free(skipping.text.data);

    memset(archive.data + at, 0, 512);
    struct disk disk = {.bytes = {archive.data, archive.size - (size_t)_i * 30}};
    struct lzd_reader *reader = new_reader(&disk);
    for (size_t block = 0; block < BLOCKS; block++)
        ck_assert_int_eq(read_range(reader, text, block * SMALL_BLOCK, 10),
                         block == 3 ? LZD_ERR_DAMAGED : LZD_OK);
    ck_assert_uint_eq(lzd_reader_fault(reader)->offset, at);
    lzd_reader_free(reader);
}

START_TEST(a_damaged_or_missing_index_is_rebuilt) {
    struct lzd_record index;
    struct bytes twice = join(archive, archive), texts = join(text, text);
    for (size_t at = find_record(archive, LZD_RECORD_INDEX, 0, &index); at < archive.size;
         at += 3) {
        struct disk cut = {.bytes = {archive.data, at}}, changed = {.bytes = twice};
        struct lzd_reader *one = new_reader(&cut), *other = new_reader(&changed);
        twice.data[at] ^= 0x04;
        ck_assert_int_eq(read_range(one, text, text.size - 10, 10), LZD_OK);
        ck_assert_int_eq(read_range(other, texts, text.size - 10, 20), LZD_OK);
        ck_assert(lzd_reader_rebuilt_index(one) && lzd_reader_rebuilt_index(other));
        twice.data[at] ^= 0x04;
        lzd_reader_free(one);
        lzd_reader_free(other);
    }
    free(twice.data);
    free(texts.data);
}

START_TEST(a_lost_end_is_not_taken_for_the_end_of_the_text) {
    struct lzd_record header;
    struct disk disk = {
        .bytes = {archive.data, find_record(archive, LZD_RECORD_BLOCK, 4, &header)}};
    struct lzd_reader *reader = new_reader(&disk);
    ck_assert_int_eq(lzd_reader_size(reader, &(uint64_t){0}), LZD_ERR_TRUNCATED);
    ck_assert_int_eq(read_range(reader, text, 5 * SMALL_BLOCK - 10, 20), LZD_ERR_TRUNCATED);
    ck_assert_int_eq(read_range(reader, text, 5 * SMALL_BLOCK - 10, 10), LZD_OK);
    lzd_reader_free(reader);
}

START_TEST(a_later_frame_without_its_magic_is_not_taken_for_garbage) {
    struct bytes later = archive_of(NULL, slice(text, 0, 2 * SMALL_BLOCK));
    struct disk disk = {.bytes = join(archive, _i ? later : text)};
    free(later.data);
    memset(disk.bytes.data + archive.size, 'x', LZD_MAGIC_SIZE);
    struct lzd_reader *reader = new_reader(&disk);
    ck_assert_int_eq(read_range(reader, text, text.size, 1),
                     _i ? LZD_ERR_DAMAGED : LZD_ERR_TRAILING);
    ck_assert_int_eq(read_range(reader, text, text.size - 10, 10), LZD_OK);
    lzd_reader_free(reader);
    free(disk.bytes.data);
}

enum lie { WRONG_OFFSETS, WRONG_BLOCKS, SMALLER_TEXT, NO_ENTRIES, LIES };

/* The archive with an index and an end record that pass their checks. */
static struct bytes with_lying_index(enum lie lie) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_frame frame = {0};
    struct lzd_record index, header;
    uint8_t records[1000];
    size_t at = find_record(archive, LZD_RECORD_INDEX, 0, &index);
    lzd_frame_begin(&frame, index.descriptor);
    frame.blocks = 1;
    frame.id = index.frame_id;
    for (size_t i = 0; i + 1 < BLOCKS && lie != NO_ENTRIES; i++) {
        bool is_false = i + 3 < BLOCKS;
        frame.next.position = find_record(archive, LZD_RECORD_BLOCK, i, &header);
        frame.next.text_offset = header.place.text_offset;
        frame.link = header.link;
        if (is_false && lie != SMALLER_TEXT)
            frame.next.text_offset -= lie == WRONG_OFFSETS ? 1 : SMALL_BLOCK - 1;
        ck_assert(lzd_frame_count_block(&frame, &allocator));
    }
    frame.next = (struct lzd_place){index.place.text_offset - (lie == SMALLER_TEXT), at};
    frame.link = index.link;
    size_t size = lzd_frame_add_index(&frame, records);
    size += lzd_frame_add_end(&frame, records + size);
    lzd_frame_release(&frame, &allocator);
    return replace(archive, at, archive.size - at, (struct bytes){records, size});
}

START_TEST(an_index_that_lies_gives_no_wrong_byte) {
    struct disk disk = {.bytes = with_lying_index((enum lie)_i)};
    struct lzd_reader *reader = new_reader(&disk);
    for (size_t block = BLOCKS - 1; block > 0; block--)
        ck_assert_int_eq(read_range(reader, text, block * SMALL_BLOCK + 5, 100), LZD_OK);
    ck_assert_int_eq(lzd_reader_rebuilt_index(reader), _i != NO_ENTRIES);
    read_range(reader, text, text.size - 10, 100);
    lzd_reader_free(reader);
    free(disk.bytes.data);
}

START_TEST(a_failed_read_is_reported) {
    struct disk disk = {.bytes = archive};
    struct lzd_reader *reader = new_reader(&disk);
    disk.bytes.size--;
    ck_assert_int_eq(read_range(reader, text, 0, 10), LZD_ERR_IO);
    disk.bytes.size++;
    ck_assert_int_eq(read_range(reader, text, 0, 10), LZD_OK);
    lzd_reader_free(reader);
}

static void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, make_archive, free_archive);
    tcase_add_loop_test(tests, any_range_of_joined_frames, 0, 4);
    tcase_add_test(tests, only_the_blocks_that_are_needed_are_read);
    tcase_add_loop_test(tests, damage_hides_only_its_own_block, 0, 2);
    tcase_add_test(tests, a_damaged_or_missing_index_is_rebuilt);
    tcase_add_test(tests, a_lost_end_is_not_taken_for_the_end_of_the_text);
    tcase_add_loop_test(tests, an_index_that_lies_gives_no_wrong_byte, 0, LIES);
    tcase_add_loop_test(tests, a_later_frame_without_its_magic_is_not_taken_for_garbage, 0, 2);
    tcase_add_test(tests, a_failed_read_is_reported);
}

int main(void) { return run_tests("ranges", add_tests); }
