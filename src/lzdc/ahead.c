/*
 * ahead.c - threads that rehearse the files to come
 *
 *     names    done done current | ready busy ready busy | unclaimed ...
 *                        `---------- at most a window ---'
 *
 * The main thread still does every job, in order, and all that a user can see. Where it would have
 * to wait for a rehearsal, it makes a later one. Threads work on the innermost agenda only.
 */
#include "ahead.h"

#include "common/signals.h"
#include "lzdc/system/threads.h"
#include "lzdc/work/coders.h"

#include <pthread.h>
#include <sys/resource.h>

enum { MOST_HELD = 32 << 20, DESCRIPTORS_PER_THREAD = 16 };

static struct options alone; /* the user's, with one thread */
static pthread_t helpers[AGENDA_WINDOW];
static size_t helper_count;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* for agendas, and all below */
static pthread_cond_t work_came = PTHREAD_COND_INITIALIZER, work_ended = PTHREAD_COND_INITIALIZER;
static struct agenda *innermost;
static size_t held; /* bytes in rehearsals */
static bool stopping;

static struct agenda_slot *slot_of(struct agenda *agenda, size_t index) {
    return &agenda->slots[index % AGENDA_WINDOW];
}

static size_t size_of(const struct rehearsal *made) {
    return made ? made->input_size + made->text_size + made->archive_size : 0;
}

/* With the lock. False if there is nothing to do for now. */
static bool rehearse_next(void) {
    struct agenda *agenda = innermost;
    if (!agenda || agenda->claimed == agenda->count ||
        agenda->claimed == agenda->current + AGENDA_WINDOW || held >= MOST_HELD)
        return false;
    size_t index = agenda->claimed++;
    slot_of(agenda, index)->is_busy = true;
    pthread_mutex_unlock(&lock);
    struct rehearsal *made =
        rehearse(&alone, agenda->directory, agenda->names[index], agenda->origin);
    pthread_mutex_lock(&lock);
    *slot_of(agenda, index) = (struct agenda_slot){.rehearsal = made};
    held += size_of(made);
    pthread_cond_signal(&work_ended);
    return true;
}

static void *help(void *unused) {
    pthread_mutex_lock(&lock);
    while (!stopping)
        if (!rehearse_next())
            pthread_cond_wait(&work_came, &lock);
    pthread_mutex_unlock(&lock);
    release_coders();
    return unused;
}

/* They get no signals, and must not take memory or a descriptor that a job needs. */
static void start_helpers(const struct options *options) {
    alone = *options;
    alone.threads = 1;
    struct rlimit descriptors = {0};
    (void)getrlimit(RLIMIT_NOFILE, &descriptors); /* Without an answer, none starts. */
    struct lzd_encoder_options settings = encoder_options(options);
    uint64_t memory =
        MOST_REHEARSAL_MEMORY + (compresses(options) ? lzd_encoder_memory(&settings) : 0);
    size_t threads = threads_that_fit(plan_threads(options, false), memory);
    defer_signals();
    while (helper_count + 1 < threads && helper_count < AGENDA_WINDOW &&
           helper_count + 1 < descriptors.rlim_cur / DESCRIPTORS_PER_THREAD &&
           pthread_create(&helpers[helper_count], NULL, help, NULL) == 0)
        helper_count++;
    allow_signals();
}

void agenda_open(struct agenda *agenda, const struct options *options) {
    if (agenda->count > 1 && alone.threads == 0 && can_rehearse(options))
        start_helpers(options);
    pthread_mutex_lock(&lock);
    agenda->outer = innermost;
    agenda->claimed = agenda->count > 0; /* The first job need wait for nobody. */
    innermost = agenda;
    pthread_mutex_unlock(&lock);
}

/* With the lock. */
static struct agenda_slot *await(struct agenda *agenda, size_t index) {
    while (slot_of(agenda, index)->is_busy)
        if (!rehearse_next())
            pthread_cond_wait(&work_ended, &lock);
    return slot_of(agenda, index);
}

static void drop(struct agenda_slot *slot) {
    held -= size_of(slot->rehearsal);
    rehearsal_free(slot->rehearsal);
    slot->rehearsal = NULL;
}

/* Waking a thread costs as much as a tiny file does, so it gets half a window at a time. */
void agenda_reach(struct agenda *agenda, size_t index) {
    pthread_mutex_lock(&lock);
    drop(slot_of(agenda, agenda->current));
    agenda->current = index;
    agenda->claimed += agenda->claimed == index;
    if (agenda->claimed < agenda->count && agenda->claimed <= index + AGENDA_WINDOW / 2)
        pthread_cond_broadcast(&work_came);
    (void)await(agenda, index);
    pthread_mutex_unlock(&lock);
}

const struct rehearsal *current_rehearsal(void) {
    return innermost ? slot_of(innermost, innermost->current)->rehearsal : NULL;
}

void agenda_close(struct agenda *agenda) {
    pthread_mutex_lock(&lock);
    innermost = agenda->outer;
    for (size_t index = agenda->current; index < agenda->claimed; index++)
        drop(await(agenda, index));
    pthread_mutex_unlock(&lock);
}

void stop_rehearsing(void) {
    pthread_mutex_lock(&lock);
    stopping = true;
    pthread_cond_broadcast(&work_came);
    pthread_mutex_unlock(&lock);
    while (helper_count > 0)
        pthread_join(helpers[--helper_count], NULL);
}
