#include "fuzz/streams.h"

#include <string.h>

bool sink_holds(const struct sink *sink, const uint8_t *bytes, size_t size) {
    return sink->size == size && (size == 0 || memcmp(sink->bytes, bytes, size) == 0);
}

enum lzd_status pump(step_fn *step, void *stream, const uint8_t *in, size_t size,
                     enum lzd_action last_action, struct sink *sink, uint64_t *seed) {
    const uint8_t *end = in + size;
    struct lzd_buffers buffers = {.in = in};
    for (;;) {
        size_t left = (size_t)(end - buffers.in), room = sizeof sink->bytes - sink->size;
        REQUIRE(room > 0);
        if (buffers.in_size == 0 && left > 0)
            buffers.in_size = seed ? draw_size(seed, left) : left;
        bool last = buffers.in_size == left;
        buffers.out = sink->bytes + sink->size;
        buffers.out_size = seed ? draw_size(seed, room) : room;
        enum lzd_status status = step(stream, &buffers, last ? last_action : LZD_RUN);
        sink->size = (size_t)(buffers.out - sink->bytes);
        if (status != LZD_OK || (last_action == LZD_RUN && buffers.in == end))
            return status;
        REQUIRE(buffers.out_size == 0 || (buffers.in_size == 0 && !last));
    }
}

static enum lzd_status step_encoder(void *stream, struct lzd_buffers *buffers,
                                    enum lzd_action action) {
    return lzd_encode(stream, buffers, action);
}

static enum lzd_status step_decoder(void *stream, struct lzd_buffers *buffers,
                                    enum lzd_action action) {
    return lzd_decode(stream, buffers, action);
}

enum lzd_status pump_encoder(struct lzd_encoder *encoder, const uint8_t *in, size_t size,
                             enum lzd_action action, struct sink *sink, uint64_t *seed) {
    return pump(step_encoder, encoder, in, size, action, sink, seed);
}

enum lzd_status pump_decoder(struct lzd_decoder *decoder, const uint8_t *in, size_t size,
                             enum lzd_action action, struct sink *sink, uint64_t *seed) {
    return pump(step_decoder, decoder, in, size, action, sink, seed);
}

struct lzd_decoder_options limited_options(void) {
    return (struct lzd_decoder_options){.memory_limit = MAX_DECODER_MEMORY,
                                        .output_limit = MAX_TEXT};
}

enum lzd_status decode_archive(const uint8_t *archive, size_t size, unsigned threads,
                               struct sink *text, uint64_t *seed) {
    struct lzd_decoder_options options = limited_options();
    options.threads = threads;
    options.flags = LZD_NO_HEALING | LZD_CHECK_NOTES;
    struct lzd_decoder *decoder;
    REQUIRE(lzd_decoder_new(&options, &decoder) == LZD_OK);
    text->size = 0;
    enum lzd_status status = pump_decoder(decoder, archive, size, LZD_FINISH, text, seed);
    const struct lzd_fault *fault = lzd_decoder_fault(decoder);
    REQUIRE(status == LZD_DONE || is_limit(status) || is_refusal(status));
    REQUIRE(fault->status == (status == LZD_DONE ? LZD_OK : status));
    REQUIRE(fault->offset <= size && fault->detail && text->size <= MAX_TEXT);
    lzd_decoder_free(decoder);
    return status;
}

bool is_limit(enum lzd_status status) {
    return status == LZD_ERR_MEMORY_LIMIT || status == LZD_ERR_OUTPUT_LIMIT;
}

bool is_refusal(enum lzd_status status) {
    return status == LZD_ERR_FOREIGN || status == LZD_ERR_UNSUPPORTED ||
           status == LZD_ERR_DAMAGED || status == LZD_ERR_TRUNCATED || status == LZD_ERR_TRAILING ||
           status == LZD_ERR_DICTIONARY;
}
