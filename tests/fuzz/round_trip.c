/*
 * round_trip.c - a text, options and flushes chosen by the input, with buffers of random sizes
 *
 * The text must come back, each flush must make all of it decodable so far, and the archive must
 * not depend on buffer sizes, threads or the engine.
 */
#include "fuzz/streams.h"

#include <lzd/protect.h>
#include <stdio.h>
#include <string.h>

enum { MAX_FLUSHES = 32, MAX_LITERALS = 64, MAX_NOISE = 1 << 12, MAX_THREADS = 3 };
enum { SHORT_TEXT = 1 << 14, LONG_TEXT = 3 * LZD_MIN_BLOCK_SIZE, LONG_TEXT_ODDS = 8 };
enum { MAX_STRIDE = 24, MAX_STEP = 16, MAX_LINES = 1 << 10, RARE_OPTION_ODDS = 4 };
enum piece { LITERALS, COPY, NOISE, SAMPLES, LINES, FLUSH, PIECES };

struct script {
    struct lzd_encoder_options options;
    size_t flushes[MAX_FLUSHES], flush_count; /* offsets in the text */
    const struct sink *text;
};

/* Each byte is near the one a stride before, which calls for a filter for numbers. */
static void add_samples(struct tape *tape, struct sink *text, size_t limit) {
    size_t stride = 1 + take_below(tape, MAX_STRIDE), step = 1 + take_below(tape, MAX_STEP);
    size_t end = smaller(text->size + take_below(tape, SHORT_TEXT), limit);
    for (uint64_t seed = text->size; text->size < end; text->size++) {
        size_t before = text->size >= stride ? text->bytes[text->size - stride] : 0;
        text->bytes[text->size] = (uint8_t)(before + draw_below(&seed, step + 1));
    }
}

/* Numbered lines call for the filters for lines. */
static void add_lines(struct tape *tape, struct sink *text, size_t limit) {
    size_t number = take_below(tape, UINT32_MAX), step = take_below(tape, UINT8_MAX);
    for (size_t n = take_below(tape, MAX_LINES); n > 0 && text->size < limit; n--, number += step) {
        char line[sizeof "n=18446744073709551615\n"];
        size_t size =
            smaller((size_t)snprintf(line, sizeof line, "n=%zu\n", number), limit - text->size);
        memcpy(text->bytes + text->size, line, size);
        text->size += size;
    }
}

static void add_piece(struct tape *tape, struct script *script, struct sink *text, size_t limit) {
    enum piece piece = (enum piece)take_below(tape, PIECES);
    if (piece == LITERALS) {
        for (size_t n = take_below(tape, MAX_LITERALS); n > 0 && text->size < limit; n--)
            text->bytes[text->size++] = (uint8_t)take_below(tape, UINT8_MAX + 1);
    } else if (piece == COPY && text->size > 0) {
        size_t from = text->size - 1 - take_below(tape, text->size);
        size_t n = take_below(tape, UINT16_MAX + 1);
        for (n >>= take_below(tape, 16); n > 0 && text->size < limit; n--)
            text->bytes[text->size++] = text->bytes[from++];
    } else if (piece == NOISE) {
        uint64_t seed = text->size;
        size_t letters = 1 + take_below(tape, UINT8_MAX + 1);
        for (size_t n = take_below(tape, MAX_NOISE); n > 0 && text->size < limit; n--)
            text->bytes[text->size++] = (uint8_t)draw_below(&seed, letters);
    } else if (piece == SAMPLES) {
        add_samples(tape, text, limit);
    } else if (piece == LINES) {
        add_lines(tape, text, limit);
    } else if (piece == FLUSH && script->flush_count < MAX_FLUSHES) {
        script->flushes[script->flush_count++] = text->size;
    }
}

static struct script take_script(struct tape *tape, struct sink *text) {
    struct script script = {.text = text};
    script.options.level = LZD_MIN_LEVEL + (int)take_below(tape, LZD_MAX_LEVEL);
    script.options.block_size = (uint32_t)take_below(tape, 2) * LZD_MIN_BLOCK_SIZE;
    script.options.rsyncable = take_below(tape, 2);
    script.options.live = take_below(tape, 2);
    script.options.parse = (enum lzd_parse)take_below(tape, LZD_PARSE_FREE + 1);
    if (take_below(tape, RARE_OPTION_ODDS) == 1)
        script.options.protection = 1 + (uint32_t)take_below(tape, LZD_MAX_PROTECTION);
    size_t limit = take_below(tape, LONG_TEXT_ODDS) == 1 ? LONG_TEXT : SHORT_TEXT;
    for (text->size = 0; tape->size > 0 && text->size < limit;)
        add_piece(tape, &script, text, limit);
    return script;
}

/* Encode, and decode what each flush and the end have added. */
static void play(const struct script *script, struct sink *archive, uint64_t *seed) {
    static struct sink restored;
    const struct sink *text = script->text;
    const struct lzd_decoder_options decoder_options = {.threads = script->options.threads};
    struct lzd_encoder *encoder;
    struct lzd_decoder *decoder;
    REQUIRE(lzd_encoder_new(&script->options, &encoder) == LZD_OK);
    REQUIRE(lzd_decoder_new(&decoder_options, &decoder) == LZD_OK);
    archive->size = restored.size = 0;
    for (size_t i = 0; i <= script->flush_count; i++) {
        enum lzd_action action = i < script->flush_count ? LZD_FLUSH : LZD_FINISH;
        size_t end = action == LZD_FLUSH ? script->flushes[i] : text->size, sent = archive->size;
        size_t start = restored.size,
               pause = start + (seed ? draw_below(seed, end - start + 1) : 0);
        if (seed)
            REQUIRE(pump_encoder(encoder, text->bytes + start, pause - start, LZD_DRAIN, archive,
                                 seed) == LZD_DONE);
        REQUIRE(pump_encoder(encoder, text->bytes + pause, end - pause, action, archive, seed) ==
                LZD_DONE);
        REQUIRE(pump_decoder(decoder, archive->bytes + sent, archive->size - sent, action,
                             &restored, seed) == LZD_DONE);
        REQUIRE(sink_holds(&restored, text->bytes, end));
    }
    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text, first, second;
    struct tape tape = {data, size};
    struct script script = take_script(&tape, &text);
    play(&script, &first, NULL);
    REQUIRE(script.flush_count > 0 || script.options.protection > 0 ||
            first.size <= lzd_compress_bound(text.size));

    uint64_t seed = seed_from(data, size);
    script.options.threads = 1 + (unsigned)draw_below(&seed, MAX_THREADS);
    if (script.options.level <= LZD_DEFAULT_LEVEL || script.options.parse != LZD_PARSE_AUTO)
        script.options.engine = (enum lzd_engine)draw_below(&seed, LZD_ENGINE_HASHED + 1);
    play(&script, &second, &seed);
    REQUIRE(sink_holds(&second, first.bytes, first.size));
    return 0;
}
