/*
 * transfer.h - moving the bytes of one input through the library to its output
 *
 * Failures to read or write are reported here, and reach the caller as false or LZD_ERR_IO.
 */
#ifndef LZDC_TRANSFER_H
#define LZDC_TRANSFER_H

#include "common/reader/formats.h"
#include "lzdc/files/input.h"
#include "lzdc/files/sparse.h"

#include <sys/types.h>

enum result {
    RESULT_COMPLETE,
    RESULT_PARTIAL,  /* The output is of use, but may lack something of the input. */
    RESULT_NEEDLESS, /* The output is the same as the input, and need not replace it. */
    RESULT_FAILED
};

/* Takes output in place of a file. It reports its own failure. */
typedef bool sink_fn(void *context, const uint8_t *bytes, size_t size);

struct transfer {
    const struct options *options;
    const struct input *input;
    uint64_t input_start,
        input_size; /* The size is 0 unless the input can be read at any offset. */
    int output;     /* -1 discards. */
    const char *output_name;
    uint64_t output_start; /* for transfer_rewrite */
    struct sparse_file sparse;
    sink_fn *sink; /* If set, it takes the output instead. */
    void *sink_context;
    bool has_enough;      /* The sink wants no more. */
    bool stops_following; /* The end is where the archive has got to now. */
    bool has_index, has_bad_index, was_healed;

    struct lzd_buffers buffers; /* `in` is what has been read and not yet used. */
    bool ended;                 /* The last read found the end. */
    bool is_broken; /* It was an error, of a stream whose bytes so far are to be saved. */
    uint64_t bytes_read, bytes_written;
    uint64_t converted_size; /* the text that --convert has passed on */
    int stop_request; /* If this is a descriptor, the input ends soon after it gets readable. */
    uint64_t stop_deadline;
    size_t last_bytes;           /* how many are still to be read after that */
    uint64_t waited_ms;          /* for input, since the last pause */
    const struct format *format; /* of the last member that was read, if it was not by the index */
    bool has_parity;             /* Some has been seen. */
    uint64_t reported_up_to; /* Faults that were passed before this offset have been reported. */
    uint8_t head[MAGIC_SIZE];
    size_t head_size;
};

void transfer_init(struct transfer *transfer, const struct options *options,
                   const struct input *input, int output, const char *output_name);

/* Read into the caller's buffer; see read_some. */
ssize_t transfer_read(struct transfer *transfer, void *buffer, size_t size);

/* Take note of the whole input, which has been read by other means. */
void transfer_count_read(struct transfer *transfer, const void *bytes, size_t size);

/* An lzd_read_at_fn, whose context is the transfer. */
bool transfer_read_at(void *context, uint64_t offset, void *buffer, size_t size);

/* Add one read of at most `limit` bytes to buffers.in, which is empty or has not been used yet. */
bool transfer_fill(struct transfer *transfer, size_t limit);

/* The first fill. It takes all of a short input that is at hand, so that `ended` tells of that. */
bool transfer_start(struct transfer *transfer);

/* After transfer_start: whether the input is known to be at most this long. */
bool transfer_is_within(const struct transfer *transfer, uint64_t size);

/* The format of the first bytes that were read, or NULL. */
const struct format *transfer_format(const struct transfer *transfer);

/* The same at an offset of an input that has a size. Nothing is consumed. */
const struct format *transfer_format_at(const struct transfer *transfer, uint64_t offset);

/* Wait this long at most. True if a read would not block. */
bool transfer_has_input(const struct transfer *transfer, int milliseconds);

/* Go back to the start of an input that has a size. */
bool transfer_rewind(struct transfer *transfer);

/* Whether no input comes for this long, or shorter gaps have added up to several times as much. */
bool transfer_input_pauses(struct transfer *transfer, int milliseconds);

/* The second is for a sink, and goes to the output itself. */
bool transfer_write(struct transfer *transfer, const void *bytes, size_t size);
bool transfer_write_out(struct transfer *transfer, const void *bytes, size_t size);

/* Whether bytes that were written can be written over. Call it before the first write. */
bool transfer_can_rewrite(struct transfer *transfer);
bool transfer_rewrite(struct transfer *transfer, uint64_t offset, const void *bytes, size_t size);

/* Before a wait, and at the end: add the zeros that a sparse output has put off. */
bool transfer_settle(struct transfer *transfer);

typedef enum lzd_status coder_fn(void *coder, struct lzd_buffers *buffers, enum lzd_action action);

/* Call `code` and write what it gives, until it has used buffers.in and completed the action. */
enum lzd_status transfer_pump(struct transfer *transfer, coder_fn *code, void *coder,
                              enum lzd_action action);

/* Like a coder_fn, but it lends out its own bytes instead of filling buffers->out. */
typedef enum lzd_status viewer_fn(void *coder, struct lzd_buffers *buffers, enum lzd_action action,
                                  const uint8_t **bytes, size_t *size);

enum lzd_status transfer_pump_views(struct transfer *transfer, viewer_fn *view, void *coder,
                                    enum lzd_action action);

struct progress_counts transfer_counts(const struct transfer *transfer);

#endif
