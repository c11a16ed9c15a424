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

enum { FLAG_SIZE = 40, OWN_WORDS = 6, RUSAGE_UNIT = 1024 };

/* No run counts as shorter than this, whatever the clock says. */
static const double shortest_run = 1e-6;

/* One contender on one file. */
struct trial {
    const struct method *method;
    struct specimen text;
    const struct contender *contender;
    int archive, sink;
    struct result *result;
};

static bool fail_with_errno(const struct trial *trial) {
    return report_errno(trial->text.name, trial->contender->label);
}

static bool fail(const struct trial *trial, const char *how) {
    return report_error(trial->text.name, "%s %s", trial->contender->label, how);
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

struct command {
    const char *words[OWN_WORDS + ITEM_SIZE / 2];
    char level[FLAG_SIZE], threads[FLAG_SIZE], size[FLAG_SIZE];
};

/* Its flags hold in both directions. An unknown program gets -d after them, as it does from tar. */
static void write_command(const struct trial *trial, enum direction direction,
                          struct command *command) {
    const struct contender *contender = trial->contender;
    const struct tool *tool = &tools[contender->tool];
    const char **next = command->words, *flag = contender->flags;
    *next++ = contender->path;
    if (tool->filter_flags)
        *next++ = tool->filter_flags;
    if (direction == DECOMPRESS && contender->tool != TOOL_OTHER)
        *next++ = "-d";
    if (direction == COMPRESS && contender->level && !contender->flags_have_level) {
        snprintf(command->level, FLAG_SIZE, "-%u", contender->level);
        *next++ = command->level;
    }
    if (tool->alone_flag && contender->threads == 1) {
        *next++ = tool->alone_flag;
    } else if (tool->threads_flag && contender->threads) {
        snprintf(command->threads, FLAG_SIZE, "%s%u", tool->threads_flag, contender->threads);
        *next++ = command->threads;
    }
    if (tool->size_flag && direction == COMPRESS) {
        snprintf(command->size, FLAG_SIZE, "%s%ju", tool->size_flag, (uintmax_t)trial->text.size);
        *next++ = command->size;
    }
    for (size_t i = 0; i < contender->flag_count; i++, flag += strlen(flag) + 1)
        *next++ = flag;
    if (direction == DECOMPRESS && contender->tool == TOOL_OTHER)
        *next++ = "-d";
    *next = NULL;
}

/* Start the contender as a filter on all of the file `in`. Returns -1, with errno, on failure. */
static pid_t start(const struct trial *trial, enum direction direction, int in, int out) {
    struct command command;
    write_command(trial, direction, &command);
    /* Not posix_spawn: a child that shares our memory counts all of it towards its own peak. */
    pid_t child = lseek(in, 0, SEEK_SET) == 0 ? fork() : -1;
    if (child != 0)
        return child;
    if (dup2(in, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0)
        execv(command.words[0], (char *const *)command.words);
    message_errno(command.words[0], "cannot run");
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
    bool equal = started && stream_equals_text(ends[0], trial->text.fd, trial->text.size);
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
    if (!timed_run(trial, COMPRESS, trial->text.fd, trial->archive))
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

static bool run_trials(const struct lineup *lineup, enum tier tier, struct trial common,
                       struct result *results) {
    struct trial trials[MAX_CONTENDERS], *end = trials;
    for (size_t i = 0; i < lineup->count; i++) {
        if (lineup->contenders[i].tier != tier)
            continue;
        *end = common;
        end->contender = &lineup->contenders[i];
        end->archive = end == trials || end[-1].archive >= 0 ? open_scratch_file() : -1;
        end->result = &results[i];
        results[i].sound = end++->archive >= 0;
    }
    for (unsigned turn = 0; turn < common.method->runs; turn++)
        for (const struct trial *trial = trials; trial < end; trial++)
            trial->result->sound = trial->result->sound && take_turn(trial);
    bool all_sound = true;
    for (const struct trial *trial = trials; trial < end; trial++) {
        all_sound = all_sound && trial->result->sound;
        if (trial->archive >= 0)
            close(trial->archive);
    }
    return all_sound;
}

bool measure(const struct lineup *lineup, enum tier tier, const struct method *method,
             struct specimen text, struct result *results) {
    struct trial common = {.method = method, .text = text};
    common.sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (common.sink < 0)
        return report_errno("/dev/null", NULL);
    bool sound = run_trials(lineup, tier, common, results);
    close(common.sink);
    return sound;
}
