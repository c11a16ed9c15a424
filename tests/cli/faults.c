/*
 * faults.c - a preloaded library that makes things go wrong at a chosen system call
 *
 * The tests use it to be exact about moments that they could otherwise only race for.
 *
 *     FAULT_CALLS     names of the calls below, such as "write" or "renameat2 linkat"
 *     FAULT_NTH       which of those calls, counting from 1; 0 means every one
 *     FAULT_ACTION    the name of an error to fail with; "short" to move one byte only;
 *                     or else a shell command to run just before the call, whose name
 *                     it finds in FAULT_CALL
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#define INTERPOSED __attribute__((visibility("default")))

enum effect { PROCEED, SHORTEN, FAIL };

static const struct {
    const char *name;
    int number;
} errors[] = {{"EINTR", EINTR},   {"EINVAL", EINVAL},   {"EIO", EIO},    {"ENOSPC", ENOSPC},
              {"ENOSYS", ENOSYS}, {"ENOTSUP", ENOTSUP}, {"EPERM", EPERM}};

/* Unlike system, this does not ignore SIGINT while it waits. */
static void run(const char *command, const char *call) {
    char *argv[] = {"sh", "-c", (char *)command, NULL};
    pid_t child;
    int status;
    if (unsetenv("LD_PRELOAD") != 0 || setenv("FAULT_CALL", call, 1) != 0 ||
        posix_spawnp(&child, "sh", NULL, NULL, argv, environ) != 0 ||
        waitpid(child, &status, 0) != child || status != 0)
        abort();
}

static enum effect act(const char *action, const char *call) {
    if (strcmp(action, "short") == 0)
        return SHORTEN;
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (strcmp(action, errors[i].name) == 0) {
            errno = errors[i].number;
            return FAIL;
        }
    run(action, call);
    return PROCEED;
}

static bool is_listed(const char *call, const char *calls) {
    size_t size = strlen(call);
    for (const char *at = calls; (at = strstr(at, call)); at++)
        if ((at == calls || at[-1] == ' ') && (at[size] == ' ' || at[size] == '\0'))
            return true;
    return false;
}

static enum effect effect_on(const char *call) {
    static unsigned long seen;
    const char *calls = getenv("FAULT_CALLS"), *nth = getenv("FAULT_NTH");
    const char *action = getenv("FAULT_ACTION");
    if (!calls || !is_listed(call, calls) || !nth || !action)
        return PROCEED;
    unsigned long wanted = strtoul(nth, NULL, 10);
    return ++seen == wanted || wanted == 0 ? act(action, call) : PROCEED;
}

static ssize_t transfer(long number, enum effect effect, int fd, const void *buffer, size_t size) {
    return effect == FAIL ? -1 : syscall(number, fd, buffer, effect == SHORTEN && size ? 1 : size);
}

/* The C library declares these with reserved names for their parameters. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

INTERPOSED ssize_t read(int fd, void *buffer, size_t size) {
    return transfer(SYS_read, effect_on("read"), fd, buffer, size);
}

/* Messages are left alone. */
INTERPOSED ssize_t write(int fd, const void *buffer, size_t size) {
    return transfer(SYS_write, fd == STDERR_FILENO ? PROCEED : effect_on("write"), fd, buffer,
                    size);
}

/* Only outputs count. The thread sanitizer must see each call, or it takes reuse for a race. */
INTERPOSED int close(int fd) {
    int flags = fcntl(fd, F_GETFL);
    bool is_output = flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
    union {
        void *symbol;
        int (*call)(int);
    } next = {dlsym(RTLD_NEXT, "close")};
    int result = next.call(fd);
    return is_output && effect_on("close") == FAIL ? -1 : result;
}

INTERPOSED int fsync(int fd) {
    return effect_on("fsync") == FAIL ? -1 : (int)syscall(SYS_fsync, fd);
}

INTERPOSED int syncfs(int fd) {
    return effect_on("syncfs") == FAIL ? -1 : (int)syscall(SYS_syncfs, fd);
}

INTERPOSED int fchown(int fd, uid_t owner, gid_t group) {
    return effect_on("fchown") == FAIL ? -1 : fchownat(fd, "", owner, group, AT_EMPTY_PATH);
}

INTERPOSED ssize_t fgetxattr(int fd, const char *name, void *value, size_t size) {
    return effect_on("fgetxattr") == FAIL ? -1 : syscall(SYS_fgetxattr, fd, name, value, size);
}

INTERPOSED int fsetxattr(int fd, const char *name, const void *value, size_t size, int flags) {
    if (effect_on("fsetxattr") == FAIL)
        return -1;
    return (int)syscall(SYS_fsetxattr, fd, name, value, size, flags);
}

INTERPOSED int fremovexattr(int fd, const char *name) {
    return effect_on("fremovexattr") == FAIL ? -1 : (int)syscall(SYS_fremovexattr, fd, name);
}

INTERPOSED int unlinkat(int directory, const char *name, int flags) {
    return effect_on("unlinkat") == FAIL ? -1 : (int)syscall(SYS_unlinkat, directory, name, flags);
}

INTERPOSED int renameat(int from_directory, const char *from, int to_directory, const char *to) {
    if (effect_on("renameat") == FAIL)
        return -1;
    return (int)syscall(SYS_renameat2, from_directory, from, to_directory, to, 0);
}

INTERPOSED int renameat2(int from_directory, const char *from, int to_directory, const char *to,
                         unsigned flags) {
    if (effect_on("renameat2") == FAIL)
        return -1;
    return (int)syscall(SYS_renameat2, from_directory, from, to_directory, to, flags);
}

INTERPOSED int linkat(int from_directory, const char *from, int to_directory, const char *to,
                      int flags) {
    if (effect_on("linkat") == FAIL)
        return -1;
    return (int)syscall(SYS_linkat, from_directory, from, to_directory, to, flags);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
