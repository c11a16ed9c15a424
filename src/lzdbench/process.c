#include "lzdbench/process.h"

#include "common/message.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FLAG_SIZE = 40, EXIT_CANNOT_RUN = 127, RUSAGE_UNIT = 1024 };

bool process_clean_environment(void) {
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

struct arguments {
    char level[FLAG_SIZE], threads[FLAG_SIZE], size[FLAG_SIZE];
    const char *flags[3]; /* those of the above that apply, then NULL */
};

static void choose_flags(const struct contender *contender, enum direction direction, off_t size,
                         struct arguments *arguments) {
    const struct tool *tool = &tools[contender->tool];
    *arguments = (struct arguments){.level = "-d"};
    const char **next = arguments->flags;
    if (direction == COMPRESS)
        snprintf(arguments->level, FLAG_SIZE, "-%u", contender->level);
    *next++ = arguments->level;
    if (tool->alone_flag && contender->threads == 1) {
        *next++ = tool->alone_flag;
    } else if (tool->threads_flag) {
        snprintf(arguments->threads, FLAG_SIZE, "%s%u", tool->threads_flag, contender->threads);
        *next++ = arguments->threads;
    }
    if (tool->size_flag && direction == COMPRESS) {
        snprintf(arguments->size, FLAG_SIZE, "%s%jd", tool->size_flag, (intmax_t)size);
        *next = arguments->size;
    }
}

bool process_start(struct process *process, const char *path, const struct contender *contender,
                   enum direction direction, int in, int out) {
    off_t size = lseek(in, 0, SEEK_END);
    if (size < 0 || lseek(in, 0, SEEK_SET) != 0)
        return false;
    struct arguments arguments;
    choose_flags(contender, direction, size, &arguments);
    process->started = now();
    /* Not posix_spawn: a child that shares our memory counts all of it towards its own peak. */
    process->pid = fork();
    if (process->pid != 0)
        return process->pid > 0;
    if (dup2(in, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0)
        execl(path, path, tools[contender->tool].filter_flags, arguments.flags[0],
              arguments.flags[1], arguments.flags[2], (char *)NULL);
    message_errno(path, "cannot run");
    _exit(EXIT_CANNOT_RUN);
}

bool process_finish(const struct process *process, struct cost *cost) {
    int status;
    struct rusage usage;
    while (wait4(process->pid, &status, 0, &usage) < 0)
        if (errno != EINTR)
            return false;
    cost->elapsed = now() - process->started;
    cost->cpu = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
    cost->memory = (uint64_t)usage.ru_maxrss * RUSAGE_UNIT;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}
