/*
 * compress.c - the .Z format, which has no library and so goes through gzip
 *
 * It has neither a check nor an end, so it takes all the input that there is. One socket is both
 * the input and the output of the child.
 *
 * Padding decodes to zeros, and a text's own last zeros can be coded just so. A restored text
 * therefore keeps them all. For a search they wait, and are dropped if the input ends in padding.
 */
#include "codecs.h"
#include "common/program.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct filter {
    pid_t child; /* 0 once it has ended */
    int socket;
    uint64_t sent_zeros, waiting_zeros; /* at the end of the input and of the text so far */
};

enum { SHORTEST_PADDING = 3 }; /* Two zero bytes may be a part of the last code. */

static size_t final_zeros(const uint8_t *bytes, size_t size) {
    size_t count = 0;
    while (count < size && bytes[size - 1 - count] == 0)
        count++;
    return count;
}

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

/* Take what the child has written. Returns like recv, though less may be handed out. */
static ssize_t receive(struct member *member) {
    struct filter *filter = member->state;
    uint8_t *out = member->buffers.out;
    size_t room = member->buffers.out_size;
    ssize_t count = recv(filter->socket, out, room, MSG_DONTWAIT | MSG_PEEK);
    if (count < 0 || (count == 0 && filter->sent_zeros >= SHORTEST_PADDING))
        return count;
    size_t size = (size_t)count, zeros = member->is_searched ? final_zeros(out, size) : 0;
    if (filter->waiting_zeros > 0 && (zeros < size || size == 0)) {
        size = filter->waiting_zeros < room ? (size_t)filter->waiting_zeros : room;
        filter->waiting_zeros -= size;
        memset(out, 0, size);
        member_advance(member, 0, size);
        return (ssize_t)size;
    }
    filter->waiting_zeros += zeros;
    member_advance(member, 0, size - zeros);
    return size ? recv(filter->socket, out, size, MSG_WAITALL) : 0;
}

/* A failure to send shows as the end of the child. */
static enum lzd_status step_filter(struct member *member) {
    struct filter *filter = member->state;
    const struct lzd_buffers *buffers = &member->buffers;
    if (buffers->in_size == 0 && member->is_last && shutdown(filter->socket, SHUT_WR) != 0)
        return fail_to_run(member);
    for (const uint8_t *start = buffers->out;;) {
        ssize_t given = receive(member);
        if (given == 0 || (given < 0 && errno != EAGAIN))
            return end_filter(member);
        ssize_t sent = buffers->in_size ? send(filter->socket, buffers->in, buffers->in_size,
                                               MSG_DONTWAIT | MSG_NOSIGNAL)
                                        : 0;
        size_t taken = sent > 0 ? (size_t)sent : 0, zeros = final_zeros(buffers->in, taken);
        filter->sent_zeros = zeros + (zeros == taken ? filter->sent_zeros : 0);
        member_advance(member, taken, 0);
        if (buffers->out != start || taken > 0 || (buffers->in_size == 0 && !member->is_last))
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
