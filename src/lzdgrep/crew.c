/*
 * crew.c - threads that run tasks, which come back in order
 *
 * Tasks begin in order, so the oldest always has a thread, and none that waits for its turn can
 * hold it up. The calls on locks fail only for invalid arguments.
 */
#include "crew.h"

#include "common/reader/reader.h"

void crew_begin(struct crew *crew) {
    *crew = (struct crew){.lock = PTHREAD_MUTEX_INITIALIZER,
                          .has_work = PTHREAD_COND_INITIALIZER,
                          .has_news = PTHREAD_COND_INITIALIZER,
                          .has_turn = PTHREAD_COND_INITIALIZER};
}

static void ask(struct task *task, bool waits) {
    struct crew *crew = task->context;
    (void)pthread_mutex_lock(&crew->lock);
    task->has_asked = true;
    (void)pthread_cond_signal(&crew->has_news);
    while (waits && task->turn.state == TURN_NOT_YET)
        (void)pthread_cond_wait(&crew->has_turn, &crew->lock);
    (void)pthread_mutex_unlock(&crew->lock);
}

static void *work(void *context) {
    struct crew *crew = context;
    (void)pthread_mutex_lock(&crew->lock);
    while (!crew->is_ending) {
        if (crew->begun == crew->added) {
            (void)pthread_cond_wait(&crew->has_work, &crew->lock);
            continue;
        }
        struct task *task = &crew->tasks[crew->begun++ % MAX_TASKS];
        (void)pthread_mutex_unlock(&crew->lock);
        task_run(task);
        (void)pthread_mutex_lock(&crew->lock);
        task->is_done = true;
        (void)pthread_cond_signal(&crew->has_news);
    }
    (void)pthread_mutex_unlock(&crew->lock);
    release_spare_decoder();
    return NULL;
}

bool crew_add(struct crew *crew, const struct task *task) {
    size_t cores = this_machine().cores, count = crew->thread_count;
    if (count < cores && count < MAX_DEFAULT_THREADS && count <= crew->added - crew->removed)
        crew->thread_count += pthread_create(&crew->threads[count], NULL, work, crew) == 0;
    if (crew->thread_count == 0)
        return false;
    (void)pthread_mutex_lock(&crew->lock);
    struct task *copy = &crew->tasks[crew->added++ % MAX_TASKS];
    *copy = *task;
    copy->ask = ask;
    copy->context = crew;
    (void)pthread_cond_signal(&crew->has_work);
    (void)pthread_mutex_unlock(&crew->lock);
    return true;
}

bool crew_is_asked(struct crew *crew) {
    struct task *task = &crew->tasks[crew->removed % MAX_TASKS];
    (void)pthread_mutex_lock(&crew->lock);
    while (!task->is_done && !task->has_asked)
        (void)pthread_cond_wait(&crew->has_news, &crew->lock);
    bool has_asked = task->has_asked;
    (void)pthread_mutex_unlock(&crew->lock);
    return has_asked;
}

struct task *crew_remove(struct crew *crew, bool follows_a_match) {
    struct task *task = &crew->tasks[crew->removed++ % MAX_TASKS];
    (void)pthread_mutex_lock(&crew->lock);
    if (task->turn.state == TURN_NOT_YET) {
        task->turn.follows_a_match = follows_a_match;
        task->turn.state = TURN_NOW;
    }
    (void)pthread_cond_broadcast(&crew->has_turn);
    while (!task->is_done)
        (void)pthread_cond_wait(&crew->has_news, &crew->lock);
    (void)pthread_mutex_unlock(&crew->lock);
    return task;
}

/* One that waits for its turn wakes at the next crew_remove. */
void crew_cancel(struct crew *crew) {
    for (size_t i = crew->removed; i < crew->added; i++)
        crew->tasks[i % MAX_TASKS].turn.state = TURN_NEVER;
}

void crew_end(struct crew *crew) {
    (void)pthread_mutex_lock(&crew->lock);
    crew->is_ending = true;
    (void)pthread_cond_broadcast(&crew->has_work);
    (void)pthread_mutex_unlock(&crew->lock);
    while (crew->thread_count > 0)
        (void)pthread_join(crew->threads[--crew->thread_count], NULL);
}
