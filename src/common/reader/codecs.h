/*
 * codecs.h - one member of another compressor's format, decoded by that format's own library
 *
 * Unlike an lzd_decoder, a codec hands out text before its check, which comes at the member's end.
 */
#ifndef COMMON_READER_CODECS_H
#define COMMON_READER_CODECS_H

#include <lzd/lzd.h>

struct member {
    void *state;                /* the codec's: `state_size` bytes, zeroed at first */
    struct lzd_buffers buffers; /* Input that is left is offered again, with more behind it. */
    bool is_last;               /* No input follows this. */
    bool is_searched;           /* Zeros that may be padding or text are better left out. */
    uint64_t memory_limit;      /* UINT64_MAX for none */
    uint64_t memory_needed;     /* as far as it is known */
    const char *detail;         /* of a failure; static */
};

struct codec {
    size_t state_size, room; /* Each step gets so much room for text. */

    /* Takes no input. LZD_ERR_TRUNCATED asks for more of the header. */
    enum lzd_status (*open)(struct member *member);

    /* LZD_DONE at the member's end. With LZD_OK and no progress it needs more input. */
    enum lzd_status (*step)(struct member *member);

    /* It follows each `open` that has succeeded. May be NULL. */
    void (*close)(void *state);
};

enum { CODEC_ROOM = 128 << 10 };

extern const struct codec gzip_codec, xz_codec, lzma_codec, lzip_codec, zstd_codec, bzip2_codec,
    lz4_codec, old_lz4_codec, compress_codec;

static inline void member_advance(struct member *member, size_t taken, size_t given) {
    member->buffers.in += taken;
    member->buffers.in_size -= taken;
    member->buffers.out += given;
    member->buffers.out_size -= given;
}

static inline enum lzd_status member_fail(struct member *member, enum lzd_status status,
                                          const char *detail) {
    member->detail = detail ? detail : "";
    return status;
}

#endif
