/*
 * gzip.c - reading gzip's format
 *
 * zlib reads and checks each member. What is left to do here is what lies between and after
 * members, where gzip's rules hold:
 *
 *     BOUNDARY --1F--> HALF_MAGIC --8B--> MEMBER --> BOUNDARY
 *         |00              |else
 *      PADDING --else--> trailing garbage, or with pass_through COPYING (zeros too)
 */
#include "gzip.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16 }; /* added to zlib's window bits */

static const uint8_t magic[] = {0x1F, 0x8B};

enum state { BOUNDARY, HALF_MAGIC, MEMBER, PADDING, COPYING };

struct gzip_decoder {
    z_stream stream;
    enum state state;
    bool pass_through;
    uint64_t start, end;  /* of the text that is wanted */
    uint64_t members_end; /* in the input */
    struct lzd_summary summary;
    struct lzd_fault fault;
};

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

bool starts_like_gzip(const void *start, size_t size) {
    return size >= sizeof magic && memcmp(start, magic, sizeof magic) == 0;
}

struct gzip_decoder *gzip_decoder_new(bool pass_through) {
    struct gzip_decoder *decoder = malloc(sizeof *decoder);
    if (!decoder)
        return NULL;
    *decoder = (struct gzip_decoder){
        .pass_through = pass_through, .end = UINT64_MAX, .fault = {.detail = ""}};
    if (inflateInit2(&decoder->stream, GZIP_WRAPPER + MAX_WBITS) == Z_OK)
        return decoder;
    free(decoder);
    return NULL;
}

void gzip_decoder_set_range(struct gzip_decoder *decoder, uint64_t start, uint64_t length) {
    decoder->start = start;
    decoder->end = start + smaller(length, UINT64_MAX - start);
}

static void fail(struct gzip_decoder *decoder, enum lzd_status status, uint64_t offset,
                 const char *detail) {
    decoder->fault = (struct lzd_fault){.status = status, .offset = offset, .detail = detail};
}

static void take(struct gzip_decoder *decoder, struct lzd_buffers *buffers, size_t size) {
    if (size == 0)
        return;
    buffers->in += size;
    buffers->in_size -= size;
    decoder->summary.archive_size += size;
}

/* Of `size` new bytes at buffers->out, keep those that lie in the range. */
static void give(struct gzip_decoder *decoder, struct lzd_buffers *buffers, size_t size) {
    uint64_t offset = decoder->summary.text_size;
    size_t first = decoder->start > offset ? (size_t)smaller(decoder->start - offset, size) : 0;
    size_t end = decoder->end > offset ? (size_t)smaller(decoder->end - offset, size) : 0;
    if (first > 0)
        memmove(buffers->out, buffers->out + first, end - first);
    buffers->out += end - first;
    buffers->out_size -= end - first;
    decoder->summary.text_size += size;
}

/* ---- Members ---- */

/* The magic has been taken from the input already, perhaps by two calls. */
static void begin_member(struct gzip_decoder *decoder) {
    z_stream *stream = &decoder->stream;
    uint8_t no_room;
    (void)inflateReset(stream); /* Neither call can fail on a live stream and a true magic. */
    stream->next_in = magic;
    stream->avail_in = sizeof magic;
    stream->next_out = &no_room;
    stream->avail_out = 0;
    (void)inflate(stream, Z_NO_FLUSH);
    stream->next_out = NULL;
    decoder->state = MEMBER;
}

static void end_member(struct gzip_decoder *decoder) {
    decoder->state = BOUNDARY;
    decoder->summary.frames++;
    decoder->members_end = decoder->summary.archive_size;
}

/* zlib may hold text although the input is used up. False once it has none. */
static bool read_member(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    z_stream *stream = &decoder->stream;
    uInt offered = (uInt)smaller(buffers->in_size, UINT_MAX);
    uInt room = (uInt)smaller(buffers->out_size, UINT_MAX);
    stream->next_in = buffers->in;
    stream->avail_in = offered;
    stream->next_out = buffers->out;
    stream->avail_out = room;
    int result = inflate(stream, Z_NO_FLUSH);
    take(decoder, buffers, offered - stream->avail_in);
    give(decoder, buffers, room - stream->avail_out);
    if (result == Z_STREAM_END)
        end_member(decoder);
    else if (result != Z_OK && result != Z_BUF_ERROR)
        fail(decoder, result == Z_MEM_ERROR ? LZD_ERR_MEMORY : LZD_ERR_DAMAGED,
             decoder->summary.archive_size, stream->msg ? stream->msg : "");
    return result != Z_BUF_ERROR;
}

/* ---- Between and after members ---- */

static void meet_other_data(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    if (!decoder->pass_through) {
        fail(decoder, decoder->summary.frames ? LZD_ERR_TRAILING : LZD_ERR_FOREIGN,
             decoder->members_end, "");
        return;
    }
    if (decoder->state == HALF_MAGIC) {
        buffers->out[0] = magic[0];
        give(decoder, buffers, 1);
    }
    decoder->state = COPYING;
}

static void read_outside_byte(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    uint8_t byte = buffers->in[0];
    bool may_pad = decoder->summary.frames > 0 && !decoder->pass_through;
    if (decoder->state == BOUNDARY && byte == magic[0]) {
        decoder->state = HALF_MAGIC;
    } else if (decoder->state == HALF_MAGIC && byte == magic[1]) {
        begin_member(decoder);
    } else if (decoder->state != HALF_MAGIC && byte == 0 && may_pad) {
        decoder->state = PADDING;
    } else {
        meet_other_data(decoder, buffers);
        return;
    }
    take(decoder, buffers, 1);
}

static void copy(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    size_t size = (size_t)smaller(buffers->in_size, buffers->out_size);
    memcpy(buffers->out, buffers->in, size);
    take(decoder, buffers, size);
    give(decoder, buffers, size);
}

/* ---- The stream ---- */

/* There is room for output. False if nothing can be done without more input. */
static bool step(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    if (decoder->state == MEMBER)
        return read_member(decoder, buffers);
    if (buffers->in_size == 0)
        return false;
    if (decoder->state == COPYING)
        copy(decoder, buffers);
    else
        read_outside_byte(decoder, buffers);
    return true;
}

static enum lzd_status meet_end(struct gzip_decoder *decoder, struct lzd_buffers *buffers) {
    if (decoder->state == HALF_MAGIC && decoder->pass_through)
        meet_other_data(decoder, buffers);
    if (decoder->state == HALF_MAGIC || decoder->state == MEMBER ||
        (decoder->summary.frames == 0 && !decoder->pass_through))
        fail(decoder, LZD_ERR_TRUNCATED, decoder->summary.archive_size,
             "the gzip data ends inside a member");
    return decoder->fault.status == LZD_OK ? LZD_DONE : decoder->fault.status;
}

enum lzd_status gzip_decode(struct gzip_decoder *decoder, struct lzd_buffers *buffers,
                            enum lzd_action action) {
    do {
        decoder->summary.between_frames = decoder->state == BOUNDARY && decoder->summary.frames > 0;
        if (decoder->fault.status != LZD_OK)
            return decoder->fault.status;
        if (decoder->state != MEMBER && decoder->summary.text_size >= decoder->end)
            return LZD_DONE;
        if (buffers->out_size == 0)
            return LZD_OK;
    } while (step(decoder, buffers));
    if (action == LZD_FINISH)
        return meet_end(decoder, buffers);
    return action == LZD_RUN ? LZD_OK : LZD_DONE;
}

const struct lzd_fault *gzip_decoder_fault(const struct gzip_decoder *decoder) {
    return &decoder->fault;
}

const struct lzd_summary *gzip_decoder_summary(const struct gzip_decoder *decoder) {
    return &decoder->summary;
}

void gzip_decoder_free(struct gzip_decoder *decoder) {
    if (decoder)
        (void)inflateEnd(&decoder->stream);
    free(decoder);
}
