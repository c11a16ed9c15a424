/* inputs.c - the files to measure, samples of them, and scratch files */
#include "lzdbench/measure.h"

#include "common/io.h"
#include "common/message.h"
#include "common/report.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

bool input_examine(const char *name, struct input *input) {
    struct stat status;
    if (stat(name, &status) != 0)
        return report_errno(name, NULL);
    if (!S_ISREG(status.st_mode))
        return report_error(name, S_ISDIR(status.st_mode)
                                      ? "is a directory; name its files, or a tar of it"
                                      : "is not a regular file");
    *input = (struct input){name, (uint64_t)status.st_size, (uint64_t)status.st_size};
    return true;
}

void inputs_share(struct input *inputs, size_t count, uint64_t total) {
    /* What the files under the present length leave over raises it, until it stands still. */
    uint64_t length = 0, raised = 1;
    while (raised > length) {
        uint64_t left = total, longer = 0;
        length = raised;
        for (size_t i = 0; i < count; i++) {
            if (inputs[i].file_size > length)
                longer++;
            else
                left -= inputs[i].file_size < left ? inputs[i].file_size : left;
        }
        raised = longer ? left / longer : 0;
    }
    for (size_t i = 0; i < count; i++)
        inputs[i].size = inputs[i].file_size < length ? inputs[i].file_size : length;
}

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

static bool copy_start(int from, int to, uint64_t size) {
    char buffer[COPY_SIZE];
    for (uint64_t at = 0; at < size; at += sizeof buffer) {
        size_t piece = size - at < sizeof buffer ? (size_t)(size - at) : sizeof buffer;
        if (!read_exactly_at(from, buffer, piece, at) || !write_all(to, buffer, piece))
            return false;
    }
    return true;
}

int input_open(const struct input *input) {
    int file = open(input->name, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        message_errno(input->name, NULL);
    if (file < 0 || input->size == input->file_size)
        return file;
    int sample = open_scratch_file();
    if (sample >= 0 && !copy_start(file, sample, input->size)) {
        message_errno(input->name, "cannot copy a sample");
        close(sample);
        sample = -1;
    }
    close(file);
    return sample;
}
