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

/* A header and a sector of text for each; every third is a hard link to the one before. */
static struct bytes make_tar(size_t count, struct random *random) {
    struct bytes tar = zeroed_bytes((count + 1) * 1024), log = make_log(count * 512, random);
    for (size_t i = 0, at = 0; i < count; at += i++ % 3 == 2 ? 512 : 1024, tar.size = at + 1024) {
        char *header = (char *)tar.data + at;
        (void)snprintf(header, 100, "folder/%zu", i);
        (void)snprintf(header + 124, 12, "%o", i % 3 == 2 ? 0u : 500u);
        (void)snprintf(header + 156, 100, i % 3 == 2 ? "1folder/%zu" : "0", i - 1);
        unsigned sum = 8 * ' ';
        for (size_t k = 0; k < 512; k++)
            sum += (uint8_t)header[k];
        (void)snprintf(header + 148, 8, "%o", sum);
        memcpy(header + 512, log.data + i * 512, i % 3 == 2 ? 0 : 500);
    }
    free(log.data);
    return tar;
}

static bool expect_next_member(void *context, const struct lzd_member *member) {
    size_t i = (*(size_t *)context)++;
    char name[32], link[32] = "";
    (void)snprintf(name, sizeof name, "folder/%zu", i);
    if (i % 3 == 2)
        (void)snprintf(link, sizeof link, "folder/%zu", i - 1);
    if (strcmp(member->name, name) != 0 || strcmp(member->link, link) != 0 ||
        member->offset != i * 1024 - i / 3 * 512 || member->size != (i % 3 == 2 ? 512 : 1024))
        ck_abort_msg("member %zu is wrong", i);
    return true;
}

static void expect_members(struct lzd_index *index, size_t count) {
    size_t seen = 0;
    enum lzd_tar_state state;
    ck_assert_int_eq(lzd_index_members(index, expect_next_member, &seen, &state), LZD_OK);
    ck_assert(seen == count && state == LZD_TAR_WHOLE);
}

START_TEST(a_block_may_need_several_lists) {
    struct random random = random_for_case(0);
    struct bytes tar = make_tar(4000, &random);
    struct bytes archive = archive_of(&(struct lzd_encoder_options){1, .index = true}, tar);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    expect_members(index, 4000);
    ck_assert_uint_lt(disk.read, archive.size / 3);
    ck_assert(passes_test(index, tar, &random));
    lzd_index_free(index), free(tar.data), free(archive.data);
}

START_TEST(a_wrong_byte_in_any_note_is_told_and_changes_no_answer) {
    struct random random = random_for_case(_i);
    struct bytes tar = make_tar(_i ? 90 : 5, &random), archive = archive_of(&indexed, tar);
    struct lzd_view rest = {archive.data, archive.size};
    for (struct lzd_record note; lzd_skim_record(&rest, &note);)
        for (size_t at = 0; note.kind == LZD_RECORD_NOTE && at < note.size;
             at += at < note.head_size || _i == 0 ? 1 : 1 + random_below(&random, 90)) {
            uint8_t *byte = archive.data + (archive.size - rest.size - note.size + at), old = *byte;
            *byte ^= (uint8_t)(1 + random_below(&random, 255));
            struct outcome outcome =
                run_decoder(new_decoder(NULL), archive, tar.size, _i ? 9999 : 9, &random);
            ck_assert(outcome.status == LZD_DONE && outcome.summary.damaged_notes == 1);
            expect_equal(outcome.text, tar);
            struct disk disk;
            struct lzd_index *index = open_index(&disk, archive);
            expect_no_false_absence(index, tar, 60, &random);
            expect_members(index, _i ? 90 : 5);
            lzd_index_free(index), free(outcome.text.data);
            *byte = old;
        }
    free(tar.data), free(archive.data);
}

/* Any two differ only in their last block, which is stored, so all records have the same places. */
static struct bytes make_twin(struct bytes *text, struct random *random) {
    *text = zeroed_bytes(2 * SMALL_BLOCK + 600);
    for (size_t at = 0; at < text->size; at++)
        text->data[at] = at < 2 * SMALL_BLOCK ? 'a' : (uint8_t)(32 + random_below(random, 224));
    return archive_of(&indexed, *text);
}

START_TEST(records_of_another_archive_are_never_believed) {
    struct random random = random_for_case(0);
    struct bytes text, other_text, archive = make_twin(&text, &random);
    struct bytes other = make_twin(&other_text, &random);
    struct lzd_record record;
    size_t header = find_record(archive, LZD_RECORD_BLOCK, 1, &record);
    size_t seal = find_record(archive, LZD_RECORD_SEAL, 2, &record) + LZD_SEAL_SIZE;
    size_t hash = find_record(archive, LZD_RECORD_HASH, 0, &record);
    size_t catalog = find_record(archive, LZD_RECORD_INDEX, 0, &record);
    catalog += record.size;
    ck_assert(archive.size == other.size && hash > seal);
    /* Its summary; its catalog; both; all after the block; and all but the block. */
    const size_t ranges[][4] = {{seal, hash},
                                {catalog, archive.size},
                                {seal, hash, catalog, archive.size},
                                {seal, archive.size},
                                {0, header, seal, archive.size}};
    for (size_t i = 0; i < 4; i += 2)
        memcpy(archive.data + ranges[_i][i], other.data + ranges[_i][i],
               ranges[_i][i + 1] - ranges[_i][i]);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    expect_no_false_absence(index, text, 99, &random);
    ck_assert(lzd_index_is_damaged(index));
    lzd_index_free(index), free(text.data), free(other_text.data), free(archive.data),
        free(other.data);
}

START_TEST(the_test_finds_an_index_that_does_not_fit_the_text) {
    struct random random = random_for_case(_i);
    struct bytes tar = make_tar(9, &random), archive = archive_of(&indexed, tar);
    static const struct {
        size_t at;
        const char *bytes;
    } changes[] = {{520, "\n"}, {520, "ZZZZZZZZZZZZZZZZZZZZZZqqqqqqqqqqqxyzzy"}, {1024, "F"}};
    memcpy(tar.data + changes[_i].at, changes[_i].bytes, strlen(changes[_i].bytes));
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    ck_assert(!passes_test(index, tar, &random));
    lzd_index_free(index), free(tar.data), free(archive.data);
}

/* Each record near the frame's end states its position, or is named by it. */
START_TEST(parity_may_fall_due_after_any_record) {
    enum { DUE = (3 << 19) / 4 * 5 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, DUE, &random);
    struct lzd_encoder_options options = {.level = 1, .block_size = 1 << 20, .index = _i > 0};
    text.size -= 2000;
    struct bytes archive = archive_of(&options, text);
    struct lzd_record record;
    text.size += DUE - find_record(archive, LZD_RECORD_HASH, 0, &record);
    text.size = text.size + (size_t[]){-(size_t)5, -(size_t)5, 5, 15, -(size_t)15}[_i];
    free(archive.data);
    options.protection = LZD_MAX_PROTECTION;
    archive = archive_of(&options, text);
    expect_restored(archive, text);
    struct disk disk;
    struct lzd_index *index = open_index(&disk, archive);
    ck_assert(lzd_index_block_count(index) == (_i ? 2 : 0) && passes_test(index, text, &random));
    lzd_index_free(index), free(text.data), free(archive.data);
}

static enum lzd_status use_everything(struct lzd_allocator allocator, struct bytes tar,
                                      struct bytes archive) {
    struct lzd_encoder_options options = indexed;
    options.allocator = allocator;
    struct lzd_index *index = NULL;
    enum lzd_status status =
        lzd_compress(&options, tar.data, tar.size, archive.data, &archive.size);
    struct disk disk = {.bytes = archive};
    if (status == LZD_OK)
        status = lzd_index_new(&(struct lzd_decoder_options){.allocator = allocator}, read_disk,
                               &disk, archive.size, &index);
    if (status == LZD_OK)
        status = lzd_index_may_hold(index, 1, "some string", 11, &(bool){0});
    if (status == LZD_OK)
        status = lzd_index_find_line(index, -3, &(uint64_t){0});
    if (status == LZD_OK)
        status =
            lzd_index_members(index, expect_next_member, &(size_t){0}, &(enum lzd_tar_state){0});
    if (status == LZD_OK)
        status = lzd_index_test(index, tar.data, tar.size);
    ck_assert(!index || !lzd_index_is_damaged(index));
    lzd_index_free(index);
    return status;
}

START_TEST(every_allocation_may_fail) {
    struct random random = random_for_case(0);
    struct bytes tar = make_tar(90, &random), room = zeroed_bytes(tar.size);
    for (size_t call = 1, calls = 1; call <= calls + 1; call++) {
        struct ledger ledger = {.fail_at = call};
        enum lzd_status status = use_everything(ledger_allocator(&ledger), tar, room);
        calls = ledger.calls;
        ck_assert_int_eq(status, calls >= call ? LZD_ERR_MEMORY : LZD_OK);
        ck_assert_uint_eq(ledger.live_bytes, 0);
    }
    free(tar.data), free(room.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, answers_agree_with_the_text, 0, wants_only_threads() ? 6 : 32);
    if (wants_only_threads())
        return;
    tcase_add_loop_test(tests, lines_are_found_without_an_index, 0, 4);
    tcase_add_test(tests, absent_strings_cost_few_reads_and_noise_gets_no_summary);
    tcase_add_loop_test(tests, vector_code_and_pieces_change_no_sketch, 0, 18);
    tcase_add_test(tests, a_long_frame_has_several_catalogs);
    tcase_add_test(tests, a_block_may_need_several_lists);
    tcase_add_loop_test(tests, a_wrong_byte_in_any_note_is_told_and_changes_no_answer, 0, 2);
    tcase_add_loop_test(tests, records_of_another_archive_are_never_believed, 0, 5);
    tcase_add_loop_test(tests, the_test_finds_an_index_that_does_not_fit_the_text, 0, 3);
    tcase_add_loop_test(tests, parity_may_fall_due_after_any_record, 0, 5);
    tcase_add_test(tests, every_allocation_may_fail);
}

int main(void) { return run_tests("index", add_tests); }
