/* crew.h - threads that run tasks, which come back in order. One thread makes all these calls. */
#ifndef LZDGREP_CREW_H
#define LZDGREP_CREW_H

#include "common/machine.h"
#include "task.h"

#include <pthread.h>

enum { MAX_TASKS = 2 * MAX_DEFAULT_THREADS };

struct crew {
    pthread_mutex_t lock;
    pthread_cond_t has_work, has_news, has_turn;
    pthread_t threads[MAX_DEFAULT_THREADS];
    size_t thread_count;
    struct task tasks[MAX_TASKS]; /* a ring */
    size_t added, begun, removed;
    bool is_ending;
};

void crew_begin(struct crew *crew);

/* The task is copied. False if there is no thread for it. It holds up to MAX_TASKS. */
bool crew_add(struct crew *crew, const struct task *task);

/* Wait until the oldest task is done, or else has asked for its turn; true in the second case. */
bool crew_is_asked(struct crew *crew);

/* Give the oldest task its turn and wait for it. It lasts until the next crew_add. */
struct task *crew_remove(struct crew *crew, bool follows_a_match);

/* No task that it has will get a turn. They must still be removed. */
void crew_cancel(struct crew *crew);

void crew_end(struct crew *crew);

#endif
