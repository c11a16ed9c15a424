/*
 * rehearsal.c - a small file's output, made in memory before its job begins
 *
 * An output follows from the options and the input's bytes alone. So the job can open and check
 * everything as ever, and need trust a rehearsal no further than to compare those bytes. Where a
 * rehearsal meets a fault it is dropped, and the job meets the fault again.
 */
#include "rehearsal.h"

#include "coders.h"
#include "common/io.h"
#include "common/machine.h"
#include "convert.h"
#include "lzdc/files/names.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool can_rehearse(const struct options *options) {
    return (compresses(options) || options->operation == OPERATION_DECOMPRESS) &&
           options->flush == FLUSH_NEVER && !options->shows_blocks && !options->factors &&
           !options->recover && !options->follow && !options->has_range;
}

static bool restore_text(struct rehearsal *made, const struct transfer *transfer) {
    struct reader_options settings = reader_options(transfer);
    if (settings.decoding.flags & LZD_LIMIT_BY_TEXT)
        settings.decoding.memory_limit = MOST_REHEARSAL_MEMORY;
    struct reader *reader = reader_new(&settings);
    if (!reader)
        return false;
    struct lzd_buffers buffers = {.in = made->input, .in_size = made->input_size};
    enum lzd_status status;
    const uint8_t *text;
    for (size_t size;
         (status = reader_view(reader, &buffers, LZD_FINISH, &text, &size)) == LZD_OK && size > 0;
         made->text_size += size) {
        uint8_t *longer = size <= MOST_REHEARSED_TEXT - made->text_size
                              ? realloc(made->text, made->text_size + size)
                              : NULL;
        if (!longer)
            break;
        made->text = longer;
        memcpy(longer + made->text_size, text, size);
    }
    struct lzd_summary seen = reader_summary(reader);
    reader_free(reader);
    return status == LZD_DONE && !seen.healed && !seen.passed_faults && !seen.protection &&
           !seen.damaged_notes && !(seen.has_index && transfer->options->destination == TO_NOWHERE);
}

static bool compress_text(struct rehearsal *made, const struct transfer *transfer,
                          const uint8_t *text, size_t size) {
    struct lzd_encoder *encoder;
    struct lzd_encoder_options settings = encoder_options(transfer->options);
    size_t room = lzd_compress_bound_for(&settings, size);
    if (!(made->archive = malloc(room)) || prepare_encoder(transfer, &encoder) != LZD_OK)
        return false;
    struct lzd_buffers buffers = {text, size, made->archive, room};
    bool is_done = lzd_encode(encoder, &buffers, LZD_FINISH) == LZD_DONE;
    made->archive_size = room - buffers.out_size;
    return is_done;
}

/* Compressing packed data draws a remark, and an lzd archive hands its settings on. */
static bool make_output(struct rehearsal *made, const struct options *options,
                        const struct input *input) {
    struct transfer transfer;
    transfer_init(&transfer, options, input,
                  options->destination == TO_STANDARD_OUTPUT ? STDOUT_FILENO : -1, NULL);
    transfer_count_read(&transfer, made->input, made->input_size);
    const struct format *format = transfer_format(&transfer);
    if (options->operation == OPERATION_COMPRESS)
        return !format && compress_text(made, &transfer, made->input, made->input_size);
    if (options->operation == OPERATION_DECOMPRESS)
        return restore_text(made, &transfer);
    return format && format != &lzd_format && restore_text(made, &transfer) &&
           compress_text(made, &transfer, made->text, made->text_size);
}

static bool is_small_file(const struct options *options, const struct stat *status) {
    off_t most = options->operation == OPERATION_COMPRESS ? MOST_REHEARSED_INPUT : SHORT_TEXT;
    return S_ISREG(status->st_mode) && status->st_size > 0 && status->st_size <= most;
}

/* An output gets its input's time of last access, so that must stay. */
struct rehearsal *rehearse(const struct options *options, int directory, char *name,
                           enum origin origin) {
    struct place place = {directory, name, name};
    struct input input = {.place = &place, .name = name};
    int flags = O_RDONLY | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    if (has_wrong_suffix(options, &place, origin) || !place_look(&place, &input.entry) ||
        !is_small_file(options, &input.entry) ||
        (input.fd = openat(directory, name, writes_files(options) ? flags | O_NOATIME : flags)) < 0)
        return NULL;
    input.status = input.entry;
    size_t size = (size_t)input.status.st_size;
    struct rehearsal *made = malloc(sizeof *made + size + 1);
    if (made)
        *made = (struct rehearsal){.input_size = size};
    if (made && (pread(input.fd, made->input, size + 1, 0) != (ssize_t)size ||
                 !make_output(made, options, &input))) {
        rehearsal_free(made);
        made = NULL;
    }
    input_close(&input);
    return made;
}

void rehearsal_free(struct rehearsal *rehearsal) {
    if (!rehearsal)
        return;
    free(rehearsal->text);
    free(rehearsal->archive);
    free(rehearsal);
}

bool rehearsal_fits(const struct rehearsal *rehearsal, const struct transfer *transfer) {
    if (!rehearsal || !transfer->input->place || transfer->input_size != rehearsal->input_size)
        return false;
    uint8_t now[64 << 10];
    for (size_t at = 0;;) {
        ssize_t count = pread(transfer->input->fd, now, sizeof now, (off_t)at);
        if (count <= 0)
            return count == 0 && at == rehearsal->input_size;
        if ((size_t)count > rehearsal->input_size - at ||
            memcmp(now, rehearsal->input + at, (size_t)count) != 0)
            return false;
        at += (size_t)count;
    }
}

enum result perform(const struct rehearsal *rehearsal, struct transfer *transfer, bool read_back) {
    transfer_count_read(transfer, rehearsal->input, rehearsal->input_size);
    bool is_written = rehearsal->archive
                          ? transfer_write(transfer, rehearsal->archive, rehearsal->archive_size)
                          : transfer_write(transfer, rehearsal->text, rehearsal->text_size);
    if (is_written && transfer->options->operation == OPERATION_CONVERT)
        is_written = check_conversion(transfer, rehearsal->text, rehearsal->text_size, read_back);
    return is_written ? RESULT_COMPLETE : RESULT_FAILED;
}
