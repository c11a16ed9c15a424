/*
 * pool.c - worker threads, started one by one as there are jobs for them
 *
 * Invariant: retired <= started <= submitted <= retired + ring_size. The lock guards `started`,
 * `is_finished` and changes of `submitted`; a job's own data belongs to whoever has the job. Where
 * a thread cannot be started, the others, or the owner, do its work.
 */
#include "stream/pool.h"

#include "base/memory.h"

#include <signal.h>

enum { STACK_SIZE = 1 << 20 };

bool lzd_pool_init(struct lzd_pool *pool, const struct lzd_allocator *allocator, unsigned threads,
                   lzd_work_fn *work, void *owner) {
    *pool = (struct lzd_pool){.work = work, .owner = owner};
    lzd_pool_limit_threads(pool, threads);
    if (threads > 1 && !(pool->threads = lzd_allocate(allocator, threads, sizeof *pool->threads)))
        return false;
    if (pthread_mutex_init(&pool->lock, NULL) != 0)
        return false;
    if (pthread_cond_init(&pool->job_submitted, NULL) == 0) {
        if (pthread_cond_init(&pool->job_finished, NULL) == 0) {
            pool->ring_size = lzd_pool_ring_size(threads);
            return true;
        }
        pthread_cond_destroy(&pool->job_submitted);
    }
    pthread_mutex_destroy(&pool->lock);
    return false;
}

static void end_threads(struct lzd_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->stopping = pool->is_closing = true;
    pthread_cond_broadcast(&pool->job_submitted);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->thread_count; i++)
        pthread_join(pool->threads[i].id, NULL);
    pthread_cond_destroy(&pool->job_finished);
    pthread_cond_destroy(&pool->job_submitted);
    pthread_mutex_destroy(&pool->lock);
}

void lzd_pool_release(struct lzd_pool *pool, const struct lzd_allocator *allocator) {
    if (pool->ring_size > 0 && (pool->thread_count == 0 || pool->process == getpid()))
        end_threads(pool);
    lzd_release(allocator, pool->threads);
}

void lzd_pool_cancel(struct lzd_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    for (pool->submitted = pool->started; pool->retired < pool->started; pool->retired++)
        while (!pool->is_finished[lzd_pool_oldest(pool)])
            pthread_cond_wait(&pool->job_finished, &pool->lock);
    pool->submitted = pool->started = pool->retired = 0; /* Short items all use the first job. */
    pool->stopping = false;
    pthread_mutex_unlock(&pool->lock);
}

/* Called with the lock, which it gives up while it works. */
static void do_next_job(struct lzd_pool *pool, unsigned worker) {
    unsigned job = (unsigned)(pool->started++ % pool->ring_size);
    pthread_mutex_unlock(&pool->lock);
    pool->work(pool->owner, job, worker);
    pthread_mutex_lock(&pool->lock);
    pool->is_finished[job] = true;
    pthread_cond_signal(&pool->job_finished);
}

static void *run_thread(void *argument) {
    const struct lzd_thread *thread = argument;
    struct lzd_pool *pool = thread->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->is_closing) {
        if (pool->started < pool->submitted)
            do_next_job(pool, (unsigned)(thread - pool->threads));
        else
            pthread_cond_wait(&pool->job_submitted, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Signals are the caller's business, so the thread starts with all of them blocked. */
static bool start_thread(struct lzd_thread *thread) {
    pthread_attr_t attributes;
    sigset_t all, before;
    if (sigfillset(&all) != 0 || pthread_attr_init(&attributes) != 0)
        return false;
    bool started = false;
    if (pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0 &&
        pthread_sigmask(SIG_SETMASK, &all, &before) == 0) {
        started = pthread_create(&thread->id, &attributes, run_thread, thread) == 0;
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    pthread_attr_destroy(&attributes);
    return started;
}

void lzd_pool_expect_more(struct lzd_pool *pool) {
    while (pool->thread_count < pool->thread_limit && pool->thread_count < lzd_pool_pending(pool)) {
        struct lzd_thread *thread = &pool->threads[pool->thread_count];
        thread->pool = pool;
        pool->process = getpid();
        if (start_thread(thread))
            pool->thread_count++;
        else
            pool->thread_limit = pool->thread_count;
    }
}

void lzd_pool_submit(struct lzd_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->is_finished[lzd_pool_next(pool)] = false;
    pool->submitted++;
    pthread_cond_signal(&pool->job_submitted);
    pthread_mutex_unlock(&pool->lock);
    if (lzd_pool_pending(pool) > 1)
        lzd_pool_expect_more(pool);
}

bool lzd_pool_collect(struct lzd_pool *pool, bool wait) {
    if (lzd_pool_pending(pool) == 0)
        return false;
    const bool *is_finished = &pool->is_finished[lzd_pool_oldest(pool)];
    pthread_mutex_lock(&pool->lock);
    while (wait && !*is_finished) {
        if (pool->thread_count == 0)
            do_next_job(pool, 0);
        else
            pthread_cond_wait(&pool->job_finished, &pool->lock);
    }
    bool finished = *is_finished;
    pthread_mutex_unlock(&pool->lock);
    return finished;
}
