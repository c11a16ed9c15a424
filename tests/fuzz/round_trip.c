/*
 * round_trip.c - a text, options and flushes chosen by the input, with buffers of random sizes
 *
 * The text must come back, each flush must make all of it decodable so far, and the archive must
 * not depend on buffer sizes, threads or the engine.
 */
#include "fuzz/streams.h"

#include <string.h>

enum { MAX_FLUSHES = 32, MAX_LITERALS = 64, MAX_NOISE = 1 << 12, MAX_THREADS = 3 };
enum { SHORT_TEXT = 1 << 14, LONG_TEXT = 3 * LZD_MIN_BLOCK_SIZE, LONG_TEXT_ODDS = 8 };
enum piece { LITERALS, COPY, NOISE, FLUSH, PIECES };

struct script {
    struct lzd_encoder_options options;
    size_t flushes[MAX_FLUSHES], flush_count; /* offsets in the text */
    const struct sink *text;
};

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
    REQUIRE(script.flush_count > 0 || first.size <= lzd_compress_bound(text.size));

    uint64_t seed = seed_from(data, size);
    script.options.threads = 1 + (unsigned)draw_below(&seed, MAX_THREADS);
    if (script.options.level <= LZD_DEFAULT_LEVEL && draw_below(&seed, 2))
        script.options.engine = LZD_ENGINE_GENERAL;
    play(&script, &second, &seed);
    REQUIRE(sink_holds(&second, first.bytes, first.size));
    return 0;
}
