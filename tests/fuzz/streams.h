/* streams.h - the stream calls, driven with buffers of random sizes */
#ifndef TESTS_FUZZ_STREAMS_H
#define TESTS_FUZZ_STREAMS_H

#include "fuzz/fuzz.h"

#include <lzd/lzd.h>

/* Limits that keep one input quick. An archive that passes one is refused, which is no find. */
enum { MAX_TEXT = 1 << 19, MAX_DECODER_MEMORY = 1 << 29 };

struct sink {
    size_t size;
    uint8_t bytes[2 * MAX_TEXT];
};

bool sink_holds(const struct sink *sink, const uint8_t *bytes, size_t size);

typedef enum lzd_status step_fn(void *stream, struct lzd_buffers *buffers, enum lzd_action action);

/*
 * Give all of the input to one stream, ending with `action`, and add its output to `sink`. Returns
 * the last status. With a NULL `seed` the buffers are as large as they can be.
 */
enum lzd_status pump(step_fn *step, void *stream, const uint8_t *in, size_t size,
                     enum lzd_action last_action, struct sink *sink, uint64_t *seed);
enum lzd_status pump_encoder(struct lzd_encoder *encoder, const uint8_t *in, size_t size,
                             enum lzd_action action, struct sink *sink, uint64_t *seed);
enum lzd_status pump_decoder(struct lzd_decoder *decoder, const uint8_t *in, size_t size,
                             enum lzd_action action, struct sink *sink, uint64_t *seed);

struct lzd_decoder_options limited_options(void);

/* Decode a whole archive into `text`, under those limits and unhealed. LZD_DONE if it is sound. */
enum lzd_status decode_archive(const uint8_t *archive, size_t size, unsigned threads,
                               struct sink *text, uint64_t *seed);

bool is_limit(enum lzd_status status);
bool is_refusal(enum lzd_status status);

#endif
