/* one_call.c - a whole buffer through a stream */
#include <lzd/lzd.h>

/*
 * A chunk that does not shrink covers at least 16 KiB, or ends a segment or a block, and a block at
 * least 32 KiB. Their records and index entries take less than a byte in 128.
 */
size_t lzd_compress_bound(size_t text_size) {
    enum { TEXT_PER_BYTE_OF_RECORDS = 128, FRAME = 128 };
    size_t overhead = text_size / TEXT_PER_BYTE_OF_RECORDS + FRAME;
    return text_size <= SIZE_MAX - overhead ? text_size + overhead : 0;
}

/*
 * Summaries take a tenth of the chunks, and a member less than its headers. Parity takes its share,
 * a percent for its heads and rounding, and a least amount.
 */
size_t lzd_compress_bound_for(const struct lzd_encoder_options *options, size_t text_size) {
    enum { WHOLE = LZD_MAX_PROTECTION, HEADS = 100, LEAST = 4096 };
    size_t plain = lzd_compress_bound(text_size), total = 0;
    if (options && options->index && plain > 0)
        plain = plain <= SIZE_MAX / 3 ? 2 * plain + plain / 8 + 256 : 0;
    if (!options || options->protection == 0 || plain == 0)
        return plain;
    size_t share = (size_t)options->protection + HEADS, parity;
    bool overflows = __builtin_mul_overflow(plain / WHOLE + 1, share, &parity) ||
                     __builtin_add_overflow(plain, parity, &total) || total > SIZE_MAX - LEAST;
    return overflows ? 0 : total + LEAST;
}

static enum lzd_status conclude(enum lzd_status status, const struct lzd_buffers *left,
                                size_t *out_size) {
    *out_size -= left->out_size;
    return status == LZD_DONE ? LZD_OK : status == LZD_OK ? LZD_ERR_OUTPUT_LIMIT : status;
}

enum lzd_status lzd_compress(const struct lzd_encoder_options *options, const void *in,
                             size_t in_size, void *out, size_t *out_size) {
    if (!out_size)
        return LZD_ERR_USAGE;
    struct lzd_buffers buffers = {in, in_size, out, *out_size};
    struct lzd_encoder *encoder;
    enum lzd_status status = lzd_encoder_new(options, &encoder);
    if (status == LZD_OK)
        status = lzd_encode(encoder, &buffers, LZD_FINISH);
    lzd_encoder_free(encoder);
    return conclude(status, &buffers, out_size);
}

enum lzd_status lzd_decompress(const struct lzd_decoder_options *options, const void *in,
                               size_t in_size, void *out, size_t *out_size) {
    if (!out_size)
        return LZD_ERR_USAGE;
    struct lzd_buffers buffers = {in, in_size, out, *out_size};
    struct lzd_decoder *decoder;
    enum lzd_status status = lzd_decoder_new(options, &decoder);
    if (status == LZD_OK)
        status = lzd_decode(decoder, &buffers, LZD_FINISH);
    lzd_decoder_free(decoder);
    return conclude(status, &buffers, out_size);
}

enum lzd_status lzd_text_size(const struct lzd_decoder_options *options, const void *in,
                              size_t in_size, uint64_t *text_size) {
    if (!text_size)
        return LZD_ERR_USAGE;
    struct lzd_decoder_options walking = {0};
    if (options) {
        walking.allocator = options->allocator;
        walking.flags = options->flags & LZD_ONE_FRAME;
    }
    struct lzd_decoder *decoder;
    enum lzd_status status = lzd_decoder_new(&walking, &decoder);
    if (status == LZD_OK)
        status = lzd_decoder_set_range(decoder, UINT64_MAX, 0);
    if (status == LZD_OK)
        status =
            lzd_decode(decoder, &(struct lzd_buffers){.in = in, .in_size = in_size}, LZD_FINISH);
    *text_size = status == LZD_DONE ? lzd_decoder_summary(decoder)->text_size : 0;
    lzd_decoder_free(decoder);
    return status == LZD_DONE ? LZD_OK : status;
}
