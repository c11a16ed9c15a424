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
#include "common/program.h"
#include "common/report.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FLAG_SIZE = 40, RUSAGE_UNIT = 1024 };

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
    return report_errno(trial->input->name, trial->contender->label);
}

static bool fail(const struct trial *trial, const char *how) {
    return report_error(trial->input->name, "%s %s", trial->contender->label, how);
}

/* ---- One process ---- */

bool clean_environment(void) {
    static const char *const names[] = {"GZIP",           "PIGZ",   "ZSTD_CLEVEL",
                                        "ZSTD_NBTHREADS", "BZIP",   "BZIP2",
                                        "XZ_DEFAULTS",    "XZ_OPT", "LZ4_CLEVEL"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        unsetenv(names[i]);
    /* Were this inherited as "ignore", the children's statuses would be thrown away. */
    signal(SIGCHLD, SIG_DFL);
    /* From version 1.10 on, lz4 takes several cores unasked. Older ones refuse its flag -T. */
    return setenv("LZ4_NBWORKERS", "1", true) == 0;
}

static double now(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec * 1e-6;
}

/* Start the contender as a filter on all of the file `in`. Returns -1, with errno, on failure. */
static pid_t start(const struct trial *trial, enum direction direction, int in, int out) {
    const struct contender *contender = trial->contender;
    const struct tool *tool = &tools[contender->tool];
    char level[FLAG_SIZE] = "-d", threads[FLAG_SIZE], size[FLAG_SIZE];
    const char *flags[2] = {0}, **next = flags;
    if (direction == COMPRESS)
        snprintf(level, FLAG_SIZE, "-%u", contender->level);
    if (tool->alone_flag && contender->threads == 1) {
        *next++ = tool->alone_flag;
    } else if (tool->threads_flag) {
        snprintf(threads, FLAG_SIZE, "%s%u", tool->threads_flag, contender->threads);
        *next++ = threads;
    }
    if (tool->size_flag && direction == COMPRESS) {
        snprintf(size, FLAG_SIZE, "%s%ju", tool->size_flag, (uintmax_t)trial->input->size);
        *next = size;
    }
    /* Not posix_spawn: a child that shares our memory counts all of it towards its own peak. */
    pid_t child = lseek(in, 0, SEEK_SET) == 0 ? fork() : -1;
    if (child != 0)
        return child;
    if (dup2(in, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0)
        execl(trial->path, trial->path, tool->filter_flags, level, flags[0], flags[1],
              (char *)NULL);
    message_errno(trial->path, "cannot run");
    _exit(CANNOT_RUN);
}

static bool timed_run(const struct trial *trial, enum direction direction, int in, int out) {
    int status;
    struct rusage usage;
    double started = now();
    pid_t child = start(trial, direction, in, out);
    if (child < 0 || TEMP_FAILURE_RETRY(wait4(child, &status, 0, &usage)) < 0)
        return fail_with_errno(trial);
    if (status != 0)
        return fail(trial, direction == COMPRESS ? "failed to compress" : "failed to decompress");
    double elapsed = now() - started, cpu = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
    uint64_t memory = (uint64_t)usage.ru_maxrss * RUSAGE_UNIT;
    struct timing *timing = &trial->result->timings[direction];
    double seconds = fmax(trial->method->cpu_time ? cpu : elapsed, shortest_run);
    if (timing->runs++ == 0 || seconds < timing->best)
        timing->best = seconds;
    timing->total += elapsed;
    if (memory > timing->memory)
        timing->memory = memory;
    return true;
}

/* ---- Turns ---- */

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
    pid_t child = start(trial, DECOMPRESS, trial->archive, ends[1]);
    bool started = child > 0 || fail_with_errno(trial);
    close(ends[1]);
    bool equal = started && stream_equals_text(ends[0], trial->text, trial->input->size);
    close(ends[0]);
    if (!started)
        return false;
    return (program_wait(child) == 0 && equal) ||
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
    if (common.sink < 0)
        return report_errno("/dev/null", NULL);
    common.text = input_open(input);
    bool sound = common.text >= 0 && run_trials(lineup, common, results);
    if (common.text >= 0)
        close(common.text);
    close(common.sink);
    return sound;
}
