/* source.c - the text of an open file, behind all of its layers */
#include "source.h"

#include "common/io.h"
#include "common/machine.h"
#include "common/message.h"

#include <errno.h>
#include <inttypes.h>
#include <lzd/protect.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_SIZE = 128 << 10, PAUSE_MS = 10, LONG_ARCHIVE = 8 << 20 };

/* ---- Parity ---- */

/* So many last bytes of a protected archive hold a whole parity record. */
enum { TAIL_SIZE = 16 << 10 };

struct tail_place {
    int fd;
    uint64_t start;
};

/* A failure will be met again, and reported then. */
static bool read_tail(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct tail_place *tail = context;
    return read_exactly_at(tail->fd, buffer, size, tail->start + offset);
}

/* A damaged header may deny that there is any. */
enum lzd_decoder_flag healing_for(int fd, uint64_t start, uint64_t size) {
    uint64_t tail_size = size < TAIL_SIZE ? size : TAIL_SIZE;
    struct tail_place tail = {fd, start + size - tail_size};
    uint32_t protection = 0;
    if (size)
        (void)lzd_find_protection(NULL, read_tail, &tail, tail_size, tail_size, &protection);
    return protection ? LZD_HEAL_ALL : LZD_SEEK_PARITY;
}

/* ---- Opening ---- */

static bool may_speak(const struct source *source) {
    return !source->admits_message || source->admits_message(source->context);
}

/* Returns whether to say so. */
static bool fail(struct source *source) {
    source->has_failed = true;
    return may_speak(source);
}

static bool fail_with_errno(struct source *source) {
    const char *cause = strerror(errno);
    source->status = LZD_ERR_IO;
    if (fail(source))
        message(source->name, "%s", cause);
    return false;
}

static void note_passed_fault(void *context, const struct lzd_fault *fault) {
    struct source *source = context;
    if (fail(source))
        message_fault(source->name, fault, "going on after it");
}

static bool make_reader(struct source *source, const char *name, uint64_t healing) {
    struct machine machine = this_machine();
    bool is_short = source->is_regular &&
                    source->size <= (source->is_one_of_many ? LONG_ARCHIVE : SHORT_ARCHIVE);
    unsigned threads = machine.cores < MAX_DEFAULT_THREADS ? machine.cores : MAX_DEFAULT_THREADS;
    struct reader_options options = {.name = name,
                                     .peels = true,
                                     .decoding = {.threads = is_short ? 1 : threads,
                                                  .thread_memory = machine.memory / MEMORY_SHARE,
                                                  .memory_limit = machine_capacity(machine),
                                                  .dictionary = source->dictionary,
                                                  .flags = LZD_GO_ON | LZD_LIMIT_BY_TEXT | healing},
                                     .on_passed_fault = note_passed_fault,
                                     .context = source};
    source->reader = reader_new(&options);
    source->buffer = malloc(BUFFER_SIZE);
    return (source->reader && source->buffer) || fail_with_errno(source);
}

bool source_open(struct source *source) {
    struct stat status;
    if (fstat(source->fd, &status) != 0)
        return fail_with_errno(source);
    uint8_t head[MAGIC_SIZE];
    off_t start = S_ISREG(status.st_mode) ? lseek(source->fd, 0, SEEK_CUR) : -1;
    ssize_t size = start >= 0 ? pread(source->fd, head, sizeof head, start) : -1;
    if (size < 0)
        return make_reader(source, source->name, LZD_SEEK_PARITY);
    const struct format *format = format_of_head(head, (size_t)size);
    source->is_regular = true;
    source->size = status.st_size > start ? (uint64_t)(status.st_size - start) : 0;
    bool is_blank = size == MAGIC_SIZE && memcmp(head, (uint8_t[MAGIC_SIZE]){0}, MAGIC_SIZE) == 0;
    enum lzd_decoder_flag healing = healing_for(
        source->fd, (uint64_t)start, format == &lzd_format || is_blank ? source->size : 0);
    bool is_named = format_of_name(source->name, head, (size_t)size);
    bool is_wiped = is_blank && !is_named && healing == LZD_HEAL_ALL; /* Only its parity tells. */
    source->is_plain = !format && !is_named && !is_wiped;
    return make_reader(source, is_wiped ? "archive.lzd" : source->name, healing);
}

void source_close(struct source *source) {
    reader_free(source->reader);
    free(source->buffer);
}

/* ---- Reading ---- */

/* Before it waits for a stream, the reader hands out all that it has. */
static void refill(struct source *source, struct lzd_buffers *buffers) {
    if (!source->is_regular && source->action == LZD_RUN && !wait_for_input(source->fd, PAUSE_MS)) {
        source->action = LZD_DRAIN;
        return;
    }
    if (source->action == LZD_DRAIN && source->wait && !source->is_stopped &&
        !source->wait(source->context, source->fd)) {
        source->is_stopped = true;
        reader_stop(source->reader);
        return;
    }
    ssize_t count = read_some(source->fd, source->buffer, BUFFER_SIZE);
    if (count < 0) {
        fail_with_errno(source);
        return;
    }
    source->consumed += (size_t)count;
    source->action = count ? LZD_RUN : LZD_FINISH;
    *buffers = (struct lzd_buffers){.in = source->buffer, .in_size = (size_t)count};
}

size_t source_view(struct source *source, const uint8_t **text) {
    struct lzd_buffers buffers = {0};
    size_t size = 0;
    while (source->status == LZD_OK && size == 0) {
        source->status = reader_view(source->reader, &buffers, source->action, text, &size);
        if (source->status > LZD_DONE && fail(source))
            reader_explain(source->reader, source->name);
        uint64_t healed = source->status == LZD_DONE ? reader_summary(source->reader).healed : 0;
        if (healed > 0 && may_speak(source))
            message(source->name, "damaged; healed %" PRIu64 " byte%s from its parity", healed,
                    healed == 1 ? "" : "s");
        if (source->status == LZD_OK && size == 0)
            refill(source, &buffers);
    }
    return size;
}

void source_stop(struct source *source) {
    const uint8_t *text;
    source->is_stopped = true;
    reader_stop(source->reader);
    (void)source_view(source, &text); /* There is none. */
}
