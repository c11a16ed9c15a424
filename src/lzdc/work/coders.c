/*
 * coders.c - the encoder and the decoder that all files of a batch share
 *
 * Setting one up costs more than coding a small file. All files have the same options, so a coder
 * is replaced only when a file deserves more threads.
 */
#include "coders.h"

#include "common/io.h"
#include "common/report.h"
#include "lzdc/files/standard_output.h"
#include "lzdc/system/threads.h"

#include <lzd/protect.h>
#include <unistd.h>

/* Any machine can restore a text of this size. */
enum { HARMLESS_TEXT = 2 << 20 };

/* So many last bytes of a protected archive hold a whole parity record. */
enum { TAIL_SIZE = 16 << 10 };

static struct lzd_encoder *encoder;
static unsigned encoder_threads;
static struct lzd_decoder *decoder;
static struct lzd_decoder_options decoder_settings;

/* ---- Encoding ---- */

static bool has_short_text(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    uint32_t block_size = options->block_size;
    return options->operation == OPERATION_COMPRESS &&
           transfer_is_within(transfer,
                              block_size && block_size < SHORT_TEXT ? block_size : SHORT_TEXT);
}

static struct lzd_encoder_options encoder_options(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    struct lzd_encoder_options settings = {.level = options->level,
                                           .block_size = options->block_size,
                                           .engine = options->engine,
                                           .rsyncable = options->rsyncable,
                                           .live = options->flush != FLUSH_NEVER,
                                           .parse = options->parse,
                                           .protection = options->protection,
                                           .long_window = options->long_window,
                                           .dictionary = options->dictionary.prepared};
    struct thread_budget budget = plan_threads(options, has_short_text(transfer));
    settings.threads =
        budget.threads > 1 ? threads_that_fit(budget, lzd_encoder_memory(&settings)) : 1;
    return settings;
}

static void release_encoder(void) {
    lzd_encoder_free(encoder);
    encoder = NULL;
}

struct lzd_encoder *obtain_encoder(const struct transfer *transfer) {
    struct lzd_encoder_options settings = encoder_options(transfer);
    if (encoder && settings.threads <= encoder_threads && lzd_encoder_reset(encoder) == LZD_OK)
        return encoder;
    release_encoder();
    encoder_threads = settings.threads;
    enum lzd_status status = lzd_encoder_new(&settings, &encoder);
    if (status == LZD_OK)
        return encoder;
    report_status(transfer->input->name, status);
    return NULL;
}

/* ---- Decoding ---- */

bool passes_through(const struct transfer *transfer) {
    return transfer->options->force && transfer->output == STDOUT_FILENO;
}

/* Looking at the machine takes longer than restoring a small file, unless a batch shares it. */
static bool is_one_small_archive(const struct transfer *transfer) {
    const struct lzd_buffers *buffers = &transfer->buffers;
    uint64_t text_size;
    return !has_many_inputs(transfer->options) && !transfer->options->follow &&
           buffers->in_size > 0 && transfer_is_within(transfer, buffers->in_size) &&
           lzd_text_size(NULL, buffers->in, buffers->in_size, &text_size) == LZD_OK &&
           text_size <= HARMLESS_TEXT;
}

/* A file appears whole or not at all, so there is no use in going on to fill it. */
static bool goes_on_after_faults(const struct options *options) {
    return (options->operation == OPERATION_DECOMPRESS || options->operation == OPERATION_LIST) &&
           (!writes_files(options) || options->has_range || options->follow);
}

struct lzd_decoder_options reading_options(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    struct lzd_decoder_options settings = {.memory_limit = options->memory_limit,
                                           .dictionary = options->dictionary.prepared,
                                           .flags = goes_on_after_faults(options) ? LZD_GO_ON : 0};
    if (!options->memory_limit && !is_one_small_archive(transfer)) {
        settings.memory_limit = machine_capacity(this_machine());
        settings.flags |= LZD_LIMIT_BY_TEXT;
    }
    return settings;
}

/* An lzd_read_at_fn for the last so many bytes. A failure will be met again, and reported then. */
static bool read_tail(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct transfer *transfer = context;
    uint64_t start = transfer->input_size > TAIL_SIZE ? transfer->input_size - TAIL_SIZE : 0;
    return read_exactly_at(transfer->input->fd, buffer, size,
                           transfer->input_start + start + offset);
}

/*
 * Whether a file may be protected, though its first bytes do not say so. Other data would be copied
 * without a fault, so there an archive's name is reason enough.
 */
static bool may_hide_parity(const struct transfer *transfer) {
    if (!transfer->input_size)
        return false;
    if (!starts_like_lzd(transfer->head, transfer->head_size))
        return passes_through(transfer) &&
               suffix_size(transfer->input->name, transfer->options->suffix) > 0;
    uint32_t protection = 0;
    uint64_t size = transfer->input_size < TAIL_SIZE ? transfer->input_size : TAIL_SIZE;
    return lzd_find_protection(NULL, read_tail, (void *)transfer, size, size, &protection) ==
               LZD_OK &&
           protection > 0;
}

static struct lzd_decoder_options decoder_options(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    struct thread_budget budget =
        plan_threads(options, transfer_is_within(transfer, SHORT_ARCHIVE));
    struct lzd_decoder_options settings = reading_options(transfer);
    settings.threads = budget.threads;
    settings.thread_memory = budget.memory;
    settings.pass_through = passes_through(transfer);
    if (options->operation != OPERATION_CONVERT)
        settings.flags |= may_hide_parity(transfer) ? LZD_HEAL_ALL : LZD_SEEK_PARITY;
    if (options->operation == OPERATION_LIST && options->verbosity == VERBOSITY_VERBOSE)
        settings.flags |= LZD_HASH_SHORT_FRAME;
    return settings;
}

static bool decoder_serves(const struct lzd_decoder_options *wanted) {
    return decoder && wanted->threads <= decoder_settings.threads &&
           wanted->flags == decoder_settings.flags &&
           wanted->pass_through == decoder_settings.pass_through;
}

static void release_decoder(void) {
    lzd_decoder_free(decoder);
    decoder = NULL;
}

struct lzd_decoder *obtain_decoder(const struct transfer *transfer) {
    struct lzd_decoder_options settings = decoder_options(transfer);
    if (decoder_serves(&settings) && lzd_decoder_reset(decoder) == LZD_OK)
        return decoder;
    release_decoder();
    decoder_settings = settings;
    enum lzd_status status = lzd_decoder_new(&settings, &decoder);
    if (status == LZD_OK)
        return decoder;
    report_status(transfer->input->name, status);
    return NULL;
}

void release_coders(void) {
    release_encoder();
    release_decoder();
}
