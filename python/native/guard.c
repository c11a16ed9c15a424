/*
 * guard.c - lets one thread at a time into an object, and knows what a fork has done to it
 *
 * The child of a fork has one thread. An object is stranded there if it has threads of its own, if
 * the parent goes on with its output, or if another thread was inside it. All fields are used with
 * the interpreter locked.
 */
#include "native.h"

#include <pthread.h>

static unsigned forks; /* A count is cheaper to look at than the process id. */

static void count_fork(void) { forks++; }

bool watch_forks(void) { return pthread_atfork(NULL, NULL, count_fork) == 0 || PyErr_NoMemory(); }

bool guard_init(struct guard *guard, bool stays_home) {
    *guard = (struct guard){PyThread_allocate_lock(), .forks = forks, .stays_home = stays_home};
    return guard->lock || PyErr_NoMemory();
}

bool guard_is_stranded(const struct guard *guard) {
    return guard->forks != forks && (guard->stays_home || guard->depth > 0);
}

/* The lock of a parent may have been taken by a thread that had yet to say so. */
static bool adopt(struct guard *guard) {
    if (guard_is_stranded(guard))
        return raise_usage("the object belongs to the process that forked this one");
    PyThread_type_lock lock = PyThread_allocate_lock();
    if (!lock)
        return PyErr_NoMemory();
    guard->lock = lock;
    guard->forks = forks;
    return true;
}

bool guard_enter(struct guard *guard) {
    if (guard->forks != forks && !adopt(guard))
        return false;
    unsigned long thread = PyThread_get_thread_ident();
    if (guard->owner == thread && !guard->is_paused)
        return raise_usage("the object is in the middle of another call");
    for (bool has_lock = guard->owner == thread || PyThread_acquire_lock(guard->lock, NOWAIT_LOCK);
         !has_lock;) {
        UNLOCKED(has_lock = PyThread_acquire_lock_timed(guard->lock, -1, 1) == PY_LOCK_ACQUIRED);
        if (!has_lock && PyErr_CheckSignals() != 0)
            return false;
    }
    guard->owner = thread;
    guard->depth++;
    guard->is_paused = false;
    return true;
}

void guard_leave(struct guard *guard) {
    guard->is_paused = --guard->depth > 0;
    if (guard->depth == 0) {
        guard->owner = 0;
        PyThread_release_lock(guard->lock);
    }
}

bool guard_pause(struct guard *guard) {
    guard->is_paused = true;
    bool goes_on = PyErr_CheckSignals() == 0;
    guard->is_paused = false;
    return goes_on;
}

void guard_release(struct guard *guard) {
    if (guard->lock && guard->forks == forks)
        PyThread_free_lock(guard->lock);
}
