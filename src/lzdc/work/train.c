/* train.c - holds the samples in memory, one after another, for lzd_train */
#include "train.h"

#include "common/report.h"

#include <lzd/dictionary.h>
#include <stdlib.h>

enum { FIRST_BYTES = 1 << 20, FIRST_SIZES = 1 << 10 };

static bool make_room_for_bytes(struct samples *samples) {
    if (samples->size < samples->bytes_room)
        return true;
    size_t room = samples->bytes_room ? 2 * samples->bytes_room : FIRST_BYTES;
    uint8_t *bytes = realloc(samples->bytes, room);
    if (!bytes)
        return false;
    samples->bytes = bytes;
    samples->bytes_room = room;
    return true;
}

static bool make_room_for_size(struct samples *samples) {
    if (samples->count < samples->sizes_room)
        return true;
    size_t room = samples->sizes_room ? 2 * samples->sizes_room : FIRST_SIZES;
    size_t *sizes = realloc(samples->sizes, room * sizeof *sizes);
    if (!sizes)
        return false;
    samples->sizes = sizes;
    samples->sizes_room = room;
    return true;
}

/* Append the input, or as much as lzd_train takes. The room, a power of two, never passes that. */
static bool read_sample(struct samples *samples, struct transfer *transfer) {
    while (samples->size < LZD_MAX_SAMPLES_SIZE) {
        if (!make_room_for_bytes(samples))
            return report_errno(transfer->input->name, NULL);
        ssize_t count = transfer_read(transfer, samples->bytes + samples->size,
                                      samples->bytes_room - samples->size);
        if (count <= 0)
            return count == 0;
        samples->size += (size_t)count;
    }
    samples->is_full = true;
    report_notice(transfer->input->name, "the samples reach %zu MiB here; the rest is not used",
                  LZD_MAX_SAMPLES_SIZE >> 20);
    return true;
}

bool samples_add(struct samples *samples, struct transfer *transfer) {
    size_t start = samples->size;
    if (samples->is_full)
        return true;
    if (!make_room_for_size(samples))
        return report_errno(transfer->input->name, NULL);
    if (!read_sample(samples, transfer)) {
        samples->size = start;
        return false;
    }
    if (samples->size > start)
        samples->sizes[samples->count++] = samples->size - start;
    return true;
}

static void show_progress(void *total, double share) {
    uint64_t done = (uint64_t)(share * (double)*(size_t *)total);
    progress_update((struct progress_counts){.input = done, .text = done});
}

enum result samples_train(const struct samples *samples, struct transfer *transfer) {
    const struct options *options = transfer->options;
    if (samples->count == 0) {
        report_error(NULL, "there is nothing to train on: no sample has a byte");
        return RESULT_FAILED;
    }
    size_t size = options->dictionary_size ? options->dictionary_size : LZD_DEFAULT_TRAINED_SIZE;
    uint8_t *dictionary = malloc(size);
    size_t total = samples->size;
    progress_begin("training", total);
    enum lzd_status status =
        dictionary ? lzd_train_with_progress(NULL, samples->bytes, samples->sizes, samples->count,
                                             dictionary, &size, show_progress, &total)
                   : LZD_ERR_MEMORY;
    progress_end();
    if (status != LZD_OK)
        report_error(NULL, "cannot train: %s", lzd_status_message(status));
    bool is_written = status == LZD_OK && transfer_write(transfer, dictionary, size);
    free(dictionary);
    if (is_written && options->verbosity == VERBOSITY_VERBOSE)
        report_notice(transfer->output_name, "%zu bytes, from %zu samples of %zu bytes in all",
                      size, samples->count, samples->size);
    return is_written ? RESULT_COMPLETE : RESULT_FAILED;
}

void samples_free(struct samples *samples) {
    free(samples->bytes);
    free(samples->sizes);
    *samples = (struct samples){0};
}
