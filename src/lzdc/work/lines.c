/* lines.c - --lines: from an offset that the library finds, or else by counting through the text */
#include "restore.h"

#include "common/machine.h"
#include "diagnose.h"

#include <stdlib.h>
#include <string.h>

struct lines {
    struct transfer *transfer;
    uint64_t before, left; /* to be skipped, and then to be written */
    uint8_t *held;         /* the end of a stream */
    size_t size, capacity;
    uint64_t seen; /* of which it is the end */
};

/* The bytes of up to *count lines, which are taken off that. */
static size_t pass_lines(const uint8_t *bytes, size_t size, uint64_t *count) {
    size_t at = 0;
    for (const uint8_t *newline; *count > 0; --*count, at = (size_t)(newline + 1 - bytes))
        if (at == size || !(newline = memchr(bytes + at, '\n', size - at)))
            return size;
    return at;
}

/* A sink_fn. */
static bool select_lines(void *context, const uint8_t *bytes, size_t size) {
    struct lines *lines = context;
    size_t skipped = pass_lines(bytes, size, &lines->before);
    size -= skipped;
    if (size > 0 && lines->left < UINT64_MAX)
        size = pass_lines(bytes + skipped, size, &lines->left);
    lines->transfer->has_enough = lines->left == 0;
    return size == 0 || transfer_write_out(lines->transfer, bytes + skipped, size);
}

/* Where the last `count` lines start; 0 if there are no more than those. */
static size_t start_of_last(const uint8_t *bytes, size_t size, uint64_t count) {
    for (size_t end = size - (size > 0); count > 0 && end > 0; count--) {
        const uint8_t *newline = memrchr(bytes, '\n', end);
        end = newline ? (size_t)(newline - bytes) : 0;
        size = newline ? end + 1 : 0;
    }
    return count > 0 ? 0 : size;
}

/* A sink_fn. Old lines are dropped only when the room runs out, so a byte is seldom moved. */
static bool hold_lines(void *context, const uint8_t *bytes, size_t size) {
    struct lines *lines = context;
    const struct options *options = lines->transfer->options;
    size_t start = start_of_last(bytes, size, options->range.start);
    lines->seen += size;
    if (start == size)
        return true;
    size -= start;
    lines->size = start > 0 ? 0 : lines->size;
    if (size > lines->capacity - lines->size) {
        size_t old = start_of_last(lines->held, lines->size, options->range.start);
        if (old > 0)
            memmove(lines->held, lines->held + old, lines->size -= old);
        struct lzd_fault fault = {.memory_needed = 2 * ((uint64_t)lines->size + size)};
        uint64_t limit =
            options->memory_limit ? options->memory_limit : machine_capacity(this_machine());
        bool fits = fault.memory_needed <= limit && fault.memory_needed <= SIZE_MAX;
        uint8_t *room = fits ? realloc(lines->held, (size_t)fault.memory_needed) : NULL;
        if (!room) {
            fault.status = fits ? LZD_ERR_MEMORY : LZD_ERR_MEMORY_LIMIT;
            diagnose(lines->transfer, fault.status, &fault);
            return false;
        }
        lines->held = room, lines->capacity = (size_t)fault.memory_needed;
    }
    memcpy(lines->held + lines->size, bytes + start, size);
    lines->size += size;
    return true;
}

static enum result restore_last_lines(struct lines *lines) {
    enum result result = restore_into(lines->transfer, hold_lines, lines);
    size_t start = start_of_last(lines->held, lines->size, lines->transfer->options->range.start);
    if (result != RESULT_FAILED && lines->size > 0 &&
        !select_lines(lines, lines->held + start, lines->size - start))
        result = RESULT_FAILED;
    free(lines->held);
    return result;
}

/* A followed file has no end to wait for, so its last lines are those that it has now. */
static bool count_to_start(struct transfer *transfer, uint64_t *offset) {
    struct lines lines = {.transfer = transfer};
    transfer->stops_following = true;
    enum result result = restore_into(transfer, hold_lines, &lines);
    transfer->stops_following = false;
    *offset = lines.seen - lines.size +
              start_of_last(lines.held, lines.size, transfer->options->range.start);
    free(lines.held);
    return result != RESULT_FAILED && transfer_rewind(transfer);
}

/* Whatever goes wrong here is met again, and explained, by reading through. */
static bool find_start(struct transfer *transfer, uint64_t *offset) {
    const struct range *range = &transfer->options->range;
    struct lzd_index *index = open_index(transfer);
    enum lzd_status status = LZD_ERR_UNAVAILABLE;
    int64_t line = (int64_t)(range->start < INT64_MAX ? range->start : INT64_MAX);
    if (index && (range->from_end || lzd_index_block_count(index) > 0))
        status = lzd_index_find_line(index,
                                     !line             ? INT64_MAX
                                     : range->from_end ? -line
                                                       : line,
                                     offset);
    close_index(transfer, index);
    return status == LZD_OK || (status == LZD_ERR_TRUNCATED && range->from_end);
}

enum result restore_lines(struct transfer *transfer) {
    const struct options *given = transfer->options;
    struct lines lines = {transfer, .left = given->range.length};
    struct options options = *given;
    options.range = (struct range){.length = UINT64_MAX};
    if (!find_start(transfer, &options.range.start)) {
        lines.before = given->range.from_end ? 0 : given->range.start - 1;
        if (!given->range.from_end)
            return restore_into(transfer, select_lines, &lines);
        if (!given->follow || !S_ISREG(transfer->input->status.st_mode))
            return restore_last_lines(&lines);
        if (!count_to_start(transfer, &options.range.start))
            return RESULT_FAILED;
    }
    transfer->options = &options;
    transfer->sink = select_lines, transfer->sink_context = &lines;
    enum result result = restore_range(transfer);
    transfer->options = given, transfer->sink = NULL;
    return result;
}
