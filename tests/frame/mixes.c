/*
 * Random mixes of damage, under one rule for every reader: no byte is handed out as sound that is
 * not the original's at that offset. And a block whose bytes are whole is served, wherever they
 * are.
 */
#include "base/word.h"
#include "frame/readers.h"

#include <stdlib.h>

enum { ROUNDS = 60, MOST_RECORDS = 256, MOST_BLOCKS = 16, PROBE = 3000 };

enum shape { WORDS, NOISE, FLUSHED, TWO_FRAMES, VERSION_1, VERSION_2, SHAPES };

struct subject {
    struct bytes text, archive;
    size_t records[MOST_RECORDS], record_count; /* where each starts */
    struct block {
        size_t from, to, text_offset;
    } blocks[MOST_BLOCKS];
    size_t block_count;
    size_t longest; /* stretch that a harm takes; a frame that is gone leaves no trace */
};

static struct bytes flushed_archive_of(struct bytes text) {
    enum { PIECE = 23456 };
    struct bytes archive = zeroed_bytes(2 * text.size);
    struct lzd_buffers buffers = {text.data, 0, archive.data, archive.size};
    struct lzd_encoder *encoder;
    struct lzd_encoder_options options = {.level = 1, .block_size = SMALL_BLOCK};
    ck_assert_int_eq(lzd_encoder_new(&options, &encoder), LZD_OK);
    for (size_t at = 0; at < text.size; at += PIECE) {
        buffers.in_size = LZD_MIN(PIECE, text.size - at);
        /* A flush in the first block would bring in the model, which is slow. */
        ck_assert_int_le(lzd_encode(encoder, &buffers, at > SMALL_BLOCK ? LZD_FLUSH : LZD_RUN),
                         LZD_DONE);
    }
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    lzd_encoder_free(encoder);
    archive.size -= buffers.out_size;
    return archive;
}

static void take_apart(struct subject *subject) {
    struct lzd_record record;
    const char *detail;
    size_t text_offset = 0;
    for (size_t at = 0; at < subject->archive.size; at += record.size) {
        lzd_record_read(subject->archive.data + at, subject->archive.size - at, &record, &detail);
        subject->records[subject->record_count++] = at;
        if (lzd_record_is_header(&record))
            subject->blocks[subject->block_count++] = (struct block){at, at, text_offset};
        if (record.kind == LZD_RECORD_CHUNK || record.kind == LZD_RECORD_SEAL)
            subject->blocks[subject->block_count - 1].to = at + record.size;
        text_offset += record.text_size;
    }
}

static struct subject make_subject(enum shape shape, struct random *random) {
    struct lzd_encoder_options options = {.level = 1, .block_size = SMALL_BLOCK};
    struct bytes text = make_text(shape == NOISE || shape == FLUSHED ? TEXT_NOISE : TEXT_WORDS,
                                  6 * SMALL_BLOCK - 500, random);
    struct subject subject = {.text = text};
    if (shape == TWO_FRAMES) {
        struct bytes first = archive_of(&options, (struct bytes){text.data, text.size / 2});
        struct bytes second =
            archive_of(&options, (struct bytes){text.data + text.size / 2, text.size / 2});
        subject.archive = join(first, second);
        free(first.data);
        free(second.data);
    } else if (shape >= VERSION_1) {
        options.parse = LZD_PARSE_GREEDY;
        subject.archive = archive_in_version(shape == VERSION_1 ? 1 : 2, &options, text);
    } else {
        subject.archive = shape == FLUSHED ? flushed_archive_of(text) : archive_of(&options, text);
    }
    subject.longest = subject.archive.size / (shape == TWO_FRAMES ? 8 : 2);
    take_apart(&subject);
    if (shape == VERSION_1) /* It does not tie chunks to headers, so it is spared the hardest. */
        subject.record_count = 1;
    return subject;
}

/* ---- Harms ---- */

/* Damage that starts and ends just between records is the hardest to see. */
static size_t draw_place(const struct subject *subject, size_t from, size_t to,
                         struct random *random) {
    size_t record = subject->records[random_below(random, (uint32_t)subject->record_count)];
    size_t choices[] = {record, record, record + random_below(random, LZD_MAX_HEAD), from + 1};
    size_t place = choices[random_below(random, LZD_COUNT(choices))];
    if (place >= from && place <= to && random_below(random, 4) > 0)
        return place;
    return from + random_below(random, (uint32_t)(to - from + 1));
}

enum harm { FLIP, CUT, INSERT, REPEAT, SWAP, HARMS };

/* Frees `bytes`. */
static struct bytes harm(const struct subject *subject, struct bytes bytes, struct random *random) {
    size_t ends[4] = {draw_place(subject, 0, bytes.size - 1, random)};
    for (size_t i = 1; i < LZD_COUNT(ends); i++)
        ends[i] = draw_place(subject, ends[i - 1],
                             LZD_MIN(bytes.size, ends[i - 1] + subject->longest), random);
    struct bytes noise = make_text(TEXT_NOISE, 1U << random_below(random, 12), random), result;
    switch ((enum harm)random_below(random, HARMS)) {
    case CUT:
        result =
            replace(bytes, ends[0], LZD_MIN(ends[1] - ends[0], bytes.size / 2), (struct bytes){0});
        break;
    case INSERT:
        result = replace(bytes, ends[0], 0, noise);
        break;
    case REPEAT:
        result = repeat(bytes, ends[0], ends[1]);
        break;
    case SWAP:
        result = swap(bytes, ends);
        break;
    default:
        result = join(bytes, (struct bytes){0});
        result.data[ends[0]] ^= (uint8_t)(1 << random_below(random, 8));
    }
    free(noise.data);
    free(bytes.data);
    return result;
}

/* ---- The rule ---- */

static void expect_original(struct bytes got, struct bytes text, size_t offset, const char *reader,
                            int round) {
    if (got.size > 0 &&
        (offset + got.size > text.size || memcmp(got.data, text.data + offset, got.size) != 0))
        ck_abort_msg("round %d: %s gave wrong bytes from %zu", round, reader, offset);
}

static bool is_whole(const struct subject *subject, struct block block, struct bytes damaged) {
    return memmem(damaged.data, damaged.size, subject->archive.data + block.from,
                  block.to - block.from) != NULL;
}

static void check_decoders(const struct subject *subject, struct bytes damaged, int round,
                           struct random *random) {
    struct lzd_decoder_options options = {.threads = 1 + (unsigned)round % 2};
    struct outcome all = run_decoder(new_decoder(&options), damaged, 2 * subject->text.size,
                                     2 * SMALL_BLOCK, random);
    expect_original(all.text, subject->text, 0, "the decoder", round);
    if (all.status == LZD_DONE && all.text.size < subject->text.size)
        ck_abort_msg("round %d: text went missing unnoticed", round);
    size_t start = random_below(random, (uint32_t)subject->text.size);
    struct outcome part = go_on(damaged, start, SMALL_BLOCK, options.threads, random);
    if (part.summary.unfinished_frames == 0) /* After one, offsets are not the original's. */
        expect_original(part.text, subject->text, start, "a decoder's range", round);
    free(all.text.data);
    free(part.text.data);
}

static void check_reader(const struct subject *subject, struct bytes damaged, int round) {
    struct disk disk = {.bytes = damaged};
    struct lzd_reader *reader = open_reader(&disk, 0);
    uint64_t known = 0;
    bool has_size = lzd_reader_size(reader, &known) == LZD_OK;
    if (has_size && known != subject->text.size)
        ck_abort_msg("round %d: the reader gave a wrong size", round);
    for (size_t i = subject->block_count; i-- > 0;) {
        struct block block = subject->blocks[i];
        uint8_t bytes[PROBE];
        struct bytes got = {bytes, 0};
        enum lzd_status status =
            lzd_reader_read(reader, block.text_offset + PROBE, bytes, PROBE, &got.size);
        expect_original(got, subject->text, block.text_offset + PROBE, "the reader", round);
        if (has_size && status != LZD_OK && is_whole(subject, block, damaged))
            ck_abort_msg("round %d: block %zu is whole, and was not served", round, i);
    }
    lzd_reader_free(reader);
}

static void check_recovery(const struct subject *subject, struct bytes damaged, int round) {
    bool can_seek = round % 4 > 0;
    struct rescue run =
        rescue(damaged, 8 * subject->text.size, can_seek, (struct lzd_recovery_options){0});
    struct bytes expected = join(subject->text, (struct bytes){0}), sure = run.text;
    bool is_measured = true;
    for (const struct lzd_loss *loss = run.losses; loss < run.losses + run.loss_count; loss++) {
        size_t from = (size_t)LZD_MIN(loss->text_offset, expected.size);
        memset(expected.data + from, 0, (size_t)LZD_MIN(loss->text_size, expected.size - from));
        if (loss->kind == LZD_LOSS_UNKNOWN) {
            sure.size = (size_t)LZD_MIN(sure.size, loss->text_offset);
            is_measured = false;
        }
    }
    expect_original(sure, expected, 0, "recovery", round);
    if (is_measured && run.text.size != expected.size)
        ck_abort_msg("round %d: recovery left a loss unreported", round);
    for (size_t i = 0; is_measured && can_seek && i < subject->block_count; i++) {
        size_t at = subject->blocks[i].text_offset;
        if (memcmp(run.text.data + at, subject->text.data + at, PROBE) != 0 &&
            is_whole(subject, subject->blocks[i], damaged))
            ck_abort_msg("round %d: block %zu is whole, and was not saved", round, i);
    }
    free(run.text.data);
    free(expected.data);
}

START_TEST(no_reader_hands_out_a_wrong_byte) {
    struct random random = random_for_case(_i);
    struct subject subject = make_subject((enum shape)_i, &random);
    for (int round = 0; round < ROUNDS; round++) {
        struct bytes damaged = join(subject.archive, (struct bytes){0});
        for (int count = 0; count <= round % 3; count++)
            damaged = harm(&subject, damaged, &random);
        check_decoders(&subject, damaged, round, &random);
        check_reader(&subject, damaged, round);
        check_recovery(&subject, damaged, round);
        free(damaged.data);
    }
    free(subject.text.data);
    free(subject.archive.data);
}

void add_mixes(TCase *tests) {
    tcase_add_loop_test(tests, no_reader_hands_out_a_wrong_byte, 0, SHAPES);
}
