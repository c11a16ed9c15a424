/* archives.c - archives with a window, a dictionary or an old version, through every reader */
#include "stream/archives.h"
#include "base/word.h"
#include "history/tests.h"
#include "support/allocator.h"

#include <stdlib.h>

enum { PERIOD = 100000, COPIES = 4, WINDOW = 2 * SMALL_BLOCK, EDIT_SPACING = 5000 };
enum use { WINDOW_ALONE, DICTIONARY, OLD_VERSION, WINDOW_AND_OLD_VERSION, USES };

/* Noise, which only the history can shrink, and edited copies of it that wrap the window's ring. */
struct scene {
    struct bytes old, text;
    struct lzd_dictionary *dictionary;
    struct lzd_encoder_options writing;
    struct lzd_decoder_options reading;
};

static struct scene make_scene(enum use use, struct random *random) {
    struct scene scene = {make_text(TEXT_NOISE, PERIOD, random), zeroed_bytes(0),
                          .writing = small_blocks};
    for (int i = 0; i < COPIES; i++) {
        struct bytes copy = edited(scene.old, EDIT_SPACING, random), before = scene.text;
        scene.text = join(before, copy);
        free(before.data), free(copy.data);
    }
    if (use != WINDOW_ALONE)
        scene.dictionary = dictionary_of(scene.old, use != DICTIONARY);
    if (use == WINDOW_ALONE || use == WINDOW_AND_OLD_VERSION)
        scene.writing.long_window = WINDOW;
    scene.writing.dictionary = scene.reading.dictionary = scene.dictionary;
    return scene;
}

static void free_scene(struct scene scene) {
    lzd_dictionary_free(scene.dictionary);
    free(scene.old.data), free(scene.text.data);
}

static void expect_text(const struct lzd_decoder_options *options, struct bytes archive,
                        struct bytes text, struct random *random) {
    struct outcome outcome = run_decoder(new_decoder(options), archive, text.size, 50000, random);
    ck_assert_msg(outcome.status == LZD_DONE, "%s", outcome.fault.detail);
    expect_equal(outcome.text, text);
    free(outcome.text.data);
}

START_TEST(repeats_shrink_and_threads_change_no_byte) {
    static const int levels[] = {1, 6, 7, 8};
    struct random random = random_for_case(_i);
    enum use use = (enum use)(_i % USES);
    struct scene scene = make_scene(use, &random);
    scene.writing.level = levels[_i / USES];
    scene.writing.rsyncable = _i % 3 == 0;
    struct bytes archive = archive_of(&scene.writing, scene.text);
    ck_assert_uint_lt(archive.size, (use == WINDOW_ALONE ? PERIOD : 0) + scene.text.size / 20);
    scene.writing.threads = scene.reading.threads = 3;
    struct bytes again = archive_in_steps(&scene.writing, scene.text, 50000, &random);
    expect_equal(again, archive);
    expect_text(&scene.reading, archive, scene.text, &random);
    free(archive.data), free(again.data);
    free_scene(scene);
}

/* As stack traces do in a log. The block's parser never sees one that came from the window. */
START_TEST(a_passage_from_the_window_is_not_paid_for_again_in_the_same_block) {
    enum { PASSAGES = 40, LEAST = 400, MOST = 3000, ENTRIES = 1500, STAMP = 4, NAMING = 10 };
    struct random random = random_for_case(_i);
    struct bytes stock = make_text(TEXT_NOISE, PASSAGES * MOST, &random);
    struct bytes text = zeroed_bytes(ENTRIES * (STAMP + MOST));
    size_t once = 0;
    for (size_t i = text.size = 0; i < ENTRIES; i++) {
        size_t passage = i < PASSAGES ? i : random_below(&random, PASSAGES);
        size_t size = LEAST + passage * (MOST - LEAST) / PASSAGES;
        for (size_t byte = 0; byte < STAMP; byte++)
            text.data[text.size++] = (uint8_t)random_below(&random, 256);
        memcpy(text.data + text.size, stock.data + passage * MOST, size);
        text.size += size;
        once += i < PASSAGES ? size : 0;
    }
    struct lzd_encoder_options options = {.block_size = 512 << 10, .long_window = 4 << 20};
    struct bytes archive = archive_of(&options, text);
    ck_assert_uint_lt(archive.size, once + ENTRIES * (STAMP + NAMING));
    expect_text(&(struct lzd_decoder_options){0}, archive, text, NULL);
    free(stock.data), free(text.data), free(archive.data);
}

/* Filters and exact pairs rewrite a block's text, but the history is the original. */
START_TEST(any_kind_of_text_comes_back) {
    struct random random = random_for_case(_i);
    struct bytes first = make_mixture(200000, &random), second = edited(first, 3000, &random);
    struct bytes text = join(first, second);
    struct lzd_dictionary *dictionary = _i % 2 ? dictionary_of(second, true) : NULL;
    struct lzd_encoder_options options = small_blocks;
    options.long_window = LZD_MAX_LONG_WINDOW >> (_i == 0 ? 3 : 13);
    options.dictionary = dictionary;
    struct bytes archive = archive_of(&options, text);
    expect_text(&(struct lzd_decoder_options){.dictionary = dictionary}, archive, text, NULL);
    lzd_dictionary_free(dictionary);
    free(first.data), free(second.data), free(text.data), free(archive.data);
}

START_TEST(each_flush_is_decodable_and_still_finds_repeats) {
    struct random random = random_for_case(_i);
    struct scene scene = make_scene((enum use)_i, &random);
    struct bytes archive = zeroed_bytes(2 * scene.text.size), text = zeroed_bytes(scene.text.size);
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&scene.writing, &encoder), LZD_OK);
    struct lzd_decoder *decoder = new_decoder(&scene.reading);
    struct lzd_buffers in = {scene.text.data, 0, archive.data, archive.size};
    struct lzd_buffers out = {archive.data, 0, text.data, text.size + 1};
    for (size_t left = text.size; left > 0;) {
        size_t piece = 1 + random_below(&random, 20000);
        left -= in.in_size = LZD_MIN(piece, left);
        enum lzd_action action = left > 0 ? LZD_FLUSH : LZD_FINISH;
        ck_assert_int_eq(lzd_encode(encoder, &in, action), LZD_DONE);
        out.in_size = (size_t)(in.out - out.in);
        ck_assert_int_eq(lzd_decode(decoder, &out, action), LZD_DONE);
        ck_assert_uint_eq(out.out_size, left + 1);
    }
    expect_equal(text, scene.text);
    ck_assert_uint_lt(archive.size - in.out_size, PERIOD + text.size / 10);
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
    free(archive.data), free(text.data);
    free_scene(scene);
}

START_TEST(a_reset_encoder_has_forgotten_its_window) {
    struct random random = random_for_case(_i);
    struct scene scene = make_scene((enum use)_i, &random);
    struct bytes archive = archive_of(&scene.writing, scene.text);
    struct bytes again = zeroed_bytes(lzd_compress_bound(scene.text.size));
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&scene.writing, &encoder), LZD_OK);
    struct lzd_buffers buffers = {scene.text.data + 7, 2 * PERIOD, again.data, again.size};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_RUN), LZD_OK);
    ck_assert_int_eq(lzd_encoder_reset(encoder), LZD_OK);
    buffers = (struct lzd_buffers){scene.text.data, scene.text.size, again.data, again.size};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    again.size -= buffers.out_size;
    expect_equal(again, archive);
    lzd_encoder_free(encoder);
    free(archive.data), free(again.data);
    free_scene(scene);
}

START_TEST(ranges_are_right_in_any_order_and_across_frames) {
    struct random random = random_for_case(_i);
    struct scene scene = make_scene((enum use)_i, &random);
    struct bytes frame = archive_of(&scene.writing, scene.text);
    struct bytes text = join(scene.text, scene.text), part = zeroed_bytes(PERIOD);
    struct disk disk = {.bytes = join(frame, frame)};
    struct lzd_reader *reader;
    ck_assert_int_eq(lzd_reader_new(&scene.reading, read_disk, &disk, disk.bytes.size, &reader),
                     LZD_OK);
    for (int i = 0; i < 6; i++) {
        size_t start = random_below(&random, (uint32_t)text.size - PERIOD);
        struct bytes expected = {text.data + start, random_below(&random, PERIOD)};
        ck_assert_int_eq(lzd_reader_read(reader, start, part.data, expected.size, &part.size),
                         LZD_OK);
        expect_equal(part, expected);
        struct lzd_decoder *decoder = new_decoder(&scene.reading);
        ck_assert_int_eq(lzd_decoder_set_range(decoder, start, expected.size), LZD_OK);
        struct outcome outcome = run_decoder(decoder, disk.bytes, expected.size, 0, NULL);
        ck_assert_int_eq(outcome.status, LZD_DONE);
        expect_equal(outcome.text, expected);
        free(outcome.text.data);
    }
    lzd_reader_free(reader);
    free(frame.data), free(text.data), free(part.data), free(disk.bytes.data);
    free_scene(scene);
}

/* What copies from lost text is lost too. Nothing wrong comes out, and the rest is saved. */
START_TEST(recovery_gives_true_text_or_zeros) {
    struct random random = random_for_case(_i);
    struct scene scene = make_scene((enum use)_i, &random);
    struct bytes fresh = make_text(TEXT_NOISE, 3 * SMALL_BLOCK, &random);
    struct bytes text = join(scene.text, fresh);
    struct disk disk = {archive_of(&scene.writing, text), .room = text.size};
    struct lzd_record record;
    size_t chunk = find_record(disk.bytes, LZD_RECORD_CHUNK, 1, &record);
    disk.bytes.data[chunk + record.size / 2] ^= 1;
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(&scene.reading, &io, &totals), LZD_OK);
    ck_assert_uint_eq(disk.written.size, text.size);
    size_t wrong = 0;
    for (size_t i = 0; i < text.size; i++)
        wrong += disk.written.data[i] != text.data[i] && disk.written.data[i] != 0;
    ck_assert(wrong == 0 && totals.filled > 0);
    ck_assert_uint_ge(totals.saved,
                      scene.writing.long_window ? 2 * SMALL_BLOCK : text.size - SMALL_BLOCK);
    free(fresh.data), free(text.data), free(disk.bytes.data), free(disk.written.data);
    free_scene(scene);
}

static void expect_refused(const struct lzd_decoder_options *options, struct bytes archive,
                           struct lzd_needs needs) {
    struct outcome outcome = run_decoder(new_decoder(options), archive, 100, 0, NULL);
    ck_assert(outcome.status == LZD_ERR_DICTIONARY && outcome.text.size == 0);
    ck_assert(outcome.summary.needs.kind == needs.kind && outcome.summary.needs.id == needs.id);
    struct disk disk = {.bytes = archive};
    struct lzd_reader *reader;
    size_t count;
    ck_assert_int_eq(lzd_reader_new(options, read_disk, &disk, archive.size, &reader), LZD_OK);
    ck_assert_int_eq(lzd_reader_read(reader, 0, outcome.text.data, 1, &count), LZD_ERR_DICTIONARY);
    lzd_reader_free(reader);
    free(outcome.text.data);
}

/* Recovery tries any file that it is given, and refuses one that is of no use. */
static void expect_nothing_recovered(const struct lzd_decoder_options *options,
                                     struct bytes archive) {
    struct disk disk = {.bytes = archive};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(options, &io, &totals), LZD_ERR_DICTIONARY);
    free(disk.written.data);
}

START_TEST(a_missing_or_wrong_file_is_refused_before_any_text) {
    struct random random = random_for_case(_i);
    enum use use = _i % 2 ? DICTIONARY : OLD_VERSION;
    struct scene scene = make_scene(use, &random);
    struct bytes text = {scene.text.data, _i < 2 ? 1000 : scene.text.size};
    struct bytes archive = archive_of(&scene.writing, text);
    struct lzd_needs needs = {use == DICTIONARY ? LZD_DICTIONARY : LZD_OLD_VERSION,
                              lzd_dictionary_id(scene.dictionary), 0};
    struct lzd_dictionary *other_kind = dictionary_of(scene.old, use == DICTIONARY);
    scene.old.data[PERIOD - 1] ^= 1;
    struct lzd_dictionary *wrong = dictionary_of(scene.old, use != DICTIONARY);
    expect_refused(NULL, archive, needs);
    expect_refused(&(struct lzd_decoder_options){.dictionary = wrong}, archive, needs);
    struct lzd_dictionary *useless = dictionary_of((struct bytes){scene.old.data, 10}, true);
    expect_nothing_recovered(NULL, archive);
    if (_i < 2)
        expect_nothing_recovered(&(struct lzd_decoder_options){.dictionary = useless}, archive);
    lzd_dictionary_free(useless);
    expect_text(&(struct lzd_decoder_options){.dictionary = other_kind}, archive, text, NULL);
    uint64_t size;
    ck_assert_int_eq(lzd_text_size(NULL, archive.data, archive.size, &size), LZD_OK);
    ck_assert_uint_eq(size, text.size);
    lzd_dictionary_free(wrong), lzd_dictionary_free(other_kind);
    free(archive.data);
    free_scene(scene);
}

/* Flushes make several chunks of one block, and one of them copies the bytes that differ. */
START_TEST(recovery_goes_on_in_a_block_after_a_chunk_that_a_wrong_file_has_spoilt) {
    enum { PIECE = 100000, PIECES = 4 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, PIECES * PIECE, &random);
    struct lzd_dictionary *right = dictionary_of(text, true);
    struct lzd_encoder_options options = {.level = 1};
    options.dictionary = right;
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    struct disk disk = {.bytes = zeroed_bytes(PIECE), .room = text.size};
    struct lzd_buffers buffers = {text.data, 0, disk.bytes.data, disk.bytes.size};
    for (int piece = 1; piece <= PIECES; piece++) {
        buffers.in_size = PIECE;
        ck_assert_int_eq(lzd_encode(encoder, &buffers, piece < PIECES ? LZD_FLUSH : LZD_FINISH),
                         LZD_DONE);
    }
    disk.bytes.size -= buffers.out_size;
    text.data[(size_t)_i * PIECE + 5] ^= 1;
    struct lzd_dictionary *wrong = dictionary_of(text, true);
    struct lzd_recovery_io io = recovery_io(&disk);
    struct lzd_recovery_totals totals;
    ck_assert_int_eq(lzd_recover(&(struct lzd_decoder_options){.dictionary = wrong}, &io, &totals),
                     LZD_OK);
    memset(text.data + (size_t)_i * PIECE, 0, PIECE);
    expect_equal(disk.written, text);
    ck_assert(disk.losses[0].kind == LZD_LOSS_DOUBTFUL && totals.filled == PIECE);
    lzd_encoder_free(encoder);
    lzd_dictionary_free(right), lzd_dictionary_free(wrong);
    free(text.data), free(disk.bytes.data), free(disk.written.data);
}

START_TEST(a_window_counts_against_the_memory_limit_only_where_it_is_of_use) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, SMALL_BLOCK + 1, &random);
    struct lzd_encoder_options options = small_blocks;
    uint64_t memory = lzd_encoder_memory(&options);
    struct lzd_decoder_options limited = {.memory_limit = options.long_window = 32 << 20};
    ck_assert_uint_gt(lzd_encoder_memory(&options), memory + options.long_window);
    struct bytes archive = archive_of(&options, text);
    struct outcome outcome = run_decoder(new_decoder(&limited), archive, text.size, 0, NULL);
    ck_assert_int_eq(outcome.status, LZD_ERR_MEMORY_LIMIT);
    ck_assert_uint_gt(outcome.fault.memory_needed, options.long_window);
    text.size = SMALL_BLOCK - 1;
    struct bytes one_block = archive_of(&options, text), plain = archive_of(&small_blocks, text);
    expect_equal(one_block, plain);
    free(text.data), free(archive.data), free(outcome.text.data);
    free(one_block.data), free(plain.data);
}

START_TEST(every_allocation_may_fail) {
    struct random random = random_for_case(0);
    struct scene scene = make_scene(WINDOW_AND_OLD_VERSION, &random);
    struct bytes out = zeroed_bytes(PERIOD);
    enum lzd_status status = LZD_ERR_MEMORY;
    for (size_t fail_at = 1; status != LZD_OK; fail_at++) {
        struct ledger ledger = {.fail_at = fail_at};
        struct lzd_dictionary_options options = {.allocator = ledger_allocator(&ledger)};
        struct lzd_dictionary *dictionary;
        size_t size = out.size;
        status = lzd_dictionary_new(&options, scene.old.data, PERIOD / 10, &dictionary);
        scene.writing.dictionary = dictionary;
        scene.writing.allocator = options.allocator;
        if (status == LZD_OK)
            status = lzd_compress(&scene.writing, scene.text.data + PERIOD, SMALL_BLOCK + 100,
                                  out.data, &size);
        lzd_dictionary_free(dictionary);
        ck_assert_int_eq(status, ledger.calls < fail_at ? LZD_OK : LZD_ERR_MEMORY);
        ck_assert_uint_eq(ledger.live_bytes, 0);
    }
    free(out.data);
    free_scene(scene);
}

START_TEST(misuse_is_refused) {
    struct lzd_dictionary *dictionary;
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_dictionary_new(NULL, NULL, 1, &dictionary), LZD_ERR_USAGE);
    ck_assert_int_eq(
        lzd_dictionary_new(NULL, "a", (size_t)LZD_MAX_DICTIONARY_SIZE + 1, &dictionary),
        LZD_ERR_TOO_LARGE);
    struct lzd_dictionary_options options = (struct lzd_dictionary_options){.restore_only = true};
    ck_assert_int_eq(lzd_dictionary_new(&options, "123456789", 9, &dictionary), LZD_OK);
    ck_assert_uint_eq(lzd_dictionary_hash(dictionary), 0x72DCB18B67A17DFF);
    ck_assert_uint_eq(lzd_dictionary_id(dictionary), 0x67A17DFF);
    const struct lzd_encoder_options refused[] = {
        {.dictionary = dictionary},
        {.long_window = LZD_MIN_LONG_WINDOW - 1},
        {.long_window = LZD_MAX_LONG_WINDOW + 1},
        {.long_window = LZD_MIN_LONG_WINDOW, .parse = LZD_PARSE_GREEDY}};
    for (size_t i = 0; i < LZD_COUNT(refused); i++)
        ck_assert_int_eq(lzd_encoder_new(&refused[i], &encoder), LZD_ERR_USAGE);
    lzd_dictionary_free(dictionary);
}

void add_tests_of_archives(TCase *tests) {
    tcase_add_loop_test(tests, repeats_shrink_and_threads_change_no_byte, 0, 4 * USES);
    if (wants_only_threads())
        return;
    tcase_add_loop_test(tests, any_kind_of_text_comes_back, 0, 4);
    tcase_add_test(tests, a_passage_from_the_window_is_not_paid_for_again_in_the_same_block);
    tcase_add_loop_test(tests, each_flush_is_decodable_and_still_finds_repeats, 0, USES);
    tcase_add_loop_test(tests, a_reset_encoder_has_forgotten_its_window, 0, USES);
    tcase_add_loop_test(tests, ranges_are_right_in_any_order_and_across_frames, 0, USES);
    tcase_add_loop_test(tests, recovery_gives_true_text_or_zeros, 0, USES);
    tcase_add_loop_test(tests, a_missing_or_wrong_file_is_refused_before_any_text, 0, 4);
    tcase_add_loop_test(
        tests, recovery_goes_on_in_a_block_after_a_chunk_that_a_wrong_file_has_spoilt, 0, 4);
    tcase_add_test(tests, a_window_counts_against_the_memory_limit_only_where_it_is_of_use);
    tcase_add_test(tests, every_allocation_may_fail);
    tcase_add_test(tests, misuse_is_refused);
}
