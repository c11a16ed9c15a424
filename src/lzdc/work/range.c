/* range.c - reading an archive by its index, and --range wherever that cannot be done */
#include "restore.h"

#include "coders.h"
#include "common/machine.h"
#include "common/report.h"
#include "diagnose.h"
#include "tail.h"

#include <lzd/protect.h>

static uint64_t smaller(uint64_t a, uint64_t b) { return a < b ? a : b; }

static uint64_t start_from_end(const struct range *range, uint64_t text_size) {
    return text_size - smaller(range->start, text_size);
}

/* ---- By the index ---- */

/* Whatever else the input is, reading it from the front will tell. */
static bool is_seekable_archive(const struct transfer *transfer) {
    return transfer_format_at(transfer, 0) == &lzd_format;
}

/* The index knows nothing of members in other formats. */
static bool meets_other_member(const struct transfer *transfer, const struct lzd_reader *reader,
                               enum lzd_status status) {
    const struct format *format =
        status == LZD_ERR_TRAILING || status == LZD_ERR_DAMAGED
            ? transfer_format_at(transfer, lzd_reader_fault(reader)->offset)
            : NULL;
    return format && format->codec;
}

enum lzd_status open_reader(struct transfer *transfer, struct lzd_reader **reader) {
    struct lzd_decoder_options settings = reading_options(transfer);
    return lzd_reader_new(&settings, transfer_read_at, transfer, transfer->input_size, reader);
}

static struct reading outcome_of(const struct lzd_reader *reader, enum lzd_status status) {
    return (struct reading){status, lzd_reader_fault(reader), NULL, lzd_reader_healed(reader),
                            lzd_reader_rebuilt_index(reader)};
}

enum result judge_reader(struct transfer *transfer, const struct lzd_reader *reader,
                         enum lzd_status status) {
    bool is_only_unfinished = lzd_reader_is_only_unfinished(reader);
    if (is_only_unfinished && status != LZD_ERR_TRUNCATED)
        report_warning(transfer->input->name,
                       "holds an unfinished archive, which may lack its end");
    else if (lzd_reader_rebuilt_index(reader) && !is_only_unfinished)
        report_warning(transfer->input->name, "is damaged, or its index is; found the blocks by "
                                              "walking it (lzdc -t --recover tells what is lost)");
    return judge(transfer, outcome_of(reader, status));
}

bool indexed_text_size(struct transfer *transfer, uint64_t *text_size) {
    struct lzd_reader *reader;
    if (!is_seekable_archive(transfer) || open_reader(transfer, &reader) != LZD_OK)
        return false;
    bool known = lzd_reader_size(reader, text_size) == LZD_OK && !lzd_reader_rebuilt_index(reader);
    if (known)
        judge(transfer, outcome_of(reader, LZD_OK));
    lzd_reader_free(reader);
    return known;
}

struct cursor {
    const struct transfer *transfer;
    struct lzd_reader *reader;
    uint64_t offset, left;
};

/* A coder_fn that takes no input. */
static enum lzd_status read_on(void *context, struct lzd_buffers *buffers, enum lzd_action action) {
    (void)action;
    struct cursor *cursor = context;
    if (cursor->transfer->has_enough)
        return LZD_DONE;
    size_t wanted = (size_t)smaller(cursor->left, buffers->out_size), count = 0;
    enum lzd_status status =
        lzd_reader_read(cursor->reader, cursor->offset, buffers->out, wanted, &count);
    buffers->out += count;
    buffers->out_size -= count;
    cursor->offset += count;
    cursor->left -= count;
    return status == LZD_OK && (count < wanted || cursor->left == 0) ? LZD_DONE : status;
}

enum lzd_status copy_part(struct transfer *transfer, struct lzd_reader *reader, uint64_t start,
                          uint64_t length) {
    return transfer_pump(transfer, read_on, &(struct cursor){transfer, reader, start, length},
                         LZD_FINISH);
}

static enum lzd_status copy_range(struct transfer *transfer, struct lzd_reader *reader) {
    const struct range *range = &transfer->options->range;
    uint64_t start = range->start;
    enum lzd_status ending = LZD_OK;
    if (range->from_end) {
        uint64_t text_size;
        ending = lzd_reader_size(reader, &text_size);
        if ((ending != LZD_OK && ending != LZD_ERR_TRAILING && ending != LZD_ERR_TRUNCATED) ||
            meets_other_member(transfer, reader, ending))
            return ending;
        start = start_from_end(range, text_size);
    }
    enum lzd_status status = copy_part(transfer, reader, start, range->length);
    return status == LZD_DONE ? ending : status;
}

static enum result restore_tail(struct transfer *transfer);

static enum result restore_by_index(struct transfer *transfer) {
    struct lzd_reader *reader;
    enum lzd_status status = open_reader(transfer, &reader);
    if (status != LZD_OK) {
        report_status(transfer->input->name, status);
        return RESULT_FAILED;
    }
    status = copy_range(transfer, reader);
    if (meets_other_member(transfer, reader, status)) {
        const struct range *range = &transfer->options->range;
        uint64_t written = transfer->bytes_written;
        lzd_reader_free(reader);
        return range->from_end
                   ? restore_tail(transfer)
                   : restore_part(transfer, range->start + written, range->length - written);
    }
    enum result result = judge_reader(transfer, reader, status);
    lzd_reader_free(reader);
    return result;
}

/* ---- From the end, without an index ---- */

struct holding {
    struct transfer *transfer;
    struct tail tail; /* It wants less than the range only for lack of memory. */
};

/* A sink_fn. */
static bool hold(void *context, const uint8_t *bytes, size_t size) {
    struct holding *holding = context;
    struct lzd_fault fault = {.memory_needed = holding->transfer->options->range.start};
    if (holding->tail.wanted < fault.memory_needed &&
        size > holding->tail.wanted - holding->tail.size)
        fault.status = LZD_ERR_MEMORY_LIMIT;
    else if (!tail_append(&holding->tail, bytes, size))
        fault.status = LZD_ERR_MEMORY;
    return diagnose(holding->transfer, fault.status, &fault) != RESULT_FAILED;
}

/* Like tail -c, this has to hold that many bytes until the stream ends. */
static enum result restore_tail(struct transfer *transfer) {
    const struct range *range = &transfer->options->range;
    uint64_t limit = transfer->options->memory_limit;
    struct holding holding = {
        transfer,
        {.wanted = smaller(range->start, limit ? limit : machine_capacity(this_machine()))}};
    transfer->sink = hold;
    transfer->sink_context = &holding;
    enum result result =
        transfer->options->recover ? recover_input(transfer) : restore_input(transfer);
    transfer->sink = NULL;
    const uint8_t *bytes;
    for (uint64_t left = range->length; result != RESULT_FAILED;) {
        size_t size = (size_t)smaller(tail_take(&holding.tail, &bytes), left);
        if (size == 0)
            break;
        if (!transfer_write(transfer, bytes, size))
            result = RESULT_FAILED;
        left -= size;
    }
    tail_free(&holding.tail);
    return result;
}

/* Unlike a count of the chunks, it is right where a run broke off inside one and another began. */
static bool mapped_text_size(struct transfer *transfer, uint64_t *text_size) {
    struct lzd_reader *reader;
    if (!is_seekable_archive(transfer) || open_reader(transfer, &reader) != LZD_OK)
        return false;
    enum lzd_status status = lzd_reader_size(reader, text_size);
    lzd_reader_free(reader);
    return status == LZD_OK || status == LZD_ERR_TRUNCATED;
}

/* Like tail -f: the end is where the archive has got to now. */
static enum result follow_from_end(struct transfer *transfer) {
    const struct range *range = &transfer->options->range;
    struct lzd_summary summary;
    if (!mapped_text_size(transfer, &summary.text_size) &&
        (summarise_input(transfer, &summary) == RESULT_FAILED || !transfer_rewind(transfer)))
        return RESULT_FAILED;
    return restore_part(transfer, start_from_end(range, summary.text_size), range->length);
}

static enum result recover_range(struct transfer *transfer) {
    const struct range *range = &transfer->options->range;
    uint64_t text_size;
    if (!range->from_end)
        return recover_part(transfer, range->start, range->length);
    if (indexed_text_size(transfer, &text_size))
        return recover_part(transfer, start_from_end(range, text_size), range->length);
    return restore_tail(transfer);
}

enum result restore_range(struct transfer *transfer) {
    const struct options *options = transfer->options;
    if (options->recover)
        return recover_range(transfer);
    if (!options->follow && is_seekable_archive(transfer))
        return restore_by_index(transfer);
    if (!options->range.from_end)
        return restore_part(transfer, options->range.start, options->range.length);
    if (options->follow && S_ISREG(transfer->input->status.st_mode))
        return follow_from_end(transfer);
    return restore_tail(transfer);
}
