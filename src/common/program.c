/* program.c - running another program, with no shell between */
#include "program.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Its reader may stop early, which has to end it quietly. */
static int spawn(pid_t *id, char *const *command, const posix_spawn_file_actions_t *actions) {
    posix_spawnattr_t attributes;
    sigset_t defaults;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGPIPE);
    int error = posix_spawnattr_init(&attributes);
    if (error)
        return error;
    (void)posix_spawnattr_setsigdefault(&attributes, &defaults); /* Both values are valid. */
    (void)posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    error = posix_spawnp(id, command[0], actions, &attributes, command, environ);
    (void)posix_spawnattr_destroy(&attributes);
    return error;
}

pid_t program_start(char *const *command, const int standard[3], int directory) {
    (void)signal(SIGCHLD, SIG_DFL); /* Were it ignored, the status would be lost. */
    pid_t id = -1;
    posix_spawn_file_actions_t actions;
    int error = errno = posix_spawn_file_actions_init(&actions);
    if (error)
        return -1;
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO && !error; fd++)
        error = posix_spawn_file_actions_adddup2(&actions, standard[fd], fd);
    if (!error && directory >= 0)
        error = posix_spawn_file_actions_addfchdir_np(&actions, directory);
    if (!error)
        error = spawn(&id, command, &actions);
    (void)posix_spawn_file_actions_destroy(&actions);
    errno = error;
    return error ? -1 : id;
}

int program_wait(pid_t id) {
    int status;
    while (waitpid(id, &status, 0) < 0)
        if (errno != EINTR)
            return CANNOT_RUN;
    return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status);
}
