/*
 * reader.c - any bytes through the commands' reader of compressed files
 *
 * Its verdict and its text must not depend on the pieces in which the input comes. A range must
 * give that part of the same text, and for gzip members alone zlib must agree.
 */
#include "common/reader/reader.h"
#include "fuzz/streams.h"

#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16, MEMORY_LIMIT = 32 << 20 };

/* Each piece has memory of its own, which goes as soon as the reader has asked for the next. */
static enum lzd_status read_piece(struct reader *reader, struct tape piece, enum lzd_action action,
                                  struct sink *text) {
    uint8_t *copy = malloc(piece.size + 1);
    REQUIRE(copy);
    struct lzd_buffers buffers = {.in = memcpy(copy, piece.data, piece.size),
                                  .in_size = piece.size};
    enum lzd_status status;
    const uint8_t *bytes;
    size_t size;
    while ((status = reader_view(reader, &buffers, action, &bytes, &size)) == LZD_OK && size > 0 &&
           size <= MAX_TEXT - text->size) {
        memcpy(text->bytes + text->size, bytes, size);
        text->size += size;
    }
    free(copy);
    return size > 0 ? LZD_ERR_OUTPUT_LIMIT : status;
}

/* Without a seed, it comes in one piece. */
static enum lzd_status read_all(struct tape in, const struct reader_options *options,
                                struct sink *text, uint64_t *seed) {
    struct reader *reader = reader_new(options);
    REQUIRE(reader);
    text->size = 0;
    enum lzd_status status = LZD_OK;
    while (status == LZD_OK && in.size > 0) {
        size_t size = seed ? smaller(1 + draw_size(seed, in.size), in.size) : in.size;
        status = read_piece(reader, (struct tape){in.data, size}, LZD_RUN, text);
        in = (struct tape){in.data + size, in.size - size};
    }
    if (status == LZD_OK)
        status = read_piece(reader, in, LZD_FINISH, text);
    REQUIRE(status != LZD_OK && reader_fault(reader)->detail);
    REQUIRE(status != LZD_DONE || !reader_is_in_doubt(reader));
    reader_free(reader);
    return status;
}

/* False unless all of the input is sound gzip members. */
static bool inflate_all(struct tape in, struct sink *text) {
    z_stream stream = {.next_in = in.data,
                       .avail_in = (uInt)in.size,
                       .next_out = text->bytes,
                       .avail_out = MAX_TEXT};
    REQUIRE(inflateInit2(&stream, GZIP_WRAPPER + MAX_WBITS) == Z_OK);
    int result;
    while ((result = inflate(&stream, Z_FINISH)) == Z_STREAM_END && stream.avail_in > 0)
        REQUIRE(inflateReset(&stream) == Z_OK);
    REQUIRE(inflateEnd(&stream) == Z_OK);
    text->size = MAX_TEXT - stream.avail_out;
    return result == Z_STREAM_END;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink expected, text;
    const struct tape in = {data, smaller(size, MAX_TEXT / 2)};
    if (size == 0 || memmem(data, size, "\x1F\x9D", 2) || memmem(data, size, "\x1F\x1E", 2))
        return 0; /* That would start gzip. */
    uint64_t seed = seed_from(data, size), way = draw_below(&seed, 3);
    struct reader_options options = {.peels = way == 1,
                                     .copies_other_data = way == 2,
                                     .decoding = {.memory_limit = MEMORY_LIMIT,
                                                  .output_limit = MAX_TEXT,
                                                  .flags = LZD_SEEK_PARITY}};
    enum lzd_status verdict = read_all(in, &options, &expected, NULL);
    enum lzd_status status = read_all(in, &options, &text, &seed);
    if (is_limit(verdict) || is_limit(status))
        return 0;
    REQUIRE((status == LZD_DONE) == (verdict == LZD_DONE));
    REQUIRE(verdict != LZD_DONE || sink_holds(&text, expected.bytes, expected.size));
    if (!options.peels && inflate_all(in, &text))
        REQUIRE(verdict == LZD_DONE && sink_holds(&text, expected.bytes, expected.size));
    if (options.peels || verdict != LZD_DONE)
        return 0;
    options.has_end = true;
    options.start = draw_below(&seed, expected.size + 1);
    options.end = options.start + draw_below(&seed, expected.size + 1 - (size_t)options.start);
    REQUIRE(read_all(in, &options, &text, &seed) == LZD_DONE);
    REQUIRE(
        sink_holds(&text, expected.bytes + options.start, (size_t)(options.end - options.start)));
    return 0;
}
