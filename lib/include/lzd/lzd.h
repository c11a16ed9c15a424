/*
 * lzd/lzd.h - compress and restore .lzd archives
 *
 *     one call     lzd_compress, lzd_decompress
 *     streams      lzd_encoder, lzd_decoder: the caller owns both buffers, of any size
 *     ranges       lzd_reader: any part of the original, from a seekable archive
 *     recovery     lzd_recover: whatever can still be verified in a damaged archive
 *     factors      lzd_factorize: the LZD factorization of a text, with no archive
 *
 * "Text" is the original data, whatever it holds. In every options struct zero means the default,
 * so start from `= {0}`; a NULL pointer to options means all defaults.
 */
#ifndef LZD_LZD_H
#define LZD_LZD_H

#include <lzd/base.h>
#include <lzd/dictionary.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LZD_MIN_LEVEL 1
#define LZD_DEFAULT_LEVEL 6
#define LZD_MAX_LEVEL 9
#define LZD_MIN_BLOCK_SIZE ((uint32_t)64 << 10)
#define LZD_MAX_BLOCK_SIZE ((uint32_t)256 << 20)
#define LZD_MAX_THREADS 256
#define LZD_MAX_PROTECTION 10000 /* hundredths of a percent */
#define LZD_MIN_LONG_WINDOW ((uint64_t)64 << 10)
#define LZD_MAX_LONG_WINDOW ((uint64_t)2 << 30)

/* ---- Factors ---- */

#define LZD_NO_HALF UINT32_MAX

/* Halves 0-255 are bytes. Factors count from 256; in an encoder or decoder, within each block. */
struct lzd_factor {
    uint64_t offset; /* from the start of the whole text */
    uint32_t length;
    uint32_t left, right; /* `right` is LZD_NO_HALF if the last factor has one half. */
};

/* Called for each factor in order, from the thread that called the library. */
typedef void lzd_factor_fn(void *context, const struct lzd_factor *factor);

/* The trie that finds them. All give the same factors, and the same bytes. */
enum lzd_engine {
    LZD_ENGINE_TUNED = 0,
    LZD_ENGINE_GENERAL = 1, /* the trie of lzd/trie.h, in its ordered variant */
    LZD_ENGINE_HASHED = 2   /* its hashed variant, just as in the paper's theorem */
};

struct lzd_factorize_options {
    enum lzd_engine engine;
    struct lzd_allocator allocator;
};

#define LZD_MAX_FACTORIZED ((size_t)2 << 30)

/*
 * Hand the greedy LZD factorization of a whole text to `on_factor`. `options` may be NULL. It holds
 * a copy of the text, and with the tuned trie about 40 bytes for each factor. Returns LZD_OK;
 * LZD_ERR_MEMORY, perhaps after some factors; or LZD_ERR_USAGE, above LZD_MAX_FACTORIZED bytes too.
 */
LZD_API enum lzd_status lzd_factorize(const struct lzd_factorize_options *options, const void *text,
                                      size_t size, lzd_factor_fn *on_factor, void *context);

/* ---- Options ---- */

/* How a block is parsed. */
enum lzd_parse {
    LZD_PARSE_AUTO = 0,   /* as the level says, at some by a trial on each block */
    LZD_PARSE_GREEDY = 1, /* exact LZD by itself, on the text as it is */
    LZD_PARSE_FREE = 2    /* never pairs: the level's LZ77, or LZD with escapes */
};

enum lzd_coding {
    LZD_CODING_STORED = 1,
    LZD_CODING_HUFFMAN = 2,
    LZD_CODING_SLOTS = 3,
    LZD_CODING_MODEL = 4, /* These two hold factor pairs, */
    LZD_CODING_FREE = 5,  /* and these two literals and matches. */
    LZD_CODING_FREE_MODEL = 6
};
#define LZD_CODING_LIMIT 8

/* How a block was coded, and why. The strings are static, in English, and for people only. */
struct lzd_block_report {
    uint64_t offset, size, coded_size;
    const char *parser, *reason;
    enum lzd_coding coding; /* of its parsed text; 0 if it has none */
    /* Bytes of its text: with a filter; in far matches; not parsed; parsed, but in vain. */
    uint32_t filtered, far, unparsed, taken_back;
};

/* Called for each block in order, from the thread that called the library. */
typedef void lzd_block_fn(void *context, const struct lzd_block_report *report);

/* Buffer sizes, `threads`, `engine` and the processor change no byte of the archive. */
struct lzd_encoder_options { /* NOLINT(clang-analyzer-optin.performance.Padding): it grows last */
    int level;
    uint32_t block_size; /* By default it follows from the level. */
    unsigned threads;    /* The most blocks in work at once. 0 or 1 starts no thread. */
    enum lzd_engine engine;
    bool rsyncable; /* Choose block ends by content. */
    bool live;      /* Flushes will come: keep the coding that suits short chunks available. */
    /* Gets each block's greedy factors, at its end. It changes no byte, and implies one thread. */
    lzd_factor_fn *on_factor;
    void *context; /* for on_factor and on_block */
    struct lzd_allocator allocator;
    enum lzd_parse parse;
    uint32_t protection;  /* parity, in hundredths of a percent of the archive */
    uint64_t long_window; /* Find repeats up to so many bytes before a block. */
    const struct lzd_dictionary *dictionary;
    lzd_block_fn *on_block;
    bool index; /* Add what makes lzd/index.h quick. */
};

enum lzd_decoder_flag {
    /* Stop at the end of a frame, and leave the rest of the input untouched. */
    LZD_ONE_FRAME = 1,
    /*
     * Go on where a frame was left unfinished and another begins, and past damage that lies before
     * a decoder's range. Each time, the summary's `passed_faults` grows.
     */
    LZD_GO_ON = 2,
    /* Hold `memory_limit` against the text as it arrives, not against what a header allows. */
    LZD_LIMIT_BY_TEXT = 4,
    /* A short frame states no hash. Decode the first, even for a summary alone, and supply it. */
    LZD_HASH_SHORT_FRAME = 8,
    /* Refuse a damaged note, such as one of the index, rather than count it in the summary. */
    LZD_CHECK_NOTES = 16,
    /* Skip parity (lzd/protect.h), so that no input is held for it and damage is an error. */
    LZD_NO_HEALING = 0x100,
    /* Before LZD_FINISH too, search what is no frame for the parity of one that lost its start. */
    LZD_SEEK_PARITY = 0x200,
    /* Search all input for parity, whatever its headers say. */
    LZD_HEAL_ALL = 0x400
};

struct lzd_decoder_options {
    unsigned threads;
    uint64_t thread_memory; /* Use fewer threads where together they would need more than this. */
    uint64_t memory_limit;  /* Refuse what needs more on one thread. By default, nothing. */
    uint64_t output_limit;  /* Stop with LZD_ERR_OUTPUT_LIMIT rather than hand out more. */
    bool pass_through;      /* Copy foreign input, and whatever follows the last frame, as it is. */
    /* Gets the greedy factors of each block's text, at its end. It implies one thread. */
    lzd_factor_fn *on_factor;
    void *context; /* for on_factor */
    struct lzd_allocator allocator;
    const struct lzd_dictionary *dictionary;
    uint64_t flags; /* of enum lzd_decoder_flag */
};

/* The most memory that one thread of an encoder needs, or 0 if the options are not valid. */
LZD_API uint64_t lzd_encoder_memory(const struct lzd_encoder_options *options);

/* ---- One call ---- */

/*
 * Room enough for the archive of any text of this size, or 0 if that does not fit in a size_t. It
 * holds for all options but `protection` and `index`. Flushes add to an archive.
 */
LZD_API size_t lzd_compress_bound(size_t text_size);

/* Likewise, with the parity and the index that these options ask for. */
LZD_API size_t lzd_compress_bound_for(const struct lzd_encoder_options *options, size_t text_size);

/*
 * On entry *out_size is the room at `out`; on return, the number of bytes written. Both return
 * LZD_OK, LZD_ERR_OUTPUT_LIMIT if the room is too small, or an error of the stream calls.
 */
LZD_API enum lzd_status lzd_compress(const struct lzd_encoder_options *options, const void *in,
                                     size_t in_size, void *out, size_t *out_size);
LZD_API enum lzd_status lzd_decompress(const struct lzd_decoder_options *options, const void *in,
                                       size_t in_size, void *out, size_t *out_size);

/*
 * The size of the text of an archive in memory, without decoding it: the chunks' checks are not
 * tested. Of the options, LZD_ONE_FRAME and `allocator` count. The errors are lzd_decode's.
 */
LZD_API enum lzd_status lzd_text_size(const struct lzd_decoder_options *options, const void *in,
                                      size_t in_size, uint64_t *text_size);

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
    /*
     * Make all input so far decodable, keeping the dictionary. To a decoder this is LZD_DRAIN;
     * under LZD_GO_ON it also says that the input has come to a standstill, so that a half-written
     * record is given up if a new frame starts inside it.
     */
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

/*
 * Save a copy: borrow *room for the next input, fill some of it, and give just that to the next
 * lzd_encode as its input. *size goes in as the bytes wanted, and comes back as those that fit,
 * at least 1. Earlier input must be used up.
 */
LZD_API enum lzd_status lzd_encoder_room(struct lzd_encoder *encoder, uint8_t **room, size_t *size);

/*
 * Drop what is in work, and any error, and start on a new frame with the same options. Memory and
 * threads are kept, and the bytes are those of a new encoder.
 */
LZD_API enum lzd_status lzd_encoder_reset(struct lzd_encoder *encoder);

/* Stops the threads, without waiting for their blocks. NULL is allowed, as in every _free. */
LZD_API void lzd_encoder_free(struct lzd_encoder *encoder);

/* Why reading an archive failed. */
struct lzd_fault {
    enum lzd_status status; /* LZD_OK if nothing has failed */
    uint64_t offset;        /* in the archive: the record at fault, or where the input ended */
    uint64_t memory_needed; /* with LZD_ERR_MEMORY_LIMIT */
    const char *detail;     /* The rule that was broken, in English; static, never NULL. */
};

/* What a decoder has read so far. */
struct lzd_summary {
    uint64_t archive_size, text_size;
    uint64_t frames; /* that have ended */
    uint64_t blocks;
    uint64_t chunks[LZD_CODING_LIMIT]; /* by enum lzd_coding */
    uint64_t filtered_chunks;
    bool between_frames;           /* The last record ended a frame. */
    struct lzd_needs needs;        /* of the latest frame that has any */
    uint32_t protection;           /* of the latest parity, in hundredths of a percent */
    uint64_t parity_size;          /* bytes of the archive that are parity, */
    uint64_t healed;               /* and that parity has mended */
    uint64_t passed_faults;        /* under LZD_GO_ON, */
    uint64_t unfinished_frames;    /* those of them that were unfinished frames, */
    struct lzd_fault passed_fault; /* and the latest: LZD_ERR_TRUNCATED for an unfinished frame */
    bool has_text_hash;            /* The archive so far is one frame, */
    uint64_t text_hash;            /* and this is the 64-bit XXH3 of its text. */
    uint64_t needs_hash;           /* lzd_dictionary_hash for `needs`, or 0 if only `id` is known */
    bool needs_by_crc;             /* That `id` is a CRC-32, as the frame is of version 2. */
    bool has_index;                /* A frame was written with the option `index`. */
    uint64_t damaged_notes;        /* They have cost no text, but the user should be told. */
};

struct lzd_decoder;

LZD_API enum lzd_status lzd_decoder_new(const struct lzd_decoder_options *options,
                                        struct lzd_decoder **decoder);

/*
 * Before the first lzd_decode: hand out only `length` bytes from `start` of the text, cut short
 * at its end. Blocks before the range are skipped without decoding. lzd_decode returns LZD_DONE
 * once the range is out and the rest of its last block has been checked, or at a pause where its
 * writer has flushed. With `start` at UINT64_MAX the whole archive is walked and none of it
 * decoded, which is the quick way to a summary.
 */
LZD_API enum lzd_status lzd_decoder_set_range(struct lzd_decoder *decoder, uint64_t start,
                                              uint64_t length);

/*
 * Decode one or more frames, which zero bytes may follow. No byte is handed out before its check
 * has passed, and all sound text before a fault is handed out before the error is returned. After
 * an error every call returns that error. On one thread, each chunk comes out as soon as it is in.
 * That the chunks are all of one text is checked after them, so only LZD_DONE vouches for that.
 */
LZD_API enum lzd_status lzd_decode(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                                   enum lzd_action action);

/*
 * Like lzd_decode, but the output buffer is not used and no byte is copied: *text points at the
 * next *size bytes, which are good until the next call with this decoder. If there are any, the
 * result is LZD_OK and the call is to be repeated, as if the output had been full.
 */
LZD_API enum lzd_status lzd_decode_view(struct lzd_decoder *decoder, struct lzd_buffers *buffers,
                                        enum lzd_action action, const uint8_t **text, size_t *size);

/* Both point into the decoder, and later calls of lzd_decode update what they point to. */
LZD_API const struct lzd_fault *lzd_decoder_fault(const struct lzd_decoder *decoder);
LZD_API const struct lzd_summary *lzd_decoder_summary(const struct lzd_decoder *decoder);

/* Start on a new archive with the same options and no range. Memory and threads are kept. */
LZD_API enum lzd_status lzd_decoder_reset(struct lzd_decoder *decoder);

LZD_API void lzd_decoder_free(struct lzd_decoder *decoder);

/* ---- Ranges ---- */

/* Fill `buffer` with exactly `size` bytes from `offset` of the archive. Return false on failure. */
typedef bool lzd_read_at_fn(void *context, uint64_t offset, void *buffer, size_t size);

struct lzd_reader;

/* Reads nothing. Of the options, `memory_limit`, `dictionary`, `flags` and `allocator` count. */
LZD_API enum lzd_status lzd_reader_new(const struct lzd_decoder_options *options,
                                       lzd_read_at_fn *read_at, void *context,
                                       uint64_t archive_size, struct lzd_reader **reader);

/* The size of the whole text, without decoding it. It fails if damage hides the end of the text. */
LZD_API enum lzd_status lzd_reader_size(struct lzd_reader *reader, uint64_t *text_size);

/*
 * Like pread: copy up to `size` bytes from `offset` of the text and store their number in *count,
 * which is less than `size` only at the end of the text or after an error. Reading on from where
 * the last call stopped decodes nothing twice. The reader can be used again after an error.
 * A block is held against its seal and the index before any of it is copied.
 */
LZD_API enum lzd_status lzd_reader_read(struct lzd_reader *reader, uint64_t offset, void *buffer,
                                        size_t size, size_t *count);

/* Whether an index was missing or wrong, so that the reader had to walk past a fault. */
LZD_API bool lzd_reader_rebuilt_index(const struct lzd_reader *reader);

/* Whether all such faults were frames that lack their end, as while they are being written. */
LZD_API bool lzd_reader_is_only_unfinished(const struct lzd_reader *reader);

/* The cause of the latest error. It points into the reader. */
LZD_API const struct lzd_fault *lzd_reader_fault(const struct lzd_reader *reader);

LZD_API void lzd_reader_free(struct lzd_reader *reader);

/* ---- Recovery ---- */

enum lzd_loss_kind {
    LZD_LOSS_NONE = 0,    /* The archive is damaged here, but no text is missing. */
    LZD_LOSS_FILLED = 1,  /* `text_size` bytes are lost, and zeros stand in for them. */
    LZD_LOSS_UNKNOWN = 2, /* Text may be missing, but how much is unknown or past belief. */
    /*
     * These `text_size` bytes were written, and each chunk of them is sound. But together, or with
     * the other blocks of their frame, they fail a check: they are pieces of different texts.
     */
    LZD_LOSS_MIXED = 3,
    /* From here on, chunks are tried with a dictionary other than the one that they need. */
    LZD_LOSS_DOUBTFUL = 4
};

/* Where parity has put lost bytes back, offsets are those of the mended archive. */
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
 * two limits, `dictionary`, `flags` and `allocator` count. Damage is no error here: the result is
 * LZD_OK unless a limit, the allocator or `io` failed, or the dictionary is missing or of no use,
 * and *totals tells what was saved. A stretch that is repeated, or a frame that breaks off and
 * starts again, is written once.
 */
LZD_API enum lzd_status lzd_recover(const struct lzd_decoder_options *options,
                                    const struct lzd_recovery_io *io,
                                    struct lzd_recovery_totals *totals);

struct lzd_recovery_options {
    /*
     * Write over zeros that were written before, `offset` bytes into the output. It gets the `io`'s
     * context. With it, blocks that come out of order are saved, and a frame's gaps are reported
     * when it ends.
     */
    bool (*write_at)(void *context, uint64_t offset, const void *buffer, size_t size);
    bool has_range; /* Write only `length` bytes from `start`, and report what bears on them. */
    uint64_t start, length;
};

/* lzd_recover with more choices. A loss's `text_offset` counts in the whole text, range or not. */
LZD_API enum lzd_status lzd_recover_with(const struct lzd_decoder_options *options,
                                         const struct lzd_recovery_options *choices,
                                         const struct lzd_recovery_io *io,
                                         struct lzd_recovery_totals *totals);

#ifdef __cplusplus
}
#endif
#endif
