/*
 * follow.c - notices that a followed file was truncated, or that another has taken its name
 *
 * A truncated file may have grown past its old size before it is read again. So after each read,
 * the bytes before it must still be what they were. A renamed file is left only when the new one
 * has begun, as its writer goes on until it is restarted.
 */
#include "follow.h"

#include "common/io.h"
#include "common/report.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

enum { INTERVAL_MS = 20, LAST_WORDS_MS = 1000 };

bool pause_following(int output, const char *output_name, int changes) {
    struct pollfd waits[] = {{.fd = output}, {.fd = changes, .events = POLLIN}};
    char events[4 << 10];
    if (poll(waits, 2, INTERVAL_MS) > 0 && waits[1].revents)
        (void)read_some(changes, events, sizeof events); /* They only wake us. */
    if (!waits[0].revents)
        return true;
    (void)raise(SIGPIPE);
    errno = EPIPE;
    return report_errno(output_name, "cannot write");
}

static void remember(struct watch *watch, const uint8_t *bytes, size_t size) {
    size_t added = size < sizeof watch->last ? size : sizeof watch->last;
    size_t room = sizeof watch->last - added;
    size_t kept = watch->last_size < room ? watch->last_size : room;
    memmove(watch->last, watch->last + watch->last_size - kept, kept);
    memcpy(watch->last + kept, bytes + size - added, added);
    watch->last_size = kept + added;
}

enum sight watch_check(struct watch *watch, struct transfer *transfer) {
    const struct input *input = transfer->input;
    struct lzd_buffers *buffers = &transfer->buffers;
    uint64_t end = transfer->input_start + transfer->bytes_read - buffers->in_size;
    uint8_t now[sizeof watch->last];
    bool is_read = read_exactly_at(input->fd, now, watch->last_size, end - watch->last_size);
    if (is_read && memcmp(now, watch->last, watch->last_size) == 0) {
        remember(watch, buffers->in, buffers->in_size);
        return SAME_FILE;
    }
    buffers->in_size = 0;
    if (!is_read && errno != ENODATA) {
        report_errno(input->name, "cannot read");
    } else if (transfer->options->following == FOLLOW_NAME) {
        report_warning(input->name, "was truncated; following it from its start");
        watch->is_leaving = false;
        return OTHER_FILE;
    } else {
        report_error(input->name, "was truncated while it was being followed; --follow=name "
                                  "would go on");
    }
    return WATCH_FAILED;
}

/* A new file may get its rights a moment after its name, so a failure is tried again. */
static void look_for_next(struct watch *watch, const struct input *input) {
    struct stat named, opened;
    if (stat(input->name, &named) != 0 || !S_ISREG(named.st_mode) || named.st_size == 0 ||
        fstat(input->fd, &opened) != 0 || same_file(&named, &opened))
        return;
    watch->next = open(input->name, O_RDONLY | O_NOCTTY | O_NONBLOCK);
    watch->next_since = monotonic_milliseconds();
    if (watch->next < 0 && !watch->has_complained)
        report_notice(input->name, "has been replaced by a file that cannot be opened yet: %s",
                      strerror(errno));
    watch->has_complained = watch->next < 0;
}

/* Once it is decided to leave, the old file is read to its end one more time. */
enum sight watch_wait(struct watch *watch, const struct transfer *transfer) {
    const struct input *input = transfer->input;
    if (watch->is_leaving) {
        report_notice(input->name, "has been replaced; following the new file");
        return OTHER_FILE;
    }
    /* What is written just before a truncation can be read only at once. */
    if (watch->changes < 0 && input->place && (watch->changes = inotify_init1(IN_CLOEXEC)) >= 0)
        (void)inotify_add_watch(watch->changes, input->name, IN_MODIFY); /* only a hint */
    if (transfer->options->following == FOLLOW_NAME && watch->next < 0)
        look_for_next(watch, input);
    watch->is_leaving =
        watch->next >= 0 && (!is_held_by_a_writer(input->fd) ||
                             monotonic_milliseconds() - watch->next_since >= LAST_WORDS_MS);
    return watch->is_leaving ||
                   pause_following(transfer->output, transfer->output_name, watch->changes)
               ? SAME_FILE
               : WATCH_FAILED;
}

bool watch_move_on(struct watch *watch, struct transfer *transfer) {
    int fd = transfer->input->fd;
    if (watch->is_leaving) {
        if (dup2(watch->next, fd) < 0)
            return report_errno(transfer->input->name, NULL);
        watch_end(watch);
    }
    watch->last_size = 0;
    transfer->input_start = transfer->input_size = transfer->reported_up_to = 0;
    transfer->head_size = 0;
    return transfer_rewind(transfer);
}

void watch_end(struct watch *watch) {
    if (watch->changes >= 0)
        (void)close(watch->changes);
    if (watch->next >= 0)
        (void)close(watch->next); /* It was only read. */
    *watch = NEW_WATCH;
}
