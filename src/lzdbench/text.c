/*
 * text.c - the text of one input, and samples that are spread over it
 *
 * A sample is the middle of each of up to 32 equal stretches. More pieces would follow a changing
 * text better, but shorter ones hide the repeats that a large window finds.
 *
 * The size of a stream or a compressed file is known only at its end. So every stride-th block of
 * its text goes to a scratch file; when that is full, every other block is dropped and the stride
 * doubles. The file never holds more than KEPT_BLOCKS, and at least half as many if any were
 * dropped. A plain file is sampled from the same blocks, so that a text has one sample however it
 * comes.
 */
#include "lzdbench/inputs.h"

#include "common/io.h"
#include "common/message.h"
#include "common/reader/source.h"
#include "common/report.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    FEWEST_PIECES = 8,
    MOST_PIECES = 32,
    GOOD_PIECE = 512 << 10,
    LEAST_BLOCK = 1 << 20,
    KEPT_BLOCKS = 3 * MOST_PIECES,
    ALIGNMENT = 4096 /* Skipping whole pages keeps the columns of a table in place. */
};

int open_scratch_file(void) {
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/tmp";
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lzdbench-XXXXXX", folder);
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0 && unlink(path) == 0)
        return fd;
    message_errno(folder, "cannot make a scratch file");
    if (fd >= 0)
        close(fd);
    return -1;
}

/* No piece is longer. */
static uint64_t block_size(const struct input *input) {
    return MAX((input->reading.sample - 1) / MOST_PIECES + 1, LEAST_BLOCK);
}

static bool copy_range(int from, uint64_t start, uint64_t size, int to) {
    char buffer[COPY_SIZE];
    for (uint64_t at = 0; at < size; at += sizeof buffer) {
        size_t part = (size_t)MIN(size - at, sizeof buffer);
        if (!read_exactly_at(from, buffer, part, start + at) || !write_all(to, buffer, part))
            return false;
    }
    return true;
}

/* ---- Reading it through ---- */

static bool drop_odd_blocks(int fd, uint64_t block) {
    bool is_good = lseek(fd, (off_t)block, SEEK_SET) >= 0;
    for (uint64_t number = 2; is_good && number < KEPT_BLOCKS; number += 2)
        is_good = copy_range(fd, number * block, block, fd);
    return is_good;
}

static bool keep_blocks(struct input *input, uint64_t *stride, const uint8_t *text, size_t size) {
    uint64_t block = block_size(input);
    for (size_t part; size > 0; text += part, size -= part, input->size += part) {
        uint64_t number = input->size / block, inside = input->size % block;
        part = (size_t)MIN(size, block - inside);
        if (number == KEPT_BLOCKS * *stride) {
            *stride *= 2;
            if (!drop_odd_blocks(input->fd, block))
                return false;
        }
        if (number % *stride == 0 &&
            !write_all_at(input->fd, text, part, number / *stride * block + inside))
            return false;
    }
    return true;
}

static bool copy_text(struct input *input, struct source *source) {
    uint8_t buffer[COPY_SIZE];
    const uint8_t *text = buffer;
    input->is_copy = true;
    input->fd = open_scratch_file();
    for (uint64_t stride = 1; input->fd >= 0;) {
        ssize_t size = input->reading.is_raw ? read_some(source->fd, buffer, sizeof buffer)
                                             : (ssize_t)source_view(source, &text);
        const struct format *format = reader_format(source->reader);
        input->is_unpacked = format;
        if (source->has_failed && format && format->opener)
            message(input->name, "--raw measures its bytes as they are");
        if (size < 0)
            return report_errno(input->name, NULL);
        if (size == 0 || source->has_failed)
            return !source->has_failed;
        if (!keep_blocks(input, &stride, text, (size_t)size))
            return report_errno(input->name, "cannot copy its text to TMPDIR");
    }
    return false;
}

bool input_open(struct input *input, const char *path, struct reading reading) {
    bool is_standard = strcmp(path, "-") == 0;
    *input = (struct input){path, is_standard ? "standard input" : path, reading, .fd = -1};
    int fd =
        is_standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return report_errno(input->name, NULL);
    mallopt(M_ARENA_MAX, 1); /* malloc_trim cannot empty the arena of a thread. */
    struct source source = {.fd = fd, .name = input->name};
    bool is_good = source_open(&source);
    input->can_reopen = source.is_regular && !is_standard;
    if (is_good && source.is_regular && (source.is_plain || reading.is_raw) &&
        lseek(fd, 0, SEEK_CUR) == 0) {
        input->fd = fd;
        input->size = source.size;
    } else {
        is_good = is_good && copy_text(input, &source);
        close(fd);
    }
    source_close(&source);
    release_spare_decoder();
    malloc_trim(0); /* What we hold would count towards the peak of each contender. */
    if (!is_good)
        input_close(input);
    return is_good;
}

void input_close(struct input *input) {
    if (input->fd >= 0)
        close(input->fd);
    input->fd = -1;
}

/* ---- Samples ---- */

bool input_copy_sample(const struct input *input, uint64_t size, int to) {
    uint64_t block = block_size(input), last = (input->size - 1) / block, stride = 1;
    while (last >= KEPT_BLOCKS * stride)
        stride *= 2;
    uint64_t kept = last / stride * block + (last % stride ? block : input->size - last * block);
    uint64_t pieces = MIN(MAX(size / GOOD_PIECE, FEWEST_PIECES), MOST_PIECES);
    for (uint64_t piece = 0, done = 0, length; piece < pieces; piece++, done += length) {
        uint64_t skipped = (kept - size) / (2 * pieces) * (2 * piece + 1);
        uint64_t start = done + skipped - skipped % ALIGNMENT;
        length = (size - done) / (pieces - piece);
        if (stride > 1)
            start = (start - start % block) * (input->is_copy ? 1 : stride);
        if (!copy_range(input->fd, start, length, to))
            return report_errno(input->name, "cannot copy a sample");
    }
    return true;
}

static int text_of_open_input(const struct input *input, uint64_t size) {
    if (input->reading.sample == NO_SAMPLE) {
        int text = fcntl(input->fd, F_DUPFD_CLOEXEC, 0);
        if (text < 0)
            message_errno(input->name, NULL);
        return text;
    }
    int sample = open_scratch_file();
    if (sample < 0 || input_copy_sample(input, size, sample))
        return sample;
    close(sample);
    return -1;
}

int input_text(const struct input *input, enum tier tier) {
    if (input->fd >= 0)
        return text_of_open_input(input, input->measured[tier]);
    struct input again;
    if (!input_open(&again, input->path, input->reading))
        return -1;
    again.size = input->size; /* A log may have grown. */
    int text = text_of_open_input(&again, input->measured[tier]);
    input_close(&again);
    return text;
}
