/* index.c - the search index against naive answers from the text, sound, damaged and spliced */
#include "frame/skim.h"
#include "index/notes.h"
#include "stream/archives.h"
#include "support/allocator.h"

#include <stdio.h>
#include <stdlib.h>

static const struct lzd_encoder_options indexed = {
    .level = 1, .block_size = SMALL_BLOCK, .index = true};

static struct lzd_index *open_index(struct disk *disk, struct bytes archive) {
    struct lzd_index *index;
    *disk = (struct disk){.bytes = archive};
    ck_assert_int_eq(lzd_index_new(NULL, read_disk, disk, archive.size, &index), LZD_OK);
    return index;
}

static bool may_hold(struct lzd_index *index, size_t block, const void *string, size_t size) {
    bool may = false;
    ck_assert_int_eq(lzd_index_may_hold(index, block, string, size, &may), LZD_OK);
    return may;
}

/* Lines with a random id each. */
static struct bytes make_log(size_t size, struct random *random) {
    struct bytes text = zeroed_bytes(size);
    for (size_t at = 0; at < size;)
        at += (size_t)snprintf((char *)text.data + at, 100, "GET /Users/%u?id=%016llx HTTP/1.1\n",
                               random_below(random, 99), (unsigned long long)random_word(random));
    return text;
}

/* Pieces of the text, often at a block's end and in another case, must be found where they are. */
static void expect_no_false_absence(struct lzd_index *index, struct bytes text, int tries,
                                    struct random *random) {
    for (size_t number = 0; number < lzd_index_block_count(index); number++) {
        const struct lzd_index_block *block = lzd_index_block(index, number);
        for (int i = 0; i < tries; i++) {
            uint8_t string[40];
            size_t size = 1 + random_below(random, sizeof string);
            size_t within = i % 3 == 0   ? 0
                            : i % 3 == 1 ? (size_t)block->size - 1
                                         : random_below(random, (uint32_t)block->size);
            size_t at = (size_t)block->offset + within, lead = random_below(random, (uint32_t)size);
            at -= LZD_MIN(at, lead);
            size = LZD_MIN(size, text.size - at);
            for (size_t k = 0; k < size; k++) {
                bool is_letter = (unsigned)((text.data[at + k] | 0x20) - 'a') < 26;
                string[k] = text.data[at + k] ^ (is_letter && random_below(random, 2) ? 0x20 : 0);
            }
            if (!may_hold(index, number, string, size))
                ck_abort_msg("%zu bytes at %zu are denied by block %zu", size, at, number);
        }
    }
}

static void expect_lines(struct lzd_index *index, struct bytes text, struct random *random) {
    size_t *starts = calloc(text.size + 1, sizeof *starts), count = 0;
    for (size_t at = 0; at < text.size; at++)
        if (at == 0 || text.data[at - 1] == '\n')
            starts[count++] = at;
    starts[count] = text.size;
    const size_t lines[] = {1,         2,         count + !count,
                            count + 1, count + 2, 1 + random_below(random, (uint32_t)count + 1)};
    for (size_t i = 0; i < LZD_COUNT(lines); i++) {
        uint64_t offset;
        ck_assert_int_eq(lzd_index_find_line(index, (int64_t)lines[i], &offset), LZD_OK);
        ck_assert_uint_eq(offset, starts[LZD_MIN(lines[i] - 1, count)]);
        ck_assert_int_eq(lzd_index_find_line(index, -(int64_t)lines[i], &offset), LZD_OK);
        ck_assert_uint_eq(offset, starts[count - LZD_MIN(lines[i], count)]);
    }
    free(starts);
}

static void expect_cards(struct lzd_index *index, struct bytes text) {
    size_t at = 0;
    for (size_t number = 0; number < lzd_index_block_count(index); number++) {
        const struct lzd_index_block *block = lzd_index_block(index, number);
        ck_assert_uint_eq(block->offset, at);
        uint64_t newlines = 0, zeros = 0;
        for (; at < block->offset + block->size; at++)
            newlines += text.data[at] == '\n', zeros += text.data[at] == 0;
        ck_assert_uint_eq(block->newlines, newlines);
        ck_assert(block->has_zero == (zeros > 0));
        ck_assert(block->ends_line == (text.data[at - 1] == '\n'));
    }
    ck_assert_uint_eq(at, text.size);
}

static bool passes_test(struct lzd_index *index, struct bytes text, struct random *random) {
    for (size_t at = 0, size; at < text.size; at += size) {
        size = 1 + random_below(random, random_below(random, 2) ? 9 : 20000);
        size = LZD_MIN(size, text.size - at);
        ck_assert_int_eq(lzd_index_test(index, text.data + at, size), LZD_OK);
    }
    return !lzd_index_is_damaged(index);
}

static struct bytes flushed_archive(const struct lzd_encoder_options *options, struct bytes text,
                                    struct random *random) {
    struct bytes archive = zeroed_bytes(4 * text.size + 20000);
    struct lzd_buffers buffers = {text.data, 0, archive.data, archive.size};
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(options, &encoder), LZD_OK);
    for (size_t left = text.size, size; left > 0; left -= size) {
        size = 1 + random_below(random, random_below(random, 2) ? 7 : 50000);
        buffers.in_size = size = LZD_MIN(size, left);
        ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FLUSH), LZD_DONE);
    }
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    lzd_encoder_free(encoder);
    archive.size -= buffers.out_size;
    return archive;
}

START_TEST(answers_agree_with_the_text) {
    struct random random = random_for_case(_i);
    size_t size = 1 + random_below(&random, _i % 5 ? 300000 : 30);
    struct bytes text = _i % 4 == 0   ? make_mixture(size, &random)
                        : _i % 4 == 1 ? make_log(size, &random)
                                      : make_text((enum text_kind)(_i / 4), size, &random);
    if (_i % 8 == 5) /* Its lines cross blocks. */
        for (size_t at = 0; at < size; at++)
            text.data[at] = text.data[at] == '\n' ? ' ' : text.data[at];
    struct lzd_encoder_options options = indexed;
    options.level = 1 + (int)random_below(&random, 6);
    options.rsyncable = random_below(&random, 3) == 0;
    options.protection = random_below(&random, 3) == 0 ? 300 : 0;
    options.long_window = random_below(&random, 3) == 0 ? 1 << 20 : 0;
    struct bytes archive = archive_of(&options, text);
    ck_assert_uint_le(archive.size, lzd_compress_bound_for(&options, size));
    options.threads = 3;
    struct bytes other = archive_in_steps(&options, text, 30000, &random);
    expect_equal(other, archive);
    free(other.data);
    other = flushed_archive(&options, text, &random);
    struct bytes both = join(archive, other), twice = join(text, text);
    const struct bytes archives[] = {archive, other, both}, texts[] = {text, text, twice};
    for (size_t i = 0; i < LZD_COUNT(archives); i++) {
        struct disk disk;
        struct lzd_index *index = open_index(&disk, archives[i]);
        expect_restored(archives[i], texts[i]);
        expect_cards(index, texts[i]);
        expect_no_false_absence(index, texts[i], 300, &random);
        expect_lines(index, texts[i], &random);
        ck_assert(passes_test(index, texts[i], &random));
        lzd_index_free(index);
    }
    free(text.data), free(archive.data), free(other.data), free(both.data), free(twice.data);
}

START_TEST(lines_are_found_without_an_index) {
    struct random random = random_for_case(_i);
    struct bytes text = make_log((size_t[]){0, 1, 5000, 900000}[_i], &random);
    struct bytes archive = archive_of(&(struct lzd_encoder_options){.level = 1}, text);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    ck_assert_uint_eq(lzd_index_block_count(index), 0);
    expect_lines(index, text, &random);
    ck_assert(!lzd_index_is_damaged(index));
    lzd_index_free(index), free(text.data), free(archive.data);
}

START_TEST(absent_strings_cost_few_reads_and_noise_gets_no_summary) {
    struct random random = random_for_case(0);
    struct bytes text = make_log(600000, &random), noise = make_text(TEXT_NOISE, 9999, &random);
    struct bytes archive = archive_of(&indexed, text), other = archive_of(&indexed, noise);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    static const char id[] = "c0ffee15-900d-4a11-b0ba-7ea5e7f0017e-0123456789-9876543210-fedcba";
    size_t kept = 0;
    for (size_t i = 0; i < lzd_index_block_count(index); i++) {
        ck_assert(lzd_index_block(index, i)->ends_line || i == 9);
        kept += may_hold(index, i, id, sizeof id - 1);
    }
    ck_assert_uint_le(kept, 1);
    ck_assert_uint_lt(disk.read, archive.size / 3);
    lzd_index_free(index);
    index = open_index(&disk, other);
    ck_assert(!lzd_index_block(index, 0)->has_summary && lzd_index_block(index, 0)->is_not_utf8);
    ck_assert(may_hold(index, 0, id, sizeof id - 1));
    lzd_index_free(index), free(text.data), free(noise.data), free(archive.data), free(other.data);
}

START_TEST(vector_code_and_pieces_change_no_sketch) {
    static const struct {
        const char *text;
        bool is_utf8;
    } cases[] = {{"\xC2\x80\xE0\xA0\x80\xED\x9F\xBF\xF0\x90\x80\x80\xF4\x8F\xBF\xBF", true},
                 {"\xC1\xBF", false},
                 {"\xE0\x9F\xBF", false},
                 {"\xED\xA0\x80", false},
                 {"\xF0\x8F\xBF\xBF", false},
                 {"\xF4\x90\x80\x80", false},
                 {"\xF5\x80\x80\x80", false},
                 {"\x80", false},
                 {"\xE2\x82", false}};
    struct random random = random_for_case(_i);
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct bytes text = make_log(9000, &random);
    size_t size = strlen(cases[_i / 2].text), cut = random_below(&random, 8000);
    memcpy(text.data + (_i % 2 ? text.size - size : cut), cases[_i / 2].text, size);
    struct lzd_sketch whole = {0}, parts = {0};
    ck_assert(lzd_sketch_begin(&whole, &allocator, 16, UINT64_MAX));
    ck_assert(lzd_sketch_begin(&parts, &allocator, 16, UINT64_MAX));
    parts.cpu = LZD_CPU_PORTABLE;
    lzd_sketch_add(&whole, (struct lzd_view){text.data, text.size});
    for (size_t at = 0; at < text.size; at += 3)
        lzd_sketch_add(&parts, (struct lzd_view){text.data + at, 3});
    ck_assert_mem_eq(whole.grid.data, parts.grid.data, 1 << 13);
    ck_assert_mem_eq(whole.card.first, text.data, LZD_EDGE);
    ck_assert_mem_eq(parts.card.first, text.data, LZD_EDGE);
    ck_assert_mem_eq(parts.card.last, text.data + text.size - LZD_EDGE, LZD_EDGE);
    ck_assert(lzd_sketch_card(&whole).block.is_not_utf8 != cases[_i / 2].is_utf8);
    ck_assert(lzd_sketch_card(&parts).block.is_not_utf8 != cases[_i / 2].is_utf8);
    lzd_buffer_release(&allocator, &whole.grid), lzd_buffer_release(&allocator, &parts.grid);
    free(text.data);
}

START_TEST(a_long_frame_has_several_catalogs) {
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes(1000 * SMALL_BLOCK);
    for (size_t at = 0; at < text.size; at += SMALL_BLOCK)
        (void)snprintf((char *)text.data + at + 99, 99, "this is the block at %zu\n", at);
    struct bytes archive = archive_of(&indexed, text);
    size_t catalogs = 0;
    struct lzd_view rest = {archive.data, archive.size};
    for (struct lzd_record record; lzd_skim_record(&rest, &record);)
        catalogs += record.subject == LZD_NOTE_CATALOG;
    ck_assert_uint_eq(catalogs, 2);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    ck_assert_uint_eq(lzd_index_block_count(index), 1000);
    expect_no_false_absence(index, text, 3, &random);
    uint64_t offset;
    ck_assert_int_eq(lzd_index_find_line(index, 901, &offset), LZD_OK);
    ck_assert_uint_eq(offset, 899 * SMALL_BLOCK + 99 + 21 + 8 + 1);
    lzd_index_free(index), free(text.data), free(archive.data);
}

/*MORE*/
static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, answers_agree_with_the_text, 0, wants_only_threads() ? 6 : 32);
    if (wants_only_threads())
        return;
    tcase_add_loop_test(tests, lines_are_found_without_an_index, 0, 4);
    tcase_add_test(tests, absent_strings_cost_few_reads_and_noise_gets_no_summary);
    tcase_add_loop_test(tests, vector_code_and_pieces_change_no_sketch, 0, 18);
    tcase_add_test(tests, a_long_frame_has_several_catalogs);
}

int main(void) { return run_tests("index", add_tests); }
