/* Sound archives: every size, level and buffer; flushes; cuts by content; lists of factors. */
#include "base/word.h"
#include "frame/frame.h"
#include "stream/archives.h"
#include "support/media.h"

#include <stdlib.h>

static size_t round_trip(const struct lzd_encoder_options *options, struct bytes text) {
    struct bytes archive = archive_of(options, text);
    expect_restored(archive, text);
    free(archive.data);
    return archive.size;
}

START_TEST(every_short_size) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text((enum text_kind)_i, 130, &random);
    for (size_t size = 0; size <= text.size; size++)
        ck_assert_uint_le(round_trip(NULL, (struct bytes){text.data, size}), size + 24);
    free(text.data);
}

START_TEST(every_size_around_the_ends_of_blocks_and_chunks) {
    enum { AROUND = 4 };
    struct random random = random_for_case(_i);
    struct bytes text = make_text(_i % 2 ? TEXT_NOISE : TEXT_WORDS, 5 * SMALL_BLOCK, &random);
    struct lzd_encoder_options options = {.level = 1,
                                          .block_size = 2 * SMALL_BLOCK,
                                          .parse = _i / 2 ? LZD_PARSE_GREEDY : LZD_PARSE_FREE};
    struct bytes archive = archive_of(&options, text);
    struct lzd_record first;
    find_record(archive, LZD_RECORD_CHUNK, 0, &first);
    const size_t ends[] = {SMALL_BLOCK, options.block_size, options.block_size + first.text_size,
                           first.text_size};
    for (size_t i = 0; i < LZD_COUNT(ends); i++)
        for (size_t size = ends[i] - AROUND; size <= ends[i] + AROUND; size++)
            round_trip(&options, (struct bytes){text.data, size});
    free(archive.data);
    free(text.data);
}

START_TEST(every_level_gives_the_same_bytes_through_any_buffers) {
    struct random random = random_for_case(_i);
    struct bytes text = make_mixture(700000, &random);
    struct lzd_encoder_options options = {
        .level = _i, .block_size = 300000, .rsyncable = _i % 3 == 0};
    uint32_t most = _i == LZD_DEFAULT_LEVEL ? 1 : 10U << _i;
    struct bytes archive = archive_of(&options, text),
                 again = archive_in_steps(&options, text, most, &random);
    expect_equal(again, archive);
    struct outcome outcome = run_decoder(new_decoder(NULL), archive, text.size, most, &random);
    ck_assert_int_eq(outcome.status, LZD_DONE);
    expect_equal(outcome.text, text);
    ck_assert_uint_eq(outcome.summary.archive_size, archive.size);
    free(outcome.text.data);
    free(again.data);
    free(archive.data);
    free(text.data);
}

START_TEST(filters_are_used_and_pay) {
    struct random random = random_for_case(_i);
    struct bytes text = make_media((enum lzd_filter_kind)_i, 5 * SMALL_BLOCK, &random),
                 archive = archive_of(NULL, text);
    ck_assert_uint_ge(expect_restored(archive, text).filtered_chunks, 4);
    ck_assert_uint_lt(archive.size, text.size * 6 / 10);
    free(archive.data);
    free(text.data);
}

START_TEST(noise_hardly_grows) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_NOISE, 1 << 20, &random);
    ck_assert_uint_lt(round_trip(&(struct lzd_encoder_options){.level = _i}, text),
                      text.size + text.size / 2000);
    free(text.data);
}

START_TEST(pairs_that_lose_are_taken_back) {
    /* Noise, but for zeros just where the estimate looks. */
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, 8 * SMALL_BLOCK, &random);
    for (size_t at = 0; at < text.size; at += SMALL_BLOCK)
        memset(text.data + at, 0, 256);
    struct bytes archive =
        archive_of(&(struct lzd_encoder_options){.parse = LZD_PARSE_GREEDY}, text);
    ck_assert_uint_eq(expect_restored(archive, text).chunks[LZD_CODING_SLOTS], 0);
    ck_assert_uint_lt(archive.size, text.size + text.size / 1000);
    free(archive.data);
    free(text.data);
}

START_TEST(a_block_stops_parsing_when_its_halves_are_too_many) {
    /* Words where the trial looks. The rest repeats enough to be parsed, but is mostly noise. */
    enum { SIZE = 4 << 20, STRIPE = SIZE / 16, WORDS = STRIPE / 8, PERIOD = 256, REPEAT = 64 };
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, SIZE, &random);
    struct bytes words = make_text(TEXT_WORDS, SIZE / 8, &random);
    for (size_t at = PERIOD; at < SIZE; at += PERIOD)
        memcpy(text.data + at, text.data + at - PERIOD / 2, REPEAT);
    for (size_t i = 0; i < SIZE / STRIPE; i++)
        memcpy(text.data + i * STRIPE + (STRIPE - WORDS) / 2, words.data + i * WORDS, WORDS);
    struct bytes chosen = archive_of(&(struct lzd_encoder_options){.block_size = SIZE}, text);
    struct lzd_summary summary = expect_restored(chosen, text);
    ck_assert_uint_gt(summary.chunks[LZD_CODING_SLOTS], 0);
    ck_assert_uint_le(summary.chunks[LZD_CODING_SLOTS], SIZE / 3 >> 14);

    /* Whoever asks for pairs gets them all the same. */
    struct bytes asked = archive_of(
        &(struct lzd_encoder_options){.block_size = SIZE, .parse = LZD_PARSE_GREEDY}, text);
    summary = expect_restored(asked, text);
    ck_assert_uint_gt(summary.chunks[LZD_CODING_SLOTS], SIZE / 3 >> 14);
    ck_assert_uint_eq(summary.chunks[LZD_CODING_STORED] + summary.chunks[LZD_CODING_HUFFMAN], 0);
    free(asked.data), free(chosen.data), free(words.data), free(text.data);
}

START_TEST(a_flush_makes_all_decodable_and_keeps_the_dictionary) {
    struct random random = random_for_case(_i);
    struct bytes line = make_text(TEXT_WORDS, 700, &random), back = zeroed_bytes(2 * SMALL_BLOCK);
    struct bytes burst = make_text(TEXT_WORDS, _i % 2 ? SMALL_BLOCK + 30000 : 1, &random),
                 out = zeroed_bytes(back.size);
    struct lzd_encoder_options options = {
        .level = 1, .block_size = 2 * SMALL_BLOCK, .live = _i / 2 % 2, .rsyncable = _i / 4};
    struct lzd_encoder *encoder;
    struct lzd_decoder *decoder = new_decoder(NULL);
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    size_t total = 0;
    for (int turn = 0; turn < 400; turn++) {
        struct bytes piece = turn ? line : burst;
        struct lzd_buffers in = {piece.data, piece.size, out.data, out.size};
        ck_assert_int_eq(lzd_encode(encoder, &in, LZD_FLUSH), LZD_DONE);
        struct lzd_buffers on = {out.data, out.size - in.out_size, back.data, back.size};
        total += turn ? on.in_size : 0;
        ck_assert_int_eq(lzd_decode(decoder, &on, LZD_RUN), LZD_OK);
        expect_equal((struct bytes){back.data, back.size - on.out_size}, piece);
    }
    ck_assert_uint_gt(lzd_decoder_summary(decoder)->blocks, 2);
    ck_assert_uint_lt(total, 400 * line.size / 10);
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
    free(out.data);
    free(burst.data);
    free(back.data);
    free(line.data);
}

START_TEST(cuts_by_content_keep_later_blocks_as_they_were) {
    struct random random = random_for_case(0);
    struct lzd_encoder_options options = {.block_size = SMALL_BLOCK, .rsyncable = true};
    struct bytes text = make_text(TEXT_WORDS, 20 * SMALL_BLOCK, &random);
    struct bytes edited = replace(text, 100, 0, (struct bytes){(uint8_t[]){'!'}, 1});
    struct bytes one = archive_of(&options, text), other = archive_of(&options, edited);
    size_t blocks = expect_restored(other, edited).blocks, kept = 0;
    for (size_t i = 0; i + 1 < blocks; i++) {
        struct lzd_record header;
        size_t at = find_record(other, LZD_RECORD_BLOCK, i, &header);
        kept += memmem(one.data, one.size, other.data + at + header.size, 5000) != NULL;
    }
    ck_assert_uint_ge(kept, blocks - 3);
    free(one.data);
    free(other.data);
    free(edited.data);
    free(text.data);
}

struct listing {
    uint64_t count, covered, digest;
};

static void list_factor(void *context, const struct lzd_factor *factor) {
    struct listing *listing = context;
    if (factor->offset != listing->covered)
        ck_abort_msg("factor %d is out of place", (int)listing->count);
    listing->count++;
    listing->covered += factor->length;
    listing->digest = (listing->digest * 31 + factor->left) * 1000003 + factor->right;
}

START_TEST(an_archive_lists_the_factors_that_its_text_has) {
    struct random random = random_for_case(_i);
    struct bytes text = _i > LZD_MAX_LEVEL ? make_text(TEXT_NOISE, 6000, &random)
                                           : make_text(TEXT_WORDS, 3 * SMALL_BLOCK - 999, &random);
    struct listing made = {0}, held = {0};
    struct lzd_encoder_options options = {.level = LZD_MIN(_i, LZD_MAX_LEVEL),
                                          .block_size = SMALL_BLOCK};
    struct bytes unheard = archive_of(&options, text);
    options.on_factor = list_factor;
    options.context = &made;
    struct bytes heard = archive_of(&options, text);
    expect_equal(heard, unheard);
    struct lzd_decoder_options reading = {.on_factor = list_factor, .context = &held};
    free(run_decoder(new_decoder(&reading), heard, text.size, 0, NULL).text.data);
    ck_assert_uint_eq(made.covered, text.size);
    ck_assert_uint_eq(held.count, made.count);
    ck_assert_uint_eq(held.digest, made.digest);
    free(heard.data);
    free(unheard.data);
    free(text.data);
}

START_TEST(the_index_thins_out_and_stays_small) {
    enum { BLOCKS = 5 * LZD_MAX_INDEXED_BLOCKS, STRIDE = 8 };
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_frame frame = {0};
    lzd_frame_begin(&frame, (struct lzd_descriptor){.block_log = LZD_MAX_BLOCK_LOG});
    for (int block = 0; block < BLOCKS; block++) {
        if (block > 0 && !lzd_frame_count_block(&frame, &allocator))
            ck_abort();
        lzd_frame_add_chunks(&frame, 100, LZD_MAX_BLOCK_SIZE);
    }
    ck_assert_uint_le(frame.index.capacity,
                      LZD_MAX_INDEXED_BLOCKS * sizeof(struct lzd_index_entry));
    struct bytes index = zeroed_bytes(lzd_frame_index_bound(&frame));
    struct lzd_record record;
    index.size = lzd_frame_add_index(&frame, index.data);
    find_record(index, LZD_RECORD_INDEX, 0, &record);
    struct lzd_index_entries entries = lzd_index_entries(index.data, &record);
    uint64_t count = 0;
    for (struct lzd_index_entry entry = {0}; lzd_index_next(&entries, &entry);)
        if (entry.place.text_offset != ++count * STRIDE * LZD_MAX_BLOCK_SIZE)
            ck_abort_msg("entry %d is wrong", (int)count);
    ck_assert_uint_eq(count, BLOCKS / STRIDE - 1);
    lzd_frame_release(&frame, &allocator);
    free(index.data);
}

START_TEST(misuse_is_refused) {
    static const struct lzd_encoder_options wrong[] = {{.level = -1},
                                                       {.level = LZD_MAX_LEVEL + 1},
                                                       {.block_size = LZD_MIN_BLOCK_SIZE - 1},
                                                       {.block_size = LZD_MAX_BLOCK_SIZE + 1},
                                                       {.threads = LZD_MAX_THREADS + 1},
                                                       {.long_window = 1}};
    struct lzd_encoder *encoder;
    for (size_t i = 0; i < LZD_COUNT(wrong); i++) {
        ck_assert_int_eq(lzd_encoder_new(&wrong[i], &encoder), LZD_ERR_USAGE);
        ck_assert_uint_eq(lzd_encoder_memory(&wrong[i]), 0);
    }
    uint8_t out[32];
    ck_assert_int_eq(lzd_encoder_new(NULL, &encoder), LZD_OK);
    ck_assert_int_eq(lzd_encode(encoder, &(struct lzd_buffers){.in_size = 1}, LZD_RUN),
                     LZD_ERR_USAGE);
    ck_assert_int_eq(
        lzd_encode(encoder, &(struct lzd_buffers){NULL, 0, out, sizeof out}, LZD_FINISH), LZD_DONE);
    ck_assert_int_eq(
        lzd_encode(encoder, &(struct lzd_buffers){out, 1, out, sizeof out}, LZD_FINISH),
        LZD_ERR_USAGE);
    lzd_encoder_free(encoder);
    ck_assert_int_eq(lzd_compress(NULL, "text", 4, out, &(size_t){10}), LZD_ERR_OUTPUT_LIMIT);
    ck_assert_uint_eq(lzd_compress_bound(SIZE_MAX), 0);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_short_size, 0, TEXT_KINDS);
    tcase_add_loop_test(tests, every_size_around_the_ends_of_blocks_and_chunks, 0, 4);
    tcase_add_loop_test(tests, every_level_gives_the_same_bytes_through_any_buffers, 1,
                        LZD_MAX_LEVEL + 1);
    tcase_add_loop_test(tests, filters_are_used_and_pay, 1, LZD_VERSION_1_FILTERS);
    tcase_add_loop_test(tests, noise_hardly_grows, 1, LZD_MAX_LEVEL + 1);
    tcase_add_test(tests, pairs_that_lose_are_taken_back);
    tcase_add_test(tests, a_block_stops_parsing_when_its_halves_are_too_many);
    tcase_add_loop_test(tests, a_flush_makes_all_decodable_and_keeps_the_dictionary, 0, 8);
    tcase_add_test(tests, cuts_by_content_keep_later_blocks_as_they_were);
    tcase_add_loop_test(tests, an_archive_lists_the_factors_that_its_text_has, 5,
                        LZD_MAX_LEVEL + 2);
    tcase_add_test(tests, the_index_thins_out_and_stays_small);
    tcase_add_test(tests, misuse_is_refused);
}

int main(void) { return run_tests("round trips", add_tests); }
