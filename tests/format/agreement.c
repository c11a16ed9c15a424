/* agreement.c - the small decoder reads what the encoder writes, and the worked examples */
#include "format/both.h"

#include <lzd/lzd.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT = 700, LONG = 2 * LZD_MIN_BLOCK_SIZE + 5000, FIRST_TAG = 6, FILTERS = 10 };
enum { FILTER_X86 = 1, FILTER_ARM64 = 2, MAX_TRIES = 20, MAX_FLUSHES = 60, FLUSH_COST = 1000 };

/* Compress with so many flushes, decode with both, and return the first chunk's tag. */
static uint8_t round_trip(struct lzd_encoder_options options, struct bytes text, size_t flushes) {
    struct bytes archive = zeroed_bytes(lzd_compress_bound(text.size) + flushes * FLUSH_COST);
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
    uint8_t tag = archive.data[FIRST_TAG];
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
    round_trip(options, mixed_text(&random), 0);
}
END_TEST

START_TEST(every_coding) {
    static const struct {
        int level;
        enum text_kind kind;
    } causes[] = {[LZD_CODING_STORED] = {LZD_MIN_LEVEL, TEXT_NOISE},
                  [LZD_CODING_HUFFMAN] = {LZD_MIN_LEVEL, TEXT_LETTERS},
                  [LZD_CODING_SLOTS] = {LZD_MIN_LEVEL, TEXT_WORDS},
                  [LZD_CODING_MODEL] = {LZD_MAX_LEVEL, TEXT_WORDS}};
    struct random random = random_for_case(_i);
    struct lzd_encoder_options options = {.level = causes[_i].level};
    uint8_t tag = round_trip(options, make_text(causes[_i].kind, 4 * LONG, &random), 0);
    ck_assert_uint_eq(coding_of(tag), (unsigned)_i);
}
END_TEST

static void store_word(uint8_t *at, uint32_t word) {
    for (int i = 0; i < 4; i++)
        at[i] = (uint8_t)(word >> 8 * i);
}

/* Words, with calls and loads of a few addresses among them. */
static struct bytes machine_code(unsigned filter, struct random *random) {
    struct bytes text = make_text(TEXT_WORDS, LONG, random);
    for (uint32_t at = 0; at + 8 < LONG; at += 8 + 4 * random_below(random, 8)) {
        uint32_t target = random_below(random, 16) * (LONG / 16) & ~3U;
        if (filter == FILTER_ARM64) {
            store_word(text.data + at, 0x94000000 | ((target - at) / 4 & 0x03FFFFFF));
        } else {
            memcpy(text.data + at, random_below(random, 4) ? "\x90\xE8" : "\x8D\x05", 2);
            store_word(text.data + at + 2, target - (at + 6));
        }
    }
    return text;
}

/* A random walk in each channel. */
static struct bytes samples(unsigned filter, struct random *random) {
    static const struct {
        size_t width, channels;
        bool high_first;
    } shapes[] = {{1, 1, false}, {1, 2, false}, {1, 3, false}, {1, 4, false},
                  {2, 1, false}, {2, 2, false}, {2, 1, true}};
    size_t shape = filter - FILTER_ARM64 - 1, width = shapes[shape].width;
    uint32_t levels[] = {1000, 20100, 40150, 60200}, step = width == 1 ? 8 : 100;
    struct bytes text = zeroed_bytes(LONG + 1);
    for (size_t i = 0; i < LONG / width; i++) {
        uint32_t *level = &levels[i % shapes[shape].channels];
        *level += random_below(random, 2 * step + 1) - step;
        for (size_t byte = 0; byte < width; byte++)
            text.data[i * width + (byte ^ shapes[shape].high_first)] =
                (uint8_t)(*level >> 8 * byte);
    }
    return text;
}

static unsigned filter_chosen(int level, unsigned filter, struct random *random) {
    struct bytes text = (filter <= FILTER_ARM64 ? machine_code : samples)(filter, random);
    return round_trip((struct lzd_encoder_options){.level = level}, text, 0) & 0x0FU;
}

/* The encoder chooses by an estimate, so it may take a few texts to see a filter used. */
START_TEST(every_filter) {
    struct random random = random_for_case(_i);
    unsigned filter = (unsigned)_i;
    for (int tries = 1; filter_chosen(LZD_DEFAULT_LEVEL, filter, &random) != filter; tries++)
        ck_assert_int_lt(tries, MAX_TRIES);
    filter_chosen(LZD_MAX_LEVEL, filter, &random);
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
    tcase_add_loop_test(tests, every_coding, LZD_CODING_STORED, LZD_CODING_MODEL + 1);
    tcase_add_loop_test(tests, every_filter, FILTER_X86, FILTERS);
    tcase_add_loop_test(tests, worked_examples, 0, 2);
}

int main(void) { return run_tests("agreement", add_tests); }
