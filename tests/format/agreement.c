/* agreement.c - the small decoder reads what the encoder writes, and the worked examples */
#include "format/both.h"
#include "format/decoder/filters.h"
#include "stream/archives.h"
#include "support/media.h"

#include <lzd/dictionary.h>
#include <lzd/protect.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT = 700, LONG = 2 * LZD_MIN_BLOCK_SIZE + 5000, MEDIUM = 40000 };
enum { MAX_FLUSHES = 60, FLUSH_COST = 1000 };

/* Compress with so many flushes, decode with both, and return the first chunk's tag. */
static uint8_t round_trip(struct lzd_encoder_options options, struct bytes text, size_t flushes) {
    struct bytes archive =
        zeroed_bytes(lzd_compress_bound_for(&options, text.size) + flushes * FLUSH_COST);
    struct lzd_buffers buffers = {text.data, 0, archive.data, archive.size};
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    for (size_t left = flushes + 1; left > 0; left--) {
        buffers.in_size = (size_t)(text.data + text.size - buffers.in) / left;
        ck_assert_int_eq(lzd_encode(encoder, &buffers, left > 1 ? LZD_FLUSH : LZD_FINISH),
                         LZD_DONE);
    }
    lzd_encoder_free(encoder);
    archive.size -= buffers.out_size;
    expect_text(archive, text);
    bool is_short = archive.data[4] >= 0x80;
    uint8_t tag = archive.data[is_short ? 5 : FRAME_HEADER_SIZE];
    free(archive.data);
    free(text.data);
    return tag;
}

static unsigned coding_of(uint8_t tag) { return tag >> 4 & 7; }

/* One kind of text after another, so that codings change within a block. */
static struct bytes mixed_text(struct random *random) {
    struct bytes text = zeroed_bytes(LONG);
    for (size_t kind = 0; kind < TEXT_KINDS; kind++) {
        struct bytes part = make_text((enum text_kind)kind, LONG / TEXT_KINDS, random);
        memcpy(text.data + kind * part.size, part.data, part.size);
        free(part.data);
    }
    return text;
}

START_TEST(every_level) {
    struct random random = random_for_case(_i);
    struct lzd_encoder_options options = {.level = _i};
    round_trip(options, zeroed_bytes(0), 0);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++)
        round_trip(options, make_text(kind, 1 + random_below(&random, SHORT), &random), 0);
    options.live = _i % 3 == 0;
    round_trip(options, mixed_text(&random), 1 + random_below(&random, MAX_FLUSHES));
    options.block_size = LZD_MIN_BLOCK_SIZE;
    options.rsyncable = _i % 2;
    options.index = _i % 4 < 2;
    options.protection = _i % 4 == 1 ? 300 : 0;
    round_trip(options, mixed_text(&random), 0);
}
END_TEST

START_TEST(every_coding) {
    static const struct {
        int level;
        enum lzd_parse parse;
        enum text_kind kind;
    } causes[] = {[LZD_CODING_STORED] = {LZD_MIN_LEVEL, LZD_PARSE_AUTO, TEXT_NOISE},
                  [LZD_CODING_HUFFMAN] = {LZD_MIN_LEVEL, LZD_PARSE_AUTO, TEXT_LETTERS},
                  [LZD_CODING_SLOTS] = {LZD_MIN_LEVEL, LZD_PARSE_GREEDY, TEXT_WORDS},
                  [LZD_CODING_MODEL] = {LZD_MAX_LEVEL, LZD_PARSE_GREEDY, TEXT_WORDS},
                  [LZD_CODING_FREE] = {LZD_DEFAULT_LEVEL, LZD_PARSE_FREE, TEXT_WORDS},
                  [LZD_CODING_FREE_MODEL] = {LZD_MAX_LEVEL, LZD_PARSE_FREE, TEXT_WORDS}};
    struct random random = random_for_case(_i);
    struct lzd_encoder_options options = {.level = causes[_i].level, .parse = causes[_i].parse};
    uint8_t tag = round_trip(
        options, make_text(causes[_i].kind, _i == LZD_CODING_STORED ? SHORT : LONG, &random), 0);
    ck_assert_uint_eq(coding_of(tag), (unsigned)_i);
}
END_TEST

/* The plan may prefer another filter of the same sort. */
START_TEST(code_and_samples_are_filtered) {
    struct random random = random_for_case(_i);
    uint8_t tag = round_trip((struct lzd_encoder_options){0},
                             make_media((enum lzd_filter_kind)_i, MEDIUM, &random), 0);
    ck_assert_uint_ne(tag % 16, LZD_FILTER_NONE);
}
END_TEST

/* Any text is some filter's result, so noise reaches the cases that no encoder would make. */
START_TEST(filters_agree_on_any_text) {
    struct random random = random_for_case(_i);
    for (int round = 0; round < 40; round++) {
        struct bytes text =
            make_media((enum lzd_filter_kind)_i, 1 + random_below(&random, 3000), &random);
        for (size_t spoilt = text.size * (size_t)(round % 4) / 4; spoilt > 0; spoilt--)
            text.data[random_below(&random, (uint32_t)text.size)] = (uint8_t)random_word(&random);
        uint32_t before = random_below(&random, LZD_MAX_BLOCK_SIZE);
        uint32_t first = (uint32_t)random_word(&random) & (round % 2 ? UINT32_MAX : 0x000E07FF);
        struct filter theirs = {(unsigned)_i, 0, 0};
        if (_i == LZD_FILTER_RECORDS || _i == LZD_FILTER_COUNTERS)
            theirs.first = first;
        if (_i == LZD_FILTER_RECORDS)
            theirs.second = (uint32_t)random_word(&random);
        struct bytes ours = zeroed_bytes(text.size);
        lzd_filter_undo((struct lzd_filter){(enum lzd_filter_kind)_i, theirs.first, theirs.second},
                        text.data, text.size, before, ours.data);
        undo_filter(theirs, text.data, text.size, before);
        ck_assert(memcmp(ours.data, text.data, text.size) == 0);
        free(ours.data), free(text.data);
    }
}
END_TEST

enum inheritance { WINDOW, PLAIN_DICTIONARY, TRAINED_DICTIONARY, PATCH, INHERITANCES };

/* The text repeats the file, and itself from one block to the next. */
START_TEST(every_history) {
    enum inheritance kind = (enum inheritance)(_i % INHERITANCES);
    struct random random = random_for_case(_i);
    struct bytes source = make_text(TEXT_WORDS, MEDIUM, &random), file = zeroed_bytes(MEDIUM);
    memcpy(file.data, source.data, source.size);
    if (kind == TRAINED_DICTIONARY) {
        const size_t sizes[] = {MEDIUM / 4, MEDIUM / 4, MEDIUM / 4, MEDIUM / 4};
        ck_assert_int_eq(lzd_train(NULL, source.data, sizes, 4, file.data, &file.size), LZD_OK);
    }
    struct lzd_dictionary *dictionary;
    ck_assert_int_eq(
        lzd_dictionary_new(&(struct lzd_dictionary_options){.is_old_version = kind == PATCH},
                           file.data, file.size, &dictionary),
        LZD_OK);
    struct lzd_encoder_options options = {.level = _i < INHERITANCES ? 3 : 8,
                                          .block_size = SMALL_BLOCK};
    options.dictionary = kind == WINDOW ? NULL : dictionary;
    options.long_window = kind == WINDOW || kind == PLAIN_DICTIONARY ? LZD_MIN_LONG_WINDOW : 0;
    for (size_t size = SHORT; size <= LONG; size += LONG - SHORT) {
        struct bytes text = zeroed_bytes(size);
        for (size_t i = 0; i < size; i++)
            text.data[i] = i % 3001 == 77 ? '#' : source.data[(i + i / 9000) % MEDIUM];
        struct bytes archive = archive_of(&options, text);
        expect_text_with(archive, file, text);
        if (kind != WINDOW)
            expect_refusal(archive, NEEDS_FILE, "the frame's file is missing or wrong");
        free(archive.data), free(text.data);
    }
    lzd_dictionary_free(dictionary);
    free(source.data), free(file.data);
}
END_TEST

/* The pairs of digits that start each line, up to the end of the block or a gap in the line. */
static struct bytes read_hex_block(const char *line) {
    struct bytes bytes = zeroed_bytes(strlen(line));
    for (bytes.size = 0; *line != '`'; line = strchr(line, '\n') + 1)
        for (const char *at = line; strspn(at, "0123456789ABCDEF") == 2; at += 2 + (at[2] == ' '))
            bytes.data[bytes.size++] = (uint8_t)strtoul(at, NULL, 16);
    return bytes;
}

/* A block marked hex is an archive. Its text is the block marked text before it, or else empty. */
START_TEST(worked_examples) {
    static const char *const specifications[] = {"../format/FORMAT.md", "../format/MODEL.md"};
    struct bytes specification = read_testdata(specifications[_i]), text = {0};
    int examples = 0;
    for (char *at = (char *)specification.data; (at = strstr(at, "\n```")); at++) {
        char *body = strchr(at + 1, '\n') + 1;
        if (strncmp(at, "\n```text\n", (size_t)(body - at)) == 0)
            text = (struct bytes){(uint8_t *)body, (size_t)(strstr(body, "\n```") - body)};
        if (strncmp(at, "\n```hex\n", (size_t)(body - at)) == 0) {
            struct bytes archive = read_hex_block(body);
            expect_text(archive, text);
            free(archive.data);
            text.size = 0;
            examples++;
        }
    }
    ck_assert_int_gt(examples, 0);
    free(specification.data);
}
END_TEST

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_level, LZD_MIN_LEVEL, LZD_MAX_LEVEL + 1);
    tcase_add_loop_test(tests, every_coding, LZD_CODING_STORED, LZD_CODING_FREE_MODEL + 1);
    tcase_add_loop_test(tests, code_and_samples_are_filtered, LZD_FILTER_X86, LZD_FILTER_RISCV + 1);
    tcase_add_loop_test(tests, filters_agree_on_any_text, LZD_FILTER_X86, LZD_FILTERS);
    tcase_add_loop_test(tests, every_history, 0, 2 * INHERITANCES);
    tcase_add_loop_test(tests, worked_examples, 0, 2);
}

int main(void) { return run_tests("agreement", add_tests); }
