/*
 * coders.c - the encoder that all files of a batch share, and the settings for reading each
 *
 * Setting up an encoder costs more than coding a small file, so it is replaced only when a file
 * deserves more threads, or is to keep settings of its own.
 */
#include "coders.h"

#include "common/message.h"
#include "common/reader/source.h"
#include "common/report.h"
#include "lzdc/system/threads.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

/* Any machine can restore a text of this size. */
enum { HARMLESS_TEXT = 2 << 20 };

static _Thread_local struct lzd_encoder *encoder;
static _Thread_local struct lzd_encoder_options encoder_settings;
static _Thread_local const char *input_name; /* of the file that it has in hand */
static _Thread_local struct lzd_block_report latest;

/* ---- Encoding ---- */

static bool has_short_text(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    uint32_t block_size = options->block_size;
    return options->operation == OPERATION_COMPRESS &&
           transfer_is_within(transfer,
                              block_size && block_size < SHORT_TEXT ? block_size : SHORT_TEXT);
}

static void note_block(void *none, const struct lzd_block_report *block) {
    (void)none;
    latest = *block;
}

const struct lzd_block_report *latest_block(void) { return &latest; }

static void show_block(void *name, const struct lzd_block_report *block) {
    note_block(NULL, block);
    message(*(const char **)name,
            "block at %" PRIu64 ": %" PRIu64 " -> %" PRIu64
            " bytes, coding %d, %s: %s; filtered %" PRIu32 ", far %" PRIu32 ", unparsed %" PRIu32
            ", taken back %" PRIu32,
            block->offset, block->size, block->coded_size, (int)block->coding, block->parser,
            block->reason, block->filtered, block->far, block->unparsed, block->taken_back);
}

struct lzd_encoder_options encoder_options(const struct options *options) {
    return (struct lzd_encoder_options){.level = options->level,
                                        .block_size = options->block_size,
                                        .engine = options->engine,
                                        .rsyncable = options->rsyncable,
                                        .index = options->index,
                                        .live = options->flush != FLUSH_NEVER,
                                        .parse = options->parse,
                                        .protection = options->protection,
                                        .long_window = options->long_window,
                                        .dictionary = options->dictionary.prepared,
                                        .on_block = options->shows_blocks ? show_block : note_block,
                                        .context = &input_name};
}

static void release_encoder(void) {
    lzd_encoder_free(encoder);
    encoder = NULL;
}

uint64_t window_for(const struct options *options, uint64_t text_size) {
    enum { STEP = 1 << 20 };
    if (!options->window_fits_text || text_size <= options->long_window)
        return options->long_window;
    return text_size < MOST_BARE_WINDOW ? text_size + -text_size % STEP : MOST_BARE_WINDOW;
}

static uint64_t window_of(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    return window_for(options, options->operation == OPERATION_COMPRESS ? transfer->input_size : 0);
}

/* All threads share the window. */
static unsigned choose_threads(const struct transfer *transfer,
                               struct lzd_encoder_options settings) {
    struct thread_budget budget = plan_threads(transfer->options, has_short_text(transfer));
    budget.memory -= settings.long_window < budget.memory ? settings.long_window : budget.memory;
    settings.long_window = 0;
    return budget.threads > 1 ? threads_that_fit(budget, lzd_encoder_memory(&settings)) : 1;
}

/* The system would grant a window that it cannot fill, and then kill the process. */
static bool can_fill_window(const struct transfer *transfer, uint64_t window) {
    uint64_t filled = window < transfer->input_size ? window : transfer->input_size;
    return filled <= HARMLESS_TEXT || filled < machine_capacity(this_machine());
}

enum lzd_status prepare_encoder(const struct transfer *transfer, struct lzd_encoder **prepared) {
    struct lzd_encoder_options settings = encoder_options(transfer->options);
    settings.long_window = window_of(transfer);
    settings.threads = choose_threads(transfer, settings);
    input_name = transfer->input->name;
    latest = (struct lzd_block_report){0};
    *prepared = NULL;
    if (!can_fill_window(transfer, settings.long_window))
        return LZD_ERR_MEMORY;
    *prepared = encoder;
    if (encoder && settings.threads <= encoder_settings.threads &&
        settings.level == encoder_settings.level &&
        settings.block_size == encoder_settings.block_size &&
        settings.index == encoder_settings.index &&
        settings.protection == encoder_settings.protection &&
        settings.long_window == encoder_settings.long_window &&
        lzd_encoder_reset(encoder) == LZD_OK)
        return LZD_OK;
    release_encoder();
    encoder_settings = settings;
    enum lzd_status status = lzd_encoder_new(&settings, &encoder);
    *prepared = encoder;
    return status;
}

bool check_encoding(const struct transfer *transfer, enum lzd_status status) {
    const char *name = transfer->input->name;
    uint64_t mebibytes = window_of(transfer) >> 20;
    if (status == LZD_OK || status == LZD_DONE)
        return true;
    if (status != LZD_ERR_MEMORY)
        return status != LZD_ERR_IO && report_status(name, status);
    if (mebibytes < 4)
        return report_error(name, "out of memory; a lower level or a smaller -B needs less");
    return report_error(name,
                        "out of memory with a window of %" PRIu64 " MiB; a smaller one, such as "
                        "--long=%" PRIu64 "M, needs less, as does a lower level",
                        mebibytes, mebibytes / 4);
}

struct lzd_encoder *obtain_encoder(const struct transfer *transfer) {
    struct lzd_encoder *prepared;
    return check_encoding(transfer, prepare_encoder(transfer, &prepared)) ? prepared : NULL;
}

/* ---- Decoding ---- */

static bool passes_through(const struct transfer *transfer) {
    return transfer->options->force && transfer->options->operation == OPERATION_DECOMPRESS &&
           !transfer->options->all_layers && transfer->output == STDOUT_FILENO;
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

/* Other data would be copied without a fault, so there an archive's name is reason enough. */
static uint64_t healing(const struct transfer *transfer) {
    if (transfer_format(transfer) == &lzd_format)
        return healing_for(transfer->input->fd, transfer->input_start, transfer->input_size);
    return transfer->input_size && passes_through(transfer) &&
                   suffix_size(transfer->input->name, transfer->options->suffix) > 0
               ? LZD_HEAL_ALL
               : LZD_SEEK_PARITY;
}

static struct lzd_decoder_options decoder_options(const struct transfer *transfer) {
    const struct options *options = transfer->options;
    struct thread_budget budget =
        plan_threads(options, transfer_is_within(transfer, SHORT_ARCHIVE));
    struct lzd_decoder_options settings = reading_options(transfer);
    settings.threads = budget.threads;
    settings.thread_memory = budget.memory;
    settings.flags |= healing(transfer);
    if (options->operation == OPERATION_LIST && options->verbosity == VERBOSITY_VERBOSE)
        settings.flags |= LZD_HASH_SHORT_FRAME;
    return settings;
}

/* A suffix that -S gave may be another format's too. */
struct reader_options reader_options(const struct transfer *transfer) {
    const char *name = transfer->input->name, *suffix = transfer->options->suffix;
    bool is_renamed = strcmp(suffix, DEFAULT_SUFFIX) != 0 && suffix_size(name, suffix) > 0;
    return (struct reader_options){.name = is_renamed ? "archive" DEFAULT_SUFFIX : name,
                                   .peels = transfer->options->all_layers,
                                   .copies_other_data = passes_through(transfer),
                                   .decoding = decoder_options(transfer)};
}

void release_coders(void) {
    release_encoder();
    release_spare_decoder();
}
