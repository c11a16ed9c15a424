/*
 * gzip.c - any bytes through the commands' reader of .gz files, in pieces of random sizes
 *
 * Its verdict and its text must be those of a model that sees the whole input at once. A range must
 * give that part of the same text.
 */
#include "../../src/common/gzip.h"
#include "fuzz/streams.h"

#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16, FIRST_MAGIC = 0x1F, SECOND_MAGIC = 0x8B };

static enum lzd_status model_member(struct tape *in, struct sink *text) {
    z_stream stream = {.next_in = in->data,
                       .avail_in = (uInt)in->size,
                       .next_out = text->bytes + text->size,
                       .avail_out = (uInt)(MAX_TEXT - text->size)};
    REQUIRE(inflateInit2(&stream, GZIP_WRAPPER + MAX_WBITS) == Z_OK);
    int result = inflate(&stream, Z_FINISH);
    REQUIRE(inflateEnd(&stream) == Z_OK);
    *in = (struct tape){stream.next_in, stream.avail_in};
    text->size = MAX_TEXT - stream.avail_out;
    if (stream.avail_out == 0)
        return LZD_ERR_OUTPUT_LIMIT;
    if (result == Z_STREAM_END)
        return LZD_DONE;
    return result == Z_BUF_ERROR ? LZD_ERR_TRUNCATED : LZD_ERR_DAMAGED;
}

static enum lzd_status model_rest(struct tape rest, size_t members) {
    if (rest.size == 1 && rest.data[0] == FIRST_MAGIC)
        return LZD_ERR_TRUNCATED;
    if (members == 0)
        return rest.size == 0 ? LZD_ERR_TRUNCATED : LZD_ERR_FOREIGN;
    for (size_t i = 0; i < rest.size; i++)
        if (rest.data[i] != 0)
            return LZD_ERR_TRAILING;
    return LZD_DONE;
}

static enum lzd_status model(struct tape in, bool pass_through, struct sink *text) {
    size_t members = 0;
    text->size = 0;
    for (; in.size >= 2 && in.data[0] == FIRST_MAGIC && in.data[1] == SECOND_MAGIC; members++) {
        enum lzd_status status = model_member(&in, text);
        if (status != LZD_DONE)
            return status;
    }
    if (!pass_through)
        return model_rest(in, members);
    memcpy(text->bytes + text->size, in.data, in.size);
    text->size += in.size;
    return LZD_DONE;
}

static enum lzd_status step(void *decoder, struct lzd_buffers *buffers, enum lzd_action action) {
    return gzip_decode(decoder, buffers, action);
}

static enum lzd_status read_part(struct tape in, bool pass_through, uint64_t start, uint64_t length,
                                 struct sink *text, uint64_t *seed) {
    struct gzip_decoder *decoder = gzip_decoder_new(pass_through);
    REQUIRE(decoder);
    gzip_decoder_set_range(decoder, start, length);
    text->size = 0;
    enum lzd_status status = pump(step, decoder, in.data, in.size, LZD_FINISH, text, seed);
    const struct lzd_fault *fault = gzip_decoder_fault(decoder);
    REQUIRE(fault->status == (status == LZD_DONE ? LZD_OK : status));
    REQUIRE(fault->offset <= in.size && fault->detail);
    gzip_decoder_free(decoder);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink expected, text;
    const struct tape in = {data, smaller(size, MAX_TEXT / 2)};
    uint64_t seed = seed_from(data, size);
    bool pass_through = draw_below(&seed, 2);
    enum lzd_status verdict = model(in, pass_through, &expected);
    if (is_limit(verdict))
        return 0;
    REQUIRE(read_part(in, pass_through, 0, UINT64_MAX, &text, &seed) == verdict);
    REQUIRE(sink_holds(&text, expected.bytes, expected.size));

    size_t start = draw_below(&seed, expected.size + 1), length = draw_size(&seed, MAX_TEXT);
    enum lzd_status status = read_part(in, pass_through, start, length, &text, &seed);
    REQUIRE(status == verdict || (status == LZD_DONE && start + length <= expected.size));
    REQUIRE(sink_holds(&text, expected.bytes + start, smaller(length, expected.size - start)));
    return 0;
}
