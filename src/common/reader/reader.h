/*
 * reader.h - the one way in which a command reads a compressed file
 *
 *     source     a descriptor's text, for a command that only wants that
 *       reader   the layers, one inside the other
 *         layer  its members, each in the format that its first bytes tell (formats)
 *           codecs, compress, and the library's lzd_decoder
 *
 * Bytes that follow an archive, or stand under an archive's name, are never taken for text.
 * Threads may read at once, each with a reader or source of its own.
 */
#ifndef COMMON_READER_READER_H
#define COMMON_READER_READER_H

#include "formats.h"

#include <lzd/lzd.h>

enum { MAX_LAYERS = 8 };

struct reader_options {
    const char *name; /* of the file, for its suffix; or NULL */

    /* Take off every layer of compression, of which there may be none; not just exactly one. */
    bool peels;
    bool copies_other_data; /* as zcat -f does; not with `peels` */

    /*
     * Hand out only this part of the text; not with `peels`. The end comes when the part has been
     * checked. With `start` at UINT64_MAX, lzd frames are only counted.
     */
    uint64_t start, end;
    bool has_end;

    /* Its `memory_limit` holds for each layer of any format, unless it is LZD_LIMIT_BY_TEXT. */
    struct lzd_decoder_options decoding;
    void (*on_passed_fault)(void *context, const struct lzd_fault *fault); /* see LZD_GO_ON */
    void *context;
};

struct reader;

/* NULL if memory ran out. */
struct reader *reader_new(const struct reader_options *options);

/*
 * Take all of buffers->in, and lend out the next *size bytes of text until the next call. If there
 * are any, call again. Otherwise LZD_OK asks for more input, which may now take the place of the
 * old; LZD_DONE is the end; and an error stays. The actions are those of lzd_decode.
 */
enum lzd_status reader_view(struct reader *reader, struct lzd_buffers *buffers,
                            enum lzd_action action, const uint8_t **text, size_t *size);

/* Want no more text. The end then comes as soon as all that was handed out has been checked. */
void reader_stop(struct reader *reader);

/* Whether some of the text that was handed out has not passed its check. */
bool reader_is_in_doubt(const struct reader *reader);

/* Of the layer that has failed, or else of the outermost. The format is NULL for plain text. */
const struct lzd_fault *reader_fault(const struct reader *reader);
const struct format *reader_format(const struct reader *reader);

/* Of the outermost layer. Members count as frames. */
struct lzd_summary reader_summary(const struct reader *reader);

/* Print the message for its error. */
void reader_explain(const struct reader *reader, const char *name);

/* Let go of its decoders and buffers. It can still tell and explain its fault, and be freed. */
void reader_close(struct reader *reader);

void reader_free(struct reader *reader);

/*
 * A reader leaves its lzd_decoder for the next one on the same thread. Call this to free it, before
 * the thread ends or the dictionary goes.
 */
void release_spare_decoder(void);

#endif
