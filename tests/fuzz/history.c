/*
 * history.c - a dictionary, an old version or a window, and a text made of pieces of both
 *
 * The text must come back, with the same archive for any buffers and threads. Then the input
 * changes bytes of the archive, which steers copies anywhere in the history and beyond it.
 */
#include "fuzz/streams.h"

#include <lzd/dictionary.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE = 1 << 14, SHORT_TEXT = 1 << 13, LONG_TEXT = 4 * LZD_MIN_BLOCK_SIZE };
enum {
    MAX_PIECES = 64,
    MAX_LITERALS = 32,
    MAX_NOISE = 1 << 12,
    LONG_TEXT_ODDS = 4,
    MAX_CHANGES = 4
};
enum file { NO_FILE, PLAIN, TRAINED, OLD_VERSION, FILES };
enum piece { END, LITERALS, NOISE, COPY, PIECES };

/* Append pieces, which may copy from anything that is in `all` already. */
static void take_text(struct tape *tape, struct sink *all, size_t most) {
    size_t limit = all->size + most;
    for (int count = 0; count < MAX_PIECES; count++) {
        enum piece piece = (enum piece)take_below(tape, PIECES);
        if (piece == END)
            return;
        const size_t longest[] = {[LITERALS] = MAX_LITERALS, [NOISE] = MAX_NOISE, [COPY] = most};
        size_t size = smaller(take_below(tape, longest[piece]), limit - all->size);
        size_t from = piece == COPY && all->size > 0 ? take_below(tape, all->size) : SIZE_MAX;
        for (uint64_t seed = all->size; size > 0; size--, all->size++)
            all->bytes[all->size] = from < SIZE_MAX     ? all->bytes[from++]
                                    : piece == LITERALS ? (uint8_t)take_below(tape, UINT8_MAX + 1)
                                                        : (uint8_t)draw_below(&seed, UINT8_MAX + 1);
    }
}

/* The dictionary keeps a copy of the exact size, so that a sanitizer sees any read past it. */
static struct lzd_dictionary *prepare(enum file file, const uint8_t *bytes, size_t size) {
    uint8_t trained[2 * LZD_MIN_TRAINED_SIZE];
    struct lzd_dictionary *dictionary = NULL;
    if (file == TRAINED && size > 0) {
        size_t sizes[] = {size / 3, size - size / 3};
        size = sizeof trained;
        REQUIRE(lzd_train(NULL, bytes, sizes, 2, trained, &size) == LZD_OK);
        bytes = trained;
    }
    struct lzd_dictionary_options options = {.is_old_version = file == OLD_VERSION};
    REQUIRE(file == NO_FILE || lzd_dictionary_new(&options, bytes, size, &dictionary) == LZD_OK);
    return dictionary;
}

static void compress(const struct lzd_encoder_options *options, const uint8_t *text, size_t flush,
                     size_t size, struct sink *archive, uint64_t *seed) {
    struct lzd_encoder *encoder;
    archive->size = 0;
    REQUIRE(lzd_encoder_new(options, &encoder) == LZD_OK);
    REQUIRE(pump_encoder(encoder, text, flush, LZD_FLUSH, archive, seed) == LZD_DONE);
    REQUIRE(pump_encoder(encoder, text + flush, size - flush, LZD_FINISH, archive, seed) ==
            LZD_DONE);
    lzd_encoder_free(encoder);
}

static enum lzd_status restore(const struct lzd_dictionary *dictionary, const struct sink *archive,
                               struct sink *text, uint64_t *seed) {
    struct lzd_decoder_options options = limited_options();
    struct lzd_decoder *decoder;
    options.dictionary = dictionary;
    options.threads = 1 + (unsigned)draw_below(seed, 2);
    text->size = 0;
    REQUIRE(lzd_decoder_new(&options, &decoder) == LZD_OK);
    enum lzd_status status =
        pump_decoder(decoder, archive->bytes, archive->size, LZD_FINISH, text, seed);
    lzd_decoder_free(decoder);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink all, archive, second, restored;
    struct tape tape = {data, size};
    uint64_t seed = seed_from(data, size);
    struct lzd_encoder_options options = {.block_size = LZD_MIN_BLOCK_SIZE};
    options.level = LZD_MIN_LEVEL + (int)take_below(&tape, LZD_MAX_LEVEL);
    options.long_window = take_below(&tape, 3) * LZD_MIN_LONG_WINDOW;
    options.rsyncable = take_below(&tape, 2);
    enum file file = (enum file)take_below(&tape, FILES);
    all.size = 0;
    take_text(&tape, &all, MAX_FILE);
    size_t start = all.size;
    struct lzd_dictionary *dictionary = prepare(file, all.bytes, start);
    options.dictionary = dictionary;
    take_text(&tape, &all, take_below(&tape, LONG_TEXT_ODDS) == 1 ? LONG_TEXT : SHORT_TEXT);
    size_t text_size = all.size - start, flush = take_below(&tape, text_size + 1);

    compress(&options, all.bytes + start, flush, text_size, &archive, NULL);
    options.threads = 1 + (unsigned)draw_below(&seed, 3);
    compress(&options, all.bytes + start, flush, text_size, &second, &seed);
    REQUIRE(sink_holds(&second, archive.bytes, archive.size));
    REQUIRE(restore(dictionary, &archive, &restored, &seed) == LZD_DONE);
    REQUIRE(sink_holds(&restored, all.bytes + start, text_size));

    for (int change = 0; change < MAX_CHANGES; change++) {
        size_t at = take_below(&tape, archive.size);
        archive.bytes[at] ^= (uint8_t)take_below(&tape, UINT8_MAX + 1);
    }
    enum lzd_status status = restore(dictionary, &archive, &restored, &seed);
    REQUIRE(status == LZD_DONE || is_refusal(status) || is_limit(status));
    lzd_dictionary_free(dictionary);
    return 0;
}
