/*
 * progress.c - one line on standard error that shows how a long run is going
 *
 * A thread of its own draws the line, so that it appears on time even while the work is waiting
 * for input or is deep in a block. If the thread cannot be started, the work goes on without it.
 */
#include "progress.h"

#include "io.h"
#include "printer.h"
#include "size.h"

#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum {
    FIRST_DELAY_MS = 1000,
    INTERVAL_MS = 200,
    DEFAULT_COLUMNS = 80,
    MAX_COLUMNS = 200,
    MIN_NAME_COLUMNS = 8,
    STACK_SIZE = 256 << 10
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t stop_requested = PTHREAD_COND_INITIALIZER;
static pthread_t painter;
static bool running; /* Only the calling thread looks at this. */
static enum progress_mode chosen_mode;
static atomic_size_t columns_drawn;

/* Guarded by the lock. */
static bool stopping;
static struct {
    bool active;
    char name[MAX_COLUMNS];
    uint64_t input_size, started_ms;
    struct progress_counts counts;
} task;

/* ---- Drawing ---- */

static void erase(void) {
    char blank[MAX_COLUMNS + 2];
    size_t columns = atomic_exchange(&columns_drawn, 0);
    if (!columns)
        return;
    memset(blank, ' ', sizeof blank);
    blank[0] = blank[columns + 1] = '\r';
    (void)write_all(STDERR_FILENO, blank, columns + 2);
}

/* The last column stays free, since writing there makes some terminals wrap. */
static size_t usable_columns(void) {
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0)
        return DEFAULT_COLUMNS - 1;
    return window.ws_col > MAX_COLUMNS ? MAX_COLUMNS : window.ws_col - 1U;
}

static void print_figures(struct printer *line) {
    const struct progress_counts *counts = &task.counts;
    double seconds = (double)(monotonic_milliseconds() - task.started_ms + 1) / 1000;
    bool size_known = task.input_size && counts->input <= task.input_size;
    double share = size_known ? (double)counts->input / (double)task.input_size : 0;

    if (size_known)
        print_format(line, "%d%%, ", (int)(100 * share));
    print_text(line, format_size(counts->text).text);
    if (counts->archive)
        print_format(line, ", ratio %.2f", (double)counts->text / (double)counts->archive);
    print_format(line, ", %s/s", format_size((uint64_t)((double)counts->text / seconds)).text);
    if (share > 0) {
        uint64_t left = (uint64_t)(seconds / share - seconds) + 1;
        print_format(line, ", %" PRIu64 ":%02" PRIu64 " left", left / 60, left % 60);
    }
}

/* As much of the name's end as fits. No character is wider than its bytes, once escaped. */
static void print_name(struct printer *line, size_t columns) {
    size_t start = line->used;
    for (const char *tail = task.name; *tail; tail++) {
        if ((*tail & 0xC0) == 0x80)
            continue;
        print_text(line, tail == task.name ? "" : "...");
        print_escaped(line, tail);
        print_text(line, ": ");
        if (line->used - start <= columns)
            return;
        line->used = start;
    }
}

static void draw(void) {
    static struct printer figures, line;
    size_t columns = usable_columns();
    printer_init(&figures, STDERR_FILENO);
    print_figures(&figures);
    size_t figures_size = figures.used < columns ? figures.used : columns;

    printer_init(&line, STDERR_FILENO);
    print_text(&line, "\r");
    if (columns - figures_size >= MIN_NAME_COLUMNS)
        print_name(&line, columns - figures_size);
    print_bytes(&line, figures.buffer, figures_size);
    while (line.used <= columns_drawn && line.used <= columns)
        print_text(&line, " ");
    columns_drawn = line.used - 1;
    (void)printer_flush(&line);
}

/* A job that the shell has put in the background must not write over the prompt. */
static bool in_background(void) {
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

/* ---- The thread ---- */

/* With the lock held. False once the thread has to stop. */
static bool sleep_for(unsigned milliseconds) {
    uint64_t end = monotonic_milliseconds() + milliseconds;
    struct timespec deadline = {.tv_sec = (time_t)(end / 1000),
                                .tv_nsec = (long)(end % 1000) * 1000000};
    while (!stopping &&
           pthread_cond_clockwait(&stop_requested, &lock, CLOCK_MONOTONIC, &deadline) == 0)
        continue;
    return !stopping;
}

static void *paint(void *unused) {
    bool forced = chosen_mode == PROGRESS_ALWAYS;
    pthread_mutex_lock(&lock);
    for (unsigned wait = forced ? INTERVAL_MS : FIRST_DELAY_MS; sleep_for(wait); wait = INTERVAL_MS)
        if (task.active && (forced || !in_background()))
            draw();
    pthread_mutex_unlock(&lock);
    return unused;
}

/* The thread blocks every signal, so that handlers run in the thread that does the work. */
static bool start_painter(void) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    (void)pthread_attr_setstacksize(&attributes, STACK_SIZE); /* The default size would do too. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&painter, &attributes, paint, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

/* ---- The interface ---- */

void progress_start(enum progress_mode mode) {
    chosen_mode = mode;
    if (mode == PROGRESS_ALWAYS || (mode == PROGRESS_AUTO && isatty(STDERR_FILENO)))
        running = start_painter();
}

void progress_begin(const char *name, uint64_t input_size) {
    if (!running)
        return;
    size_t size = strlen(name) + 1;
    size_t skipped = size > sizeof task.name ? size - sizeof task.name : 0;
    pthread_mutex_lock(&lock);
    memcpy(task.name, name + skipped, size - skipped);
    task.active = true;
    task.input_size = input_size;
    task.started_ms = monotonic_milliseconds();
    task.counts = (struct progress_counts){0};
    if (chosen_mode == PROGRESS_ALWAYS)
        draw();
    pthread_mutex_unlock(&lock);
}

void progress_update(struct progress_counts counts) {
    if (!running)
        return;
    pthread_mutex_lock(&lock);
    task.counts = counts;
    pthread_mutex_unlock(&lock);
}

void progress_hold(void) {
    pthread_mutex_lock(&lock);
    erase();
}

void progress_release(void) { pthread_mutex_unlock(&lock); }

void progress_end(void) {
    progress_hold();
    task.active = false;
    progress_release();
}

void progress_stop(void) {
    if (!running)
        return;
    progress_hold();
    stopping = true;
    pthread_cond_signal(&stop_requested);
    progress_release();
    pthread_join(painter, NULL);
    running = false;
}

void progress_erase_at_signal(void) { erase(); }
