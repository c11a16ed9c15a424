/*
 * factors.c - gathers a text, or one block of it at a time, and prints what lzd_factorize finds
 *
 * The factors follow from the text alone, so an archive's are those of the file that it came from.
 */
#include "factors.h"

#include "common/report.h"
#include "lzdc/files/standard_output.h"
#include "tail.h"

#include <inttypes.h>

struct listing {
    const struct transfer *transfer;
    struct tail text; /* It is emptied when it is full, and so never drops a byte. */
    uint64_t offset;  /* of that */
    uint64_t factors, rules;
};

static void print_factor(void *context, const struct lzd_factor *factor) {
    struct listing *listing = context;
    struct printer *out = standard_output();
    print_number(out, listing->offset + factor->offset, '\t');
    print_number(out, factor->length, '\t');
    print_number(out, factor->left, '\t');
    if (factor->right == LZD_NO_HALF)
        print_text(out, "-\n");
    else
        print_number(out, factor->right, '\n');
    listing->factors++;
    listing->rules += factor->right != LZD_NO_HALF;
}

static bool list_gathered(struct listing *listing) {
    const struct transfer *transfer = listing->transfer;
    const uint8_t *text;
    size_t size = tail_take(&listing->text, &text);
    struct lzd_factorize_options options = {.engine = transfer->options->engine};
    enum lzd_status status = lzd_factorize(&options, text, size, print_factor, listing);
    listing->offset += size;
    return flush_standard_output() &&
           (status == LZD_OK || report_status(transfer->input->name, status));
}

static bool refuse_length(const struct transfer *transfer) {
    return report_error(transfer->input->name,
                        "--factors takes a text of up to %zu GiB; -B lists one block by block",
                        LZD_MAX_FACTORIZED >> 30);
}

/* A sink_fn. */
static bool gather(void *context, const uint8_t *bytes, size_t size) {
    struct listing *listing = context;
    bool is_by_block = listing->transfer->options->block_size > 0;
    for (size_t part; size > 0; bytes += part, size -= part) {
        size_t room = (size_t)listing->text.wanted - listing->text.size;
        if (size > room && !is_by_block)
            return refuse_length(listing->transfer);
        part = size < room ? size : room;
        if (!tail_append(&listing->text, bytes, part))
            return report_status(listing->transfer->input->name, LZD_ERR_MEMORY);
        if (part == room && is_by_block && !list_gathered(listing))
            return false;
    }
    return true;
}

static enum result pass_on_input(struct transfer *transfer) {
    if (!transfer->options->block_size && transfer->input_size > LZD_MAX_FACTORIZED) {
        refuse_length(transfer);
        return RESULT_FAILED;
    }
    do {
        transfer->buffers.in_size = 0;
        if (!transfer_fill(transfer, SIZE_MAX) ||
            !transfer_write(transfer, transfer->buffers.in, transfer->buffers.in_size))
            return RESULT_FAILED;
    } while (!transfer->ended);
    return RESULT_COMPLETE;
}

/* A factor of two halves is a rule of two symbols, and the start rule has one for each factor. */
enum result list_factors(struct transfer *transfer, enum result (*restore)(struct transfer *)) {
    const struct options *options = transfer->options;
    struct listing listing = {transfer, .text.wanted = options->block_size ? options->block_size
                                                                           : LZD_MAX_FACTORIZED};
    transfer->sink = gather, transfer->sink_context = &listing;
    enum result result = restore ? restore(transfer) : pass_on_input(transfer);
    transfer->sink = NULL;
    if (result != RESULT_FAILED && !list_gathered(&listing))
        result = RESULT_FAILED;
    tail_free(&listing.text);
    if (result != RESULT_FAILED && options->verbosity == VERBOSITY_VERBOSE)
        report_notice(transfer->input->name, "%" PRIu64 " factors, grammar size %" PRIu64,
                      listing.factors, 2 * listing.rules + listing.factors);
    return result;
}
