/*
 * pool.h - a ring of jobs, done by worker threads and collected in the order they were given
 *
 * The pool knows jobs and workers by number only. Its owner fills the job at lzd_pool_next, submits
 * it, and later collects and retires it. All calls come from the owner's thread.
 */
#ifndef LZD_STREAM_POOL_H
#define LZD_STREAM_POOL_H

#include <lzd/lzd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* While the pool has no job, the owner may use worker 0's state itself. */
typedef void lzd_work_fn(void *owner, unsigned job, unsigned worker);

struct lzd_pool;

struct lzd_thread {
    struct lzd_pool *pool;
    pthread_t id;
};

struct lzd_pool {
    lzd_work_fn *work;
    void *owner;
    unsigned thread_limit, thread_count, ring_size;
    uint64_t submitted, started, retired; /* numbers of jobs */
    atomic_bool stopping; /* Jobs are to be given up; workers look at this between chunks. */
    bool is_closing;      /* The threads are to end. */
    bool is_finished[LZD_MAX_THREADS + 1];
    pthread_mutex_t lock;
    pthread_cond_t job_submitted, job_finished;
    struct lzd_thread *threads; /* NULL if there are to be none */
    pid_t process;              /* that has them */
};

/* One more job than threads, so that the owner can fill one while all threads work. */
static inline unsigned lzd_pool_ring_size(unsigned threads) {
    return threads > 1 ? threads + 1 : 1;
}

/* With `threads` of 1, jobs are done by the owner when it waits for them. The pool cannot move. */
bool lzd_pool_init(struct lzd_pool *pool, const struct lzd_allocator *allocator, unsigned threads,
                   lzd_work_fn *work, void *owner);

/* Stop and join the threads, unless a fork has left them behind; jobs in work are given up. */
void lzd_pool_release(struct lzd_pool *pool, const struct lzd_allocator *allocator);

/* Give up all pending jobs, and wait until no thread has one. The threads stay. */
void lzd_pool_cancel(struct lzd_pool *pool);

static inline unsigned lzd_pool_pending(const struct lzd_pool *pool) {
    return (unsigned)(pool->submitted - pool->retired);
}

/* The job to fill, which is free unless all of the ring is pending; and the job to collect. */
static inline unsigned lzd_pool_next(const struct lzd_pool *pool) {
    return (unsigned)(pool->submitted % pool->ring_size);
}

static inline unsigned lzd_pool_oldest(const struct lzd_pool *pool) {
    return (unsigned)(pool->retired % pool->ring_size);
}

/* Start no threads beyond this number. Those that run already go on. */
static inline void lzd_pool_limit_threads(struct lzd_pool *pool, unsigned threads) {
    pool->thread_limit = threads > 1 ? threads : 0;
}

/* A lone job starts no thread; a second does, and so does word that another is on its way. */
void lzd_pool_submit(struct lzd_pool *pool);
void lzd_pool_expect_more(struct lzd_pool *pool);

/* Whether the oldest job is finished. With `wait`, false only if none is pending. */
bool lzd_pool_collect(struct lzd_pool *pool, bool wait);

/* The oldest job, which has been collected, is free again. */
static inline void lzd_pool_retire(struct lzd_pool *pool) { pool->retired++; }

#endif
