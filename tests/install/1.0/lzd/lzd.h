/*
 * lzd/lzd.h - compress and restore .lzd archives
 *
 *     one call     lzd_compress, lzd_decompress
 *     streams      lzd_encoder, lzd_decoder: the caller owns both buffers, of any size
 *     ranges       lzd_reader: any part of the original, from a seekable archive
 *     recovery     lzd_recover: whatever can still be verified in a damaged archive
 *
 * "Text" is the original data, whatever it holds. In every options struct zero means the default,
 * so start from `= {0}`; a NULL pointer to options means all defaults.
 */
#ifndef LZD_LZD_H
#define LZD_LZD_H

#include <lzd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LZD_MIN_LEVEL 1
#define LZD_DEFAULT_LEVEL 6
#define LZD_MAX_LEVEL 9
#define LZD_MIN_BLOCK_SIZE ((uint32_t)64 << 10)
#define LZD_MAX_BLOCK_SIZE ((uint32_t)256 << 20)
#define LZD_MAX_THREADS 256

/* ---- Factors ---- */

#define LZD_NO_HALF UINT32_MAX

/* Halves 0-255 are bytes; factors count from 256 within each block. */
struct lzd_factor {
    uint64_t offset; /* from the start of the whole text */
    uint32_t length;
    uint32_t left, right; /* `right` is LZD_NO_HALF if a block's last factor has one half. */
};

/* Called for each factor in order, from the thread that called the library. */
typedef void lzd_factor_fn(void *context, const struct lzd_factor *factor);

/* ---- Options ---- */

/* Both give the same bytes. The general trie serves the greedy parse, levels 1 to 6. */
enum lzd_engine { LZD_ENGINE_TUNED = 0, LZD_ENGINE_GENERAL = 1 };

/* The archive depends on the text, `level`, `block_size`, `rsyncable`, `live` and flushes alone. */
struct lzd_encoder_options {
    int level;
    uint32_t block_size; /* By default it follows from the level. */
    unsigned threads;    /* The most blocks in work at once. 0 or 1 starts no thread. */
    enum lzd_engine engine;
    bool rsyncable; /* Choose block ends by content. */
    bool live;      /* Flushes will come: keep the coding that suits short chunks available. */
    /* If set, all of the text is parsed as it is, even where that does not pay, on one thread. */
    lzd_factor_fn *on_factor;
    void *context; /* for on_factor */
    struct lzd_allocator allocator;
    uint64_t reserved[4]; /* must be zero */
};

struct lzd_decoder_options {
    unsigned threads;
    uint64_t thread_memory; /* Use fewer threads where together they would need more than this. */
    uint64_t memory_limit;  /* Refuse an archive for which even one thread needs more. */
    uint64_t output_limit;  /* Stop with LZD_ERR_OUTPUT_LIMIT rather than hand out more. */
    bool pass_through;      /* Copy foreign input, and whatever follows the last frame, as it is. */
    lzd_factor_fn *on_factor; /* Gets the pairs that the archive holds; implies one thread. */
    void *context;            /* for on_factor */
    struct lzd_allocator allocator;
    uint64_t reserved[4]; /* must be zero */
};

/* The most memory that one thread of an encoder needs, or 0 if the options are not valid. */
LZD_API uint64_t lzd_encoder_memory(const struct lzd_encoder_options *options);

/* ---- One call ---- */

/* Room enough for the archive of any text of this size, or 0 if that does not fit in a size_t. */
LZD_API size_t lzd_compress_bound(size_t text_size);

/*
 * On entry *out_size is the room at `out`; on return, the number of bytes written. Both return
 * LZD_OK, LZD_ERR_OUTPUT_LIMIT if the room is too small, or an error of the stream calls.
 */
LZD_API enum lzd_status lzd_compress(const struct lzd_encoder_options *options, const void *in,
                                     size_t in_size, void *out, size_t *out_size);
LZD_API enum lzd_status lzd_decompress(const struct lzd_decoder_options *options, const void *in,
                                       size_t in_size, void *out, size_t *out_size);

/* ---- Streams ---- */

/* A call moves both pointers past what it took and gave, and lowers both sizes. */
struct lzd_buffers {
    const uint8_t *in;
    size_t in_size;
    uint8_t *out;
    size_t out_size;
};

/*
 * With LZD_RUN a call returns LZD_OK once the input is used up or the output is full. With any
 * other action it returns LZD_OK when the output is full, to be called again with more room and
 * the same action, and LZD_DONE when the input is used up and the action is complete.
 */
enum lzd_action {
    LZD_RUN = 0,
    /* The input has paused: wait for the threads and hand out their work. No byte changes. */
    LZD_DRAIN = 1,
    /* Make all input so far decodable, keeping the dictionary. To a decoder this is LZD_DRAIN. */
    LZD_FLUSH = 2,
    /* The input ends with this buffer. */
    LZD_FINISH = 3
};

struct lzd_encoder;

LZD_API enum lzd_status lzd_encoder_new(const struct lzd_encoder_options *options,
                                        struct lzd_encoder **encoder);

/* After an error every call returns that error. An encoder writes one frame. */
LZD_API enum lzd_status lzd_encode(struct lzd_encoder *encoder, struct lzd_buffers *buffers,
                                   enum lzd_action action);

/* Stops the threads, without waiting for their blocks. NULL is allowed, as in every _free. */
LZD_API void lzd_encoder_free(struct lzd_encoder *encoder);

/* Why reading an archive failed. */
struct lzd_fault {
    enum lzd_status status; /* LZD_OK if nothing has failed */
    uint64_t offset;        /* in the archive: the record at fault, or where the input ended */
    uint64_t memory_needed; /* with LZD_ERR_MEMORY_LIMIT */
    const char *detail;     /* The rule that was broken, in English; static, never NULL. */
};

enum lzd_coding {
    LZD_CODING_STORED = 1,
    LZD_CODING_HUFFMAN = 2,
    LZD_CODING_SLOTS = 3,
    LZD_CODING_MODEL = 4
};
#define LZD_CODING_LIMIT 8

/* What a decoder has read so far. */
struct lzd_summary {
    uint64_t archive_size, text_size;
    uint64_t frames; /* that have ended */
    uint64_t blocks;
    uint64_t chunks[LZD_CODING_LIMIT]; /* by enum lzd_coding */
    uint64_t filtered_chunks;
    bool between_frames; /* The last record was an end record. */
};

struct lzd_decoder;

LZD_API enum lzd_status lzd_decoder_new(const struct lzd_decoder_options *options,
                                        struct lzd_decoder **decoder);

/*
 * Before the first lzd_decode: hand out only `length` bytes from `start` of the text, cut short
 * at its end. Blocks before the range are skipped without decoding, and lzd_decode returns
 * LZD_DONE as soon as the range is out. With `start` at UINT64_MAX the whole archive is walked and
 * none of it decoded, which is the quick way to a summary.
 */
LZD_API enum lzd_status lzd_decoder_set_range(struct lzd_decoder *decoder, uint64_t start,
                                              uint64_t length);

/*
 * Decode one or more frames, which zero bytes may follow. No byte is handed out before its check
 * has passed, and all sound text before a fault is handed out before the error is returned. After
 * an error every call returns that error. On one thread, each chunk comes out as soon as it is in.
 */
LZD_API enum lzd_status lzd_decode(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                                   enum lzd_action action);

/* Both point into the decoder, and later calls of lzd_decode update what they point to. */
LZD_API const struct lzd_fault *lzd_decoder_fault(const struct lzd_decoder *decoder);
LZD_API const struct lzd_summary *lzd_decoder_summary(const struct lzd_decoder *decoder);

LZD_API void lzd_decoder_free(struct lzd_decoder *decoder);

/* ---- Ranges ---- */

/* Fill `buffer` with exactly `size` bytes from `offset` of the archive. Return false on failure. */
typedef bool lzd_read_at_fn(void *context, uint64_t offset, void *buffer, size_t size);

struct lzd_reader;

/* Of the options, `memory_limit` and `allocator` count. Nothing is read yet. */
LZD_API enum lzd_status lzd_reader_new(const struct lzd_decoder_options *options,
                                       lzd_read_at_fn *read_at, void *context,
                                       uint64_t archive_size, struct lzd_reader **reader);

/* The size of the whole text, without decoding it. It fails if damage hides the end of the text. */
LZD_API enum lzd_status lzd_reader_size(struct lzd_reader *reader, uint64_t *text_size);

/*
 * Like pread: copy up to `size` bytes from `offset` of the text and store their number in *count,
 * which is less than `size` only at the end of the text or after an error. Reading on from where
 * the last call stopped decodes nothing twice. The reader can be used again after an error.
 */
LZD_API enum lzd_status lzd_reader_read(struct lzd_reader *reader, uint64_t offset, void *buffer,
                                        size_t size, size_t *count);

/* Whether an index was missing or wrong, so that the reader had to walk the blocks. */
LZD_API bool lzd_reader_rebuilt_index(const struct lzd_reader *reader);

/* The cause of the latest error. It points into the reader. */
LZD_API const struct lzd_fault *lzd_reader_fault(const struct lzd_reader *reader);

LZD_API void lzd_reader_free(struct lzd_reader *reader);

/* ---- Recovery ---- */

enum lzd_loss_kind {
    LZD_LOSS_NONE = 0,   /* The archive is damaged here, but no text is missing. */
    LZD_LOSS_FILLED = 1, /* `text_size` bytes are lost, and zeros stand in for them. */
    LZD_LOSS_UNKNOWN = 2 /* Text may be missing, but how much is unknown or past belief. */
};

struct lzd_loss {
    enum lzd_loss_kind kind;
    uint64_t archive_offset, archive_size; /* what was passed over */
    uint64_t text_offset, text_size;       /* where that falls in the output */
};

struct lzd_recovery_io {
    /* Read up to *size bytes and store their number, 0 at the end. Return false on failure. */
    bool (*read)(void *context, void *buffer, size_t *size);
    bool (*write)(void *context, const void *buffer, size_t size);
    void (*on_loss)(void *context, const struct lzd_loss *loss); /* may be NULL */
    void *context;
};

struct lzd_recovery_totals {
    uint64_t saved;               /* bytes of verified text */
    uint64_t filled;              /* bytes of zeros */
    uint64_t frames;              /* whose end was found */
    uint64_t losses;              /* reports of a kind other than LZD_LOSS_NONE */
    struct lzd_fault first_fault; /* where the archive first went wrong, if it did */
};

/*
 * Write every byte of a damaged archive that can be verified, in one pass. Of the options, the
 * two limits and `allocator` count. Damage is no error here: the result is LZD_OK unless a limit,
 * the allocator or `io` failed, and *totals tells what was saved.
 */
LZD_API enum lzd_status lzd_recover(const struct lzd_decoder_options *options,
                                    const struct lzd_recovery_io *io,
                                    struct lzd_recovery_totals *totals);

#ifdef __cplusplus
}
#endif
#endif
