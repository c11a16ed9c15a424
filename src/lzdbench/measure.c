/*
 * measure.c - whole processes, in turns
 *
 * In each turn every contender compresses and decompresses once, so that a busy spell of the
 * machine hits all alike, and the best run counts. Archives go to scratch files. Timed
 * decompression goes to /dev/null; each new archive is also decompressed, untimed, into a pipe
 * and compared with the input.
 */
#include "lzdbench/measure.h"

#include "common/io.h"
#include "common/message.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* No run counts as shorter than this, whatever the clock says. */
static const double shortest_run = 1e-6;

/* One contender on one file. */
struct trial {
    const struct method *method;
    const struct input *input;
    const struct contender *contender;
    const char *path;
    int text, archive, sink;
    struct result *result;
};

static bool fail_with_errno(const struct trial *trial) {
    message_errno(trial->input->name, trial->contender->label);
    return false;
}

static bool fail(const struct trial *trial, const char *how) {
    message(trial->input->name, "%s %s", trial->contender->label, how);
    return false;
}

static bool timed_run(const struct trial *trial, enum direction direction, int in, int out) {
    struct process process;
    struct cost cost;
    if (!process_start(&process, trial->path, trial->contender, direction, in, out))
        return fail_with_errno(trial);
    if (!process_finish(&process, &cost))
        return fail(trial, direction == COMPRESS ? "failed to compress" : "failed to decompress");
    struct timing *timing = &trial->result->timings[direction];
    double seconds = fmax(trial->method->cpu_time ? cost.cpu : cost.elapsed, shortest_run);
    if (timing->runs++ == 0 || seconds < timing->best)
        timing->best = seconds;
    timing->total += cost.elapsed;
    if (cost.memory > timing->memory)
        timing->memory = cost.memory;
    return true;
}

static bool stream_equals_text(int stream, int text, uint64_t size) {
    char got[COPY_SIZE], expected[COPY_SIZE];
    uint64_t at = 0;
    ssize_t count;
    for (; (count = read_some(stream, got, sizeof got)) > 0; at += (uint64_t)count)
        if (!read_exactly_at(text, expected, (size_t)count, at) ||
            memcmp(got, expected, (size_t)count) != 0)
            return false;
    return count == 0 && at == size;
}

static bool check_round_trip(const struct trial *trial) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return fail_with_errno(trial);
    struct process process;
    struct cost cost;
    bool started = process_start(&process, trial->path, trial->contender, DECOMPRESS,
                                 trial->archive, ends[1]) ||
                   fail_with_errno(trial);
    close(ends[1]);
    bool equal = started && stream_equals_text(ends[0], trial->text, trial->input->size);
    close(ends[0]);
    if (!started)
        return false;
    return (process_finish(&process, &cost) && equal) ||
           fail(trial, "failed the round trip: it did not give the input back");
}

static bool compress(const struct trial *trial) {
    struct stat status;
    if (ftruncate(trial->archive, 0) != 0 || lseek(trial->archive, 0, SEEK_SET) != 0)
        return fail_with_errno(trial);
    if (!timed_run(trial, COMPRESS, trial->text, trial->archive))
        return false;
    if (fstat(trial->archive, &status) != 0)
        return fail_with_errno(trial);
    trial->result->archive_size = (uint64_t)status.st_size;
    return check_round_trip(trial);
}

static bool has_time(const struct trial *trial, enum direction direction) {
    return trial->result->timings[direction].total < trial->method->seconds;
}

static bool take_turn(const struct trial *trial) {
    if (has_time(trial, COMPRESS) && !compress(trial))
        return false;
    return !has_time(trial, DECOMPRESS) ||
           timed_run(trial, DECOMPRESS, trial->archive, trial->sink);
}

static bool run_trials(const struct lineup *lineup, struct trial common, struct result *results) {
    struct trial trials[MAX_CONTENDERS];
    size_t count = lineup->count;
    for (size_t i = 0; i < count; i++) {
        trials[i] = common;
        trials[i].contender = &lineup->contenders[i];
        trials[i].path = lineup->paths[trials[i].contender->tool];
        trials[i].archive = i == 0 || results[i - 1].sound ? open_scratch_file() : -1;
        trials[i].result = &results[i];
        results[i].sound = trials[i].archive >= 0;
    }
    for (unsigned turn = 0; turn < common.method->runs; turn++)
        for (size_t i = 0; i < count; i++)
            results[i].sound = results[i].sound && take_turn(&trials[i]);
    bool all_sound = true;
    for (size_t i = 0; i < count; i++) {
        all_sound = all_sound && results[i].sound;
        if (trials[i].archive >= 0)
            close(trials[i].archive);
    }
    return all_sound;
}

bool measure(const struct lineup *lineup, const struct method *method, const struct input *input,
             struct result *results) {
    memset(results, 0, lineup->count * sizeof *results);
    struct trial common = {.method = method, .input = input};
    common.sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (common.sink < 0) {
        message_errno("/dev/null", NULL);
        return false;
    }
    common.text = input_open(input);
    bool sound = common.text >= 0 && run_trials(lineup, common, results);
    if (common.text >= 0)
        close(common.text);
    close(common.sink);
    return sound;
}
