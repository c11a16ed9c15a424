/*
 * compress.c - the .Z format, which has no library and so goes through gzip
 *
 * It has neither a check nor an end, so it takes all the input that there is. One socket is both
 * the input and the output of the child.
 */
#include "codecs.h"
#include "common/program.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

struct filter {
    pid_t child; /* 0 once it has ended */
    int socket;
};

static enum lzd_status fail_to_run(struct member *member) {
    return member_fail(member, LZD_ERR_UNAVAILABLE, "it needs gzip, which cannot be run");
}

static enum lzd_status open_filter(struct member *member) {
    struct filter *filter = member->state;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail_to_run(member);
    char *const command[] = {"gzip", "-dc", NULL};
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    filter->socket = ends[0];
    filter->child =
        nowhere < 0 ? -1 : program_start(command, (int[]){ends[1], ends[1], nowhere}, -1);
    (void)close(ends[1]);
    if (nowhere >= 0)
        (void)close(nowhere);
    if (filter->child > 0)
        return LZD_OK;
    (void)close(ends[0]);
    return fail_to_run(member);
}

static enum lzd_status end_filter(struct member *member) {
    struct filter *filter = member->state;
    int status = program_wait(filter->child);
    filter->child = 0;
    return status == 0 ? LZD_DONE : member_fail(member, LZD_ERR_DAMAGED, "gzip refuses it");
}

/* A failure to send shows as the end of the child. */
static enum lzd_status step_filter(struct member *member) {
    const struct filter *filter = member->state;
    const struct lzd_buffers *buffers = &member->buffers;
    if (buffers->in_size == 0 && member->is_last && shutdown(filter->socket, SHUT_WR) != 0)
        return fail_to_run(member);
    for (;;) {
        ssize_t given = recv(filter->socket, buffers->out, buffers->out_size, MSG_DONTWAIT);
        if (given == 0 || (given < 0 && errno != EAGAIN))
            return end_filter(member);
        ssize_t taken = buffers->in_size ? send(filter->socket, buffers->in, buffers->in_size,
                                                MSG_DONTWAIT | MSG_NOSIGNAL)
                                         : 0;
        member_advance(member, taken > 0 ? (size_t)taken : 0, given > 0 ? (size_t)given : 0);
        if (given > 0 || taken > 0 || (buffers->in_size == 0 && !member->is_last))
            return LZD_OK;
        struct pollfd wanted = {filter->socket, buffers->in_size ? POLLIN | POLLOUT : POLLIN, 0};
        if (poll(&wanted, 1, -1) < 0 && errno != EINTR)
            return fail_to_run(member);
    }
}

static void close_filter(void *state) {
    const struct filter *filter = state;
    (void)close(filter->socket);
    if (filter->child)
        (void)program_wait(filter->child); /* Nobody wants its text any more. */
}

const struct codec compress_codec = {sizeof(struct filter), CODEC_ROOM, open_filter, step_filter,
                                     close_filter};
