/*
 * task.c - the search of one file, as far as it can go before its turn to print
 *
 * Starting grep, and preparing its patterns, costs more than searching a short text. So a short
 * excerpt is left for a run that several files share, and an empty one mostly for none. A run of
 * its own goes to an excerpt that is long for the patterns, to a stream, to a damaged file, and to
 * a text that goes on for long after a possible match, whose answer should not wait for its end.
 */
#include "task.h"

#include "common/io.h"
#include "common/message.h"
#include "common/reader/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LONG_TEXT = 32 << 20, WRITE_SIZE = 32 << 10 };

struct work {
    struct task *task;
    struct source source;
    struct sieve sieve;
    struct byte_list unsent;
    bool is_over; /* Grep wants no more, or cannot get it. */
};

static void ask_for_turn(struct task *task, bool waits) {
    if (task->turn.state == TURN_NOT_YET)
        task->ask(task, waits);
}

static bool admits_message(void *context) {
    struct task *task = ((struct work *)context)->task;
    ask_for_turn(task, true);
    return task->turn.state == TURN_NOW && !task->plan->arguments->hides_messages;
}

static void lack_memory(struct work *work) {
    if (!work->is_over && admits_message(work))
        message(work->source.name, "%s", strerror(ENOMEM));
    work->is_over = work->task->has_failed = true;
}

/* ---- A run of its own ---- */

/* It starts the run if there is none yet. */
static void send(struct work *work) {
    struct task *task = work->task;
    if (!work->is_over && !task->grep && (task->grep = malloc(sizeof *task->grep))) {
        ask_for_turn(task, false);
        task->left = LEFT_RUN;
        task->tally.runs++;
        grep_start(task->grep, &(struct grep_run){.arguments = task->plan->arguments,
                                                  .directory = task->plan->directory,
                                                  .shows_names = task->shows_names,
                                                  .turn = &task->turn,
                                                  .input = OWN_PIPE,
                                                  .label = task->path});
    }
    if (!task->grep)
        lack_memory(work);
    work->is_over = work->is_over || !grep_write(task->grep, work->unsent.data, work->unsent.size);
    work->unsent.size = 0;
}

static void put(void *context, const uint8_t *bytes, size_t size) {
    struct work *work = context;
    struct task *task = work->task;
    task->tally.given += size;
    if (work->unsent.size + size <= (task->grep ? WRITE_SIZE : task->plan->short_text)) {
        if (!add_bytes(&work->unsent, bytes, size))
            lack_memory(work);
        return;
    }
    if (!task->grep || work->unsent.size > 0)
        send(work);
    work->is_over = work->is_over || !grep_write(task->grep, bytes, size);
}

static void settle(void *context) {
    struct work *work = context;
    send(work);
    work->is_over = work->is_over || !grep_settle(work->task->grep);
}

static bool await_stream(void *context, int fd) {
    return grep_await(((struct work *)context)->task->grep, fd);
}

/* Grep may be content early. But a line counts as found only once it has passed its check. */
static void end_run(struct work *work) {
    struct task *task = work->task;
    const struct arguments *arguments = task->plan->arguments;
    grep_end_input(task->grep);
    if (work->is_over && (!arguments->stops_early || arguments->is_quiet))
        ask_for_turn(task, true);
    if (task->turn.state != TURN_NOT_YET) {
        task->status = grep_finish(task->grep);
        task->left = LEFT_STATUS;
    }
    work->source.wait = NULL;
    if (task->status < TROUBLE && task->turn.state != TURN_NEVER && work->source.consumed > 0)
        source_stop(&work->source);
    task->is_in_doubt = work->source.has_failed && reader_is_in_doubt(work->source.reader);
}

/* ---- The text ---- */

static bool goes_on(const struct work *work) {
    return !work->is_over && work->task->turn.state != TURN_NEVER;
}

static void take(struct work *work, const uint8_t *text, size_t size) {
    struct task *task = work->task;
    const struct plan *plan = task->plan;
    if (work->sieve.buffer)
        sieve_add(&work->sieve, text, size);
    else
        put(work, text, size);
    if (work->sieve.buffer && !work->source.is_regular)
        sieve_flush(&work->sieve, false);
    uint64_t restored = task->tally.restored += size;
    if (restored > (plan->arguments->is_quiet ? plan->short_text : LONG_TEXT))
        ask_for_turn(task, false); /* That brings out the answers that wait before it. */
    if (task->grep || !work->source.is_regular ||
        (task->tally.given > 0 &&
         restored > (plan->arguments->stops_early ? plan->short_text : LONG_TEXT)))
        send(work);
    work->source.wait = await_stream;
}

static bool leave_excerpt(struct work *work) {
    struct task *task = work->task;
    if (task->grep || work->source.has_failed)
        return false;
    if (task->tally.given == 0 && !task->plan->arguments->shows_every_file)
        return true;
    if (!task->path || (task->excerpt = memfd_create("text", 0)) < 0)
        return false;
    task->ends_run = task->plan->arguments->has_context && work->unsent.size > 0 &&
                     memchr(work->unsent.data, 0, work->unsent.size);
    if (write_all_at(task->excerpt, work->unsent.data, work->unsent.size, 0))
        task->left = LEFT_EXCERPT;
    else
        (void)close(task->excerpt);
    return task->left == LEFT_EXCERPT;
}

/* Where skimming fails, the source goes on from there: it heals, and says what is wrong. */
static void take_all(struct work *work) {
    struct tally *tally = &work->task->tally;
    struct skim skim = {0};
    const uint8_t *text;
    bool skims = work->sieve.buffer && skim_open(&skim, &work->source, &work->sieve, tally);
    for (size_t size;
         skims && goes_on(work) && (size = skim_view(&skim, &work->sieve, tally, &text)) > 0;)
        take(work, text, size);
    skim_close(&skim);
    if (skims && skim.next == skim.count)
        return;
    uint64_t done = work->sieve.offset;
    for (size_t size; goes_on(work) && (size = source_view(&work->source, &text)) > 0;) {
        size_t old = done < size ? (size_t)done : size;
        done -= old;
        take(work, text + old, size - old);
    }
}

static void search_text(struct work *work) {
    struct task *task = work->task;
    take_all(work);
    if (work->sieve.buffer && goes_on(work))
        sieve_flush(&work->sieve, true);
    if (goes_on(work) &&
        !(work->source.has_failed && task->tally.restored + task->tally.skipped == 0) &&
        !leave_excerpt(work))
        send(work);
    if (task->grep)
        end_run(work);
}

void task_run(struct task *task) {
    const struct plan *plan = task->plan;
    struct work work = {.task = task,
                        .source = {.fd = task->fd,
                                   .name = task->path ? task->path : "standard input",
                                   .dictionary = plan->dictionary,
                                   .is_one_of_many = task->is_one_of_many,
                                   .admits_message = admits_message,
                                   .context = &work},
                        .sieve = {.arguments = plan->arguments,
                                  .clues = &plan->clues,
                                  .put = put,
                                  .settle = settle,
                                  .context = &work}};
    if (goes_on(&work) && source_open(&work.source) && work.source.is_plain) {
        task->left = LEFT_PLAIN_FILE;
    } else if (goes_on(&work) && !work.source.has_failed) {
        work.sieve.buffer = plan->clues.formula ? malloc(SIEVE_ROOM) : NULL; /* or do without */
        search_text(&work);
    }
    task->has_failed |= work.source.has_failed;
    source_close(&work.source);
    free(work.sieve.buffer);
    free(work.unsent.data);
}
