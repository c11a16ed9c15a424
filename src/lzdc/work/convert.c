/*
 * convert.c - --convert: from any format that is read to today's, in one pass
 *
 * The input is restored as ever, but its text goes to an encoder, and leaves its size and CRC
 * behind. The new archive is then decoded from the file, and must give the same two.
 */
#include "convert.h"

#include "coders.h"
#include "common/io.h"
#include "common/reader/source.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/size.h"
#include "list.h"
#include "restore.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

enum { BUFFER_SIZE = 128 << 10 };

static uint8_t archive_buffer[BUFFER_SIZE];

static struct { uint64_t candidates, files, passed[PASSINGS], old_size, new_size; } totals;

struct digest {
    uint64_t size;
    uLong crc;
};

static void add_to_digest(struct digest *digest, const uint8_t *text, size_t size) {
    digest->size += size;
    if (size > 0)
        digest->crc = crc32_z(digest->crc, text, size);
}

/* Read a file of ours from `start` on, without a word. Leaves the cause of LZD_ERR_IO in errno. */
static enum lzd_status scan(int fd, uint64_t start, const struct reader_options *settings,
                            struct digest *digest, struct lzd_summary *summary) {
    struct reader *reader = reader_new(settings);
    if (!reader)
        return LZD_ERR_MEMORY;
    enum lzd_status status = lseek(fd, (off_t)start, SEEK_SET) >= 0 ? LZD_OK : LZD_ERR_IO;
    for (ssize_t count; status == LZD_OK;) {
        if ((count = read_some(fd, archive_buffer, BUFFER_SIZE)) < 0)
            status = LZD_ERR_IO;
        struct lzd_buffers buffers = {.in = archive_buffer, .in_size = (size_t)count};
        const uint8_t *text;
        for (size_t size = 1; status == LZD_OK && size > 0;)
            if ((status = reader_view(reader, &buffers, count ? LZD_RUN : LZD_FINISH, &text,
                                      &size)) == LZD_OK)
                add_to_digest(digest, text, size);
    }
    *summary = reader_summary(reader);
    reader_free(reader);
    return status;
}

/* ---- What an old archive keeps ---- */

/* An archive does not state its level, but only the slowest ones model chunks that are long. */
static bool is_modelled(const struct lzd_summary *old) {
    enum { LONG_CHUNK = 16 << 10 };
    const uint64_t *chunks = old->chunks;
    uint64_t modelled = chunks[LZD_CODING_MODEL] + chunks[LZD_CODING_FREE_MODEL];
    return modelled > chunks[LZD_CODING_SLOTS] + chunks[LZD_CODING_FREE] &&
           old->text_size / modelled >= LONG_CHUNK;
}

/* Blocks shorter than any level's were chosen for quick ranges. Only a frame's last is not full. */
static uint32_t chosen_block_size(const struct lzd_summary *old) {
    enum { SHORTEST_OF_LEVELS = 2 << 20 };
    if (old->blocks <= old->frames)
        return 0;
    uint64_t most = (old->text_size - 1) / (old->blocks - old->frames);
    most += old->has_index ? most / 8 : 0; /* Those end at a line's end, a little early. */
    uint32_t size = LZD_MIN_BLOCK_SIZE;
    while (size < SHORTEST_OF_LEVELS && size <= most / 2)
        size *= 2;
    return size < SHORTEST_OF_LEVELS ? size : 0;
}

/* A fault is left for the pass that reads the text. */
static bool inherit(struct transfer *transfer, struct options *options) {
    const struct format *format = transfer_format_at(transfer, 0);
    if (!transfer->input_size || (format && format != &lzd_format))
        return true;
    struct reader_options settings = {.start = UINT64_MAX, .decoding = reading_options(transfer)};
    settings.decoding.flags |=
        healing_for(transfer->input->fd, transfer->input_start, transfer->input_size);
    struct lzd_summary old = {0};
    (void)scan(transfer->input->fd, transfer->input_start, &settings, &(struct digest){0}, &old);
    options->index |= old.has_index;
    if (!options->protection)
        options->protection = old.protection;
    if (!options->block_size)
        options->block_size = chosen_block_size(&old);
    if (!options->long_window && options->parse != LZD_PARSE_GREEDY)
        options->long_window = old.needs.window;
    options->long_window = window_for(options, old.text_size);
    if (!options->has_level && options->engine == LZD_ENGINE_TUNED && is_modelled(&old))
        options->level = LZD_MAX_LEVEL;
    return transfer_rewind(transfer);
}

/* ---- Writing ---- */

struct conversion {
    struct transfer *transfer;
    struct lzd_encoder *encoder;
    struct digest digest;
};

static bool encode(struct conversion *conversion, struct lzd_buffers text, enum lzd_action action) {
    enum lzd_status status;
    do {
        text.out = archive_buffer;
        text.out_size = BUFFER_SIZE;
        status = lzd_encode(conversion->encoder, &text, action);
        if (!transfer_write_out(conversion->transfer, archive_buffer, BUFFER_SIZE - text.out_size))
            return false;
    } while (status == LZD_OK && (action != LZD_RUN || text.in_size > 0));
    return check_encoding(conversion->transfer, status);
}

/* A sink_fn. */
static bool take_text(void *context, const uint8_t *text, size_t size) {
    struct conversion *conversion = context;
    add_to_digest(&conversion->digest, text, size);
    conversion->transfer->converted_size += size;
    return encode(conversion, (struct lzd_buffers){.in = text, .in_size = size}, LZD_RUN);
}

static bool check_archive(const struct transfer *transfer, struct digest expected) {
    struct reader_options settings = reader_options(transfer);
    settings.name = NULL;
    settings.decoding.memory_limit = 0; /* The encoder has needed more. */
    settings.decoding.flags = LZD_NO_HEALING;
    struct digest found = {0};
    enum lzd_status status = scan(transfer->output, 0, &settings, &found, &(struct lzd_summary){0});
    if (status == LZD_ERR_IO)
        return report_errno(transfer->output_name, "cannot read it back");
    if (status == LZD_DONE && found.size == expected.size && found.crc == expected.crc)
        return true;
    return report_error(transfer->input->name, "kept, as the new archive failed when read back: %s",
                        status == LZD_DONE ? "it holds another text" : lzd_status_message(status));
}

bool check_conversion(struct transfer *transfer, const uint8_t *text, size_t size, bool read_back) {
    struct digest digest = {0};
    add_to_digest(&digest, text, size);
    transfer->converted_size = size;
    return !read_back || check_archive(transfer, digest);
}

/* The archive gets its end only if it has all of the text. */
static enum result convert(struct conversion *conversion, bool read_back) {
    struct transfer *transfer = conversion->transfer;
    enum result result = restore_into(transfer, take_text, conversion);
    transfer->has_bad_index = false; /* It is made anew. */
    if (stop_is_requested() || transfer->is_broken)
        return encode(conversion, (struct lzd_buffers){0}, LZD_FLUSH) ? RESULT_PARTIAL
                                                                      : RESULT_FAILED;
    if (result == RESULT_PARTIAL)
        report_error(transfer->input->name, "not converted, as some of it cannot be read");
    if (result != RESULT_COMPLETE || !encode(conversion, (struct lzd_buffers){0}, LZD_FINISH) ||
        (read_back && !check_archive(transfer, conversion->digest)))
        return RESULT_FAILED;
    if (transfer->has_parity && !transfer->options->protection)
        report_warning(transfer->input->name,
                       "had parity, which from a stream only --protect keeps");
    if (transfer->has_index && !transfer->options->index)
        report_warning(transfer->input->name,
                       "had a search index, which from a stream only --index keeps");
    return RESULT_COMPLETE;
}

enum result convert_input(struct transfer *transfer, bool read_back) {
    const struct options *given = transfer->options;
    struct options options = *given;
    if (!inherit(transfer, &options))
        return RESULT_FAILED;
    transfer->options = &options;
    struct conversion conversion = {.transfer = transfer, .encoder = obtain_encoder(transfer)};
    enum result result = conversion.encoder ? convert(&conversion, read_back) : RESULT_FAILED;
    transfer->options = given;
    return result;
}

/* ---- Counting ---- */

void count_candidate(void) { totals.candidates++; }

void count_passing(enum passing reason) { totals.passed[reason]++; }

void count_conversion(struct progress_counts counts) {
    totals.files++;
    totals.old_size += counts.input;
    totals.new_size += counts.archive;
}

static void report_passings(void) {
    static const char *const reasons[] = {[PASSED_LZD] = "in lzd's format already",
                                          [PASSED_PLAIN] = "not compressed",
                                          [PASSED_NAMELESS] =
                                              "compressed but without a known suffix",
                                          [PASSED_UNREAD] = "in a format that is not read",
                                          [PASSINGS] = "for the reasons above"};
    enum { MAX_PART = 64 };
    char list[(PASSINGS + 1) * MAX_PART], *end = list;
    uint64_t all = totals.candidates - totals.files, left = all;
    for (size_t reason = 0; reason <= PASSINGS; reason++) {
        uint64_t count = reason < PASSINGS ? totals.passed[reason] : left;
        if (count > 0)
            end += snprintf(end, MAX_PART, "%s%" PRIu64 " %s", left < all ? ", " : "", count,
                            reasons[reason]);
        left -= count;
    }
    report_notice(NULL, "passed over %" PRIu64 " file%s: %s", all, all == 1 ? "" : "s", list);
}

static void report_savings(void) {
    bool shrank = totals.new_size <= totals.old_size;
    uint64_t change =
        shrank ? totals.old_size - totals.new_size : totals.new_size - totals.old_size;
    report_notice(NULL, "converted %" PRIu64 " file%s from %s to %s: saved %s%s (%.1f%%)",
                  totals.files, totals.files == 1 ? "" : "s", format_size(totals.old_size).text,
                  format_size(totals.new_size).text, shrank ? "" : "-", format_size(change).text,
                  percent_saved(totals.new_size, totals.old_size));
}

void report_conversions(void) {
    if (totals.files > 0)
        report_savings();
    if (totals.candidates > totals.files)
        report_passings();
}
