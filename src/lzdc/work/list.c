/* list.c - -l: the table of archives and their sizes, in gzip's columns */
#include "list.h"

#include "common/message.h"
#include "diagnose.h"
#include "lzdc/files/names.h"
#include "lzdc/files/standard_output.h"
#include "restore.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    CODINGS_WIDTH = 44,
    MAX_CODINGS = 250,
    PERCENT = 100,
    KIBIBYTE = 1 << 10,
    MEBIBYTE = 1 << 20
};

static const char *const coding_names[LZD_CODING_LIMIT] = {
    [LZD_CODING_STORED] = "stored",       [LZD_CODING_HUFFMAN] = "huffman",
    [LZD_CODING_SLOTS] = "slots(greedy)", [LZD_CODING_MODEL] = "model(pairs)",
    [LZD_CODING_FREE] = "free",           [LZD_CODING_FREE_MODEL] = "model(free)",
};

static struct lzd_summary totals;
static uint64_t rows;

double percent_saved(uint64_t archive_size, uint64_t text_size) {
    return text_size ? 100 * (1 - (double)archive_size / (double)text_size) : 0;
}

static void print_heading(struct printer *out, const struct options *options) {
    if (options->verbosity == VERBOSITY_VERBOSE)
        print_format(out, "%6s %8s %-*s ", "frames", "blocks", CODINGS_WIDTH, "codings");
    if (options->verbosity != VERBOSITY_QUIET)
        print_format(out, "%19s %19s %6s %s\n", "compressed", "uncompressed", "ratio",
                     "uncompressed_name");
}

static char *add_needs(char *end, const struct lzd_summary *summary) {
    enum { MAX_NEED = sizeof "+dictionary(0123456789abcdef)" };
    struct lzd_needs needs = summary->needs;
    bool in_mebibytes = needs.window % MEBIBYTE == 0;
    if (needs.window)
        end +=
            snprintf(end, MAX_NEED, "+long(%" PRIu32 "%c)",
                     needs.window / (in_mebibytes ? MEBIBYTE : KIBIBYTE), in_mebibytes ? 'M' : 'K');
    if (needs.kind != LZD_NO_DICTIONARY)
        end += snprintf(end, MAX_NEED, "+%s(%s)",
                        needs.kind == LZD_OLD_VERSION ? "patch" : "dictionary",
                        file_id(summary).digits);
    return end;
}

/* One word, so that the columns can be told apart: "huffman,free+filter+protect(3%)". */
static void print_codings(struct printer *out, const struct lzd_summary *summary,
                          const struct format *format) {
    char word[MAX_CODINGS] = "-", *end = word;
    for (size_t coding = 0; coding < LZD_CODING_LIMIT; coding++)
        if (summary->chunks[coding] && coding_names[coding])
            end = stpcpy(stpcpy(end, end == word ? "" : ","), coding_names[coding]);
    if (format && format->codec)
        end = stpcpy(stpcpy(end, end == word ? "" : ","),
                     format == &gzip_format ? "deflate" : format->name);
    if (summary->filtered_chunks)
        end = stpcpy(end, "+filter");
    if (summary->has_index)
        end = stpcpy(end, "+index");
    if (summary->has_text_hash)
        end += snprintf(end, sizeof "+xxh3(0123456789abcdef)", "+xxh3(%016" PRIx64 ")",
                        summary->text_hash);
    end = add_needs(end, summary);
    if (summary->protection)
        (void)snprintf(end, (size_t)(word + sizeof word - end), "+protect(%g%%)",
                       (double)summary->protection / PERCENT);
    print_format(out, "%-*s ", CODINGS_WIDTH, word);
}

static void print_row(const struct options *options, const struct lzd_summary *summary,
                      const struct format *format, const char *name) {
    struct printer *out = standard_output();
    if (rows++ == 0)
        print_heading(out, options);
    if (options->verbosity == VERBOSITY_VERBOSE) {
        print_format(out, "%6" PRIu64 " %8" PRIu64 " ", summary->frames, summary->blocks);
        print_codings(out, summary, format);
    }
    print_format(out, "%19" PRIu64 " %19" PRIu64 " %5.1f%% ", summary->archive_size,
                 summary->text_size, percent_saved(summary->archive_size, summary->text_size));
    print_escaped(out, name);
    print_text(out, "\n");
    progress_end();
    (void)flush_standard_output(); /* It reports its failure, and the batch then stops. */
}

static void add_to_totals(const struct lzd_summary *summary) {
    totals.archive_size += summary->archive_size;
    totals.text_size += summary->text_size;
    totals.frames += summary->frames;
    totals.blocks += summary->blocks;
    totals.filtered_chunks += summary->filtered_chunks;
    for (size_t coding = 0; coding < LZD_CODING_LIMIT; coding++)
        totals.chunks[coding] += summary->chunks[coding];
}

static enum result measure(struct transfer *transfer, struct lzd_summary *summary) {
    enum result result = RESULT_COMPLETE;
    if (transfer->options->verbosity == VERBOSITY_VERBOSE ||
        !indexed_text_size(transfer, &summary->text_size))
        result = summarise_input(transfer, summary);
    summary->archive_size = transfer->input_size ? transfer->input_size : transfer->bytes_read;
    return result;
}

enum result list_input(struct transfer *transfer) {
    const struct options *options = transfer->options;
    const struct place *archive = transfer->input->place;
    struct lzd_summary summary = {0};
    struct place original = {0};
    enum result result = measure(transfer, &summary);
    if (result == RESULT_FAILED || (archive && !place_of_output(&original, options, archive)))
        return RESULT_FAILED;
    print_row(options, &summary, transfer->format, archive ? original.path : "stdout");
    add_to_totals(&summary);
    place_free(&original);
    return result;
}

void list_totals(const struct options *options) {
    if (rows > 1 && options->verbosity != VERBOSITY_QUIET)
        print_row(options, &totals, NULL, "(totals)");
}
