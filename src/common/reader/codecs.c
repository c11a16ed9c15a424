/* codecs.c - zlib, liblzma, libzstd, libbz2 and liblz4, each behind the same three calls */
#include "codecs.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lz4.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

static enum lzd_status claim_memory(struct member *member, uint64_t size) {
    member->memory_needed = size;
    return size > member->memory_limit ? LZD_ERR_MEMORY_LIMIT : LZD_OK;
}

/* For the libraries that count in an unsigned. */
static unsigned offer(size_t size) { return size < INT32_MAX ? (unsigned)size : INT32_MAX; }

/* ---- gzip ---- */

static enum lzd_status open_gzip(struct member *member) {
    enum { GZIP_WRAPPER = 16 };
    return inflateInit2(member->state, GZIP_WRAPPER + MAX_WBITS) == Z_OK ? LZD_OK : LZD_ERR_MEMORY;
}

static enum lzd_status step_gzip(struct member *member) {
    z_stream *stream = member->state;
    const struct lzd_buffers *buffers = &member->buffers;
    stream->next_in = buffers->in;
    stream->avail_in = offer(buffers->in_size);
    stream->next_out = buffers->out;
    stream->avail_out = offer(buffers->out_size);
    int result = inflate(stream, Z_NO_FLUSH);
    member_advance(member, (size_t)(stream->next_in - buffers->in),
                   (size_t)(stream->next_out - buffers->out));
    if (result == Z_OK || result == Z_BUF_ERROR || result == Z_STREAM_END)
        return result == Z_STREAM_END ? LZD_DONE : LZD_OK;
    return member_fail(member, result == Z_MEM_ERROR ? LZD_ERR_MEMORY : LZD_ERR_DAMAGED,
                       stream->msg);
}

static void close_gzip(void *state) { (void)inflateEnd(state); }

const struct codec gzip_codec = {sizeof(z_stream), CODEC_ROOM, open_gzip, step_gzip, close_gzip};

/* ---- xz, lzma and lzip ---- */

static enum lzd_status judge_lzma(struct member *member, lzma_ret result) {
    switch (result) {
    case LZMA_OK:
    case LZMA_BUF_ERROR:
        return LZD_OK;
    case LZMA_STREAM_END:
        return LZD_DONE;
    case LZMA_MEM_ERROR:
        return LZD_ERR_MEMORY;
    case LZMA_MEMLIMIT_ERROR:
        member->memory_needed = lzma_memusage(member->state);
        return LZD_ERR_MEMORY_LIMIT;
    case LZMA_OPTIONS_ERROR:
    case LZMA_UNSUPPORTED_CHECK:
        return member_fail(member, LZD_ERR_UNSUPPORTED, "liblzma lacks its filter or its check");
    default:
        return LZD_ERR_DAMAGED;
    }
}

static enum lzd_status open_xz(struct member *member) {
    return judge_lzma(member, lzma_stream_decoder(member->state, member->memory_limit,
                                                  LZMA_TELL_UNSUPPORTED_CHECK));
}

static enum lzd_status open_lzma(struct member *member) {
    return judge_lzma(member, lzma_alone_decoder(member->state, member->memory_limit));
}

static enum lzd_status open_lzip(struct member *member) {
    return judge_lzma(member, lzma_lzip_decoder(member->state, member->memory_limit, 0));
}

static enum lzd_status step_lzma(struct member *member) {
    lzma_stream *stream = member->state;
    const struct lzd_buffers *buffers = &member->buffers;
    stream->next_in = buffers->in;
    stream->avail_in = buffers->in_size;
    stream->next_out = buffers->out;
    stream->avail_out = buffers->out_size;
    lzma_ret result = lzma_code(stream, LZMA_RUN);
    member_advance(member, buffers->in_size - stream->avail_in,
                   buffers->out_size - stream->avail_out);
    return judge_lzma(member, result);
}

static void close_lzma(void *state) { lzma_end(state); }

const struct codec xz_codec = {sizeof(lzma_stream), CODEC_ROOM, open_xz, step_lzma, close_lzma},
                   lzma_codec = {sizeof(lzma_stream), CODEC_ROOM, open_lzma, step_lzma, close_lzma},
                   lzip_codec = {sizeof(lzma_stream), CODEC_ROOM, open_lzip, step_lzma, close_lzma};

/* ---- zstd ---- */

struct zstd {
    ZSTD_DCtx *context;
    uint64_t stated_size, size; /* In pieces, the library misses a text that ends too soon. */
};

/* What a frame keeps of its text: its window (RFC 8878, 3.1.1.1.2), or all if that is less. */
static uint64_t zstd_history(const uint8_t *header, uint64_t text_size) {
    enum { SINGLE_SEGMENT = 0x20, MIN_WINDOW_LOG = 10 };
    if (header[4] & SINGLE_SEGMENT)
        return text_size;
    uint64_t window = (uint64_t)(8 + (header[5] & 7)) << (MIN_WINDOW_LOG - 3 + (header[5] >> 3));
    return window < text_size ? window : text_size;
}

static enum lzd_status open_zstd(struct member *member) {
    enum { MAX_HEADER = 18 };
    const struct lzd_buffers *buffers = &member->buffers;
    uint64_t text_size = ZSTD_getFrameContentSize(buffers->in, buffers->in_size);
    if (text_size == ZSTD_CONTENTSIZE_ERROR)
        return buffers->in_size < MAX_HEADER ? LZD_ERR_TRUNCATED : LZD_ERR_DAMAGED;
    if (buffers->in_size <= 5)
        return LZD_ERR_TRUNCATED;
    if (claim_memory(member, zstd_history(buffers->in, text_size)) != LZD_OK)
        return LZD_ERR_MEMORY_LIMIT;
    ZSTD_DCtx *context = ZSTD_createDCtx();
    *(struct zstd *)member->state = (struct zstd){context, text_size, 0};
    if (!context)
        return LZD_ERR_MEMORY;
    int widest = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    (void)ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, widest); /* It is within bounds. */
    return LZD_OK;
}

static enum lzd_status step_zstd(struct member *member) {
    struct zstd *zstd = member->state;
    ZSTD_inBuffer in = {member->buffers.in, member->buffers.in_size, 0};
    ZSTD_outBuffer out = {member->buffers.out, member->buffers.out_size, 0};
    size_t result = ZSTD_decompressStream(zstd->context, &out, &in);
    member_advance(member, in.pos, out.pos);
    zstd->size += out.pos;
    if (result == 0 && zstd->stated_size != ZSTD_CONTENTSIZE_UNKNOWN &&
        zstd->size != zstd->stated_size)
        return member_fail(member, LZD_ERR_DAMAGED, "the text is not of its stated size");
    if (!ZSTD_isError(result))
        return result == 0 ? LZD_DONE : LZD_OK;
    ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
    return member_fail(member,
                       code == ZSTD_error_memory_allocation  ? LZD_ERR_MEMORY
                       : code == ZSTD_error_dictionary_wrong ? LZD_ERR_UNSUPPORTED
                                                             : LZD_ERR_DAMAGED,
                       ZSTD_getErrorName(result));
}

static void close_zstd(void *state) { (void)ZSTD_freeDCtx(((struct zstd *)state)->context); }

const struct codec zstd_codec = {sizeof(struct zstd), CODEC_ROOM, open_zstd, step_zstd, close_zstd};

/* ---- bzip2 ---- */

static enum lzd_status open_bzip2(struct member *member) {
    enum { BYTES_PER_LEVEL = 400000 };
    if (claim_memory(member, (uint64_t)(member->buffers.in[3] & 0xF) * BYTES_PER_LEVEL) != LZD_OK)
        return LZD_ERR_MEMORY_LIMIT;
    return BZ2_bzDecompressInit(member->state, 0, 0) == BZ_OK ? LZD_OK : LZD_ERR_MEMORY;
}

static enum lzd_status step_bzip2(struct member *member) {
    bz_stream *stream = member->state;
    const struct lzd_buffers *buffers = &member->buffers;
    stream->next_in = (char *)buffers->in;
    stream->avail_in = offer(buffers->in_size);
    stream->next_out = (char *)buffers->out;
    stream->avail_out = offer(buffers->out_size);
    int result = BZ2_bzDecompress(stream);
    member_advance(member, offer(buffers->in_size) - stream->avail_in,
                   offer(buffers->out_size) - stream->avail_out);
    if (result == BZ_OK || result == BZ_STREAM_END)
        return result == BZ_OK ? LZD_OK : LZD_DONE;
    return result == BZ_MEM_ERROR ? LZD_ERR_MEMORY : LZD_ERR_DAMAGED;
}

static void close_bzip2(void *state) { (void)BZ2_bzDecompressEnd(state); }

const struct codec bzip2_codec = {sizeof(bz_stream), CODEC_ROOM, open_bzip2, step_bzip2,
                                  close_bzip2};

/* ---- lz4 ---- */

/* The library holds a block twice, packed and not. The sixth byte gives its size. */
static enum lzd_status open_lz4(struct member *member) {
    if (member->buffers.in_size <= 5)
        return LZD_ERR_TRUNCATED;
    if (claim_memory(member, (uint64_t)2 << (8 + 2 * (member->buffers.in[5] >> 4 & 7))) != LZD_OK)
        return LZD_ERR_MEMORY_LIMIT;
    return LZ4F_isError(LZ4F_createDecompressionContext(member->state, LZ4F_VERSION))
               ? LZD_ERR_MEMORY
               : LZD_OK;
}

static enum lzd_status step_lz4(struct member *member) {
    size_t taken = member->buffers.in_size, given = member->buffers.out_size;
    size_t result = LZ4F_decompress(*(LZ4F_dctx **)member->state, member->buffers.out, &given,
                                    member->buffers.in, &taken, NULL);
    if (LZ4F_isError(result))
        return member_fail(member, LZD_ERR_DAMAGED, LZ4F_getErrorName(result));
    member_advance(member, taken, given);
    return result == 0 ? LZD_DONE : LZD_OK;
}

static void close_lz4(void *state) { (void)LZ4F_freeDecompressionContext(*(LZ4F_dctx **)state); }

const struct codec lz4_codec = {sizeof(LZ4F_dctx *), CODEC_ROOM, open_lz4, step_lz4, close_lz4};

/* ---- lz4's legacy frame: blocks, each after its size, until something that is no size ---- */

enum { OLD_LZ4_BLOCK = 8 << 20, OLD_LZ4_WORD = 4 };

static enum lzd_status open_old_lz4(struct member *member) {
    return claim_memory(member, (uint64_t)2 * OLD_LZ4_BLOCK);
}

static enum lzd_status step_old_lz4(struct member *member) {
    bool *is_past_magic = member->state;
    if (!*is_past_magic)
        member_advance(member, OLD_LZ4_WORD, 0);
    *is_past_magic = true;
    const uint8_t *in = member->buffers.in;
    if (member->buffers.in_size < OLD_LZ4_WORD)
        return member->is_last && member->buffers.in_size == 0 ? LZD_DONE : LZD_OK;
    uint32_t size = in[0] | (uint32_t)in[1] << 8 | (uint32_t)in[2] << 16 | (uint32_t)in[3] << 24;
    if (size == 0 || size > LZ4_COMPRESSBOUND(OLD_LZ4_BLOCK))
        return LZD_DONE;
    if (member->buffers.in_size - OLD_LZ4_WORD < size)
        return LZD_OK;
    int given = LZ4_decompress_safe((const char *)in + OLD_LZ4_WORD, (char *)member->buffers.out,
                                    (int)size, OLD_LZ4_BLOCK);
    if (given < 0)
        return LZD_ERR_DAMAGED;
    member_advance(member, OLD_LZ4_WORD + size, (size_t)given);
    return LZD_OK;
}

const struct codec old_lz4_codec = {sizeof(bool), OLD_LZ4_BLOCK, open_old_lz4, step_old_lz4, NULL};
