/*
 * guard.c - lets one thread at a time into an object, and knows what a fork has done to it
 *
 * The child of a fork has one thread. An object is stranded there if it has threads of its own, if
 * the parent goes on with its output, or if another thread was inside it. All fields are used with
 * the interpreter locked, so a free object is entered without a lock of its own. `turn` is held
 * all the time, but for the moment when one who leaves hands the object to one who waits.
 */
#include "native.h"

#include <pthread.h>

static unsigned forks; /* A count is cheaper to look at than the process id. */

static void count_fork(void) { forks++; }

bool watch_forks(void) { return pthread_atfork(NULL, NULL, count_fork) == 0 || PyErr_NoMemory(); }

bool guard_init(struct guard *guard, bool stays_home) {
    PyThread_type_lock turn = PyThread_allocate_lock();
    if (!turn || !PyThread_acquire_lock(turn, NOWAIT_LOCK))
        return PyErr_NoMemory();
    *guard = (struct guard){turn, .forks = forks, .stays_home = stays_home};
    return true;
}

bool guard_is_stranded(const struct guard *guard) {
    return guard->forks != forks && (guard->stays_home || guard->depth > 0);
}

static bool await_turn(struct guard *guard) {
    PyLockStatus status;
    guard->waiting++;
    do
        UNLOCKED(status = PyThread_acquire_lock_timed(guard->turn, -1, 1));
    while (status != PY_LOCK_ACQUIRED && PyErr_CheckSignals() == 0);
    guard->waiting--;
    guard->is_offered &= status != PY_LOCK_ACQUIRED;
    return status == PY_LOCK_ACQUIRED;
}

bool guard_enter(struct guard *guard) {
    if (guard_is_stranded(guard))
        return raise_usage("the object belongs to the process that forked this one");
    if (guard->forks != forks && !guard_init(guard, false)) /* Those who waited are not here. */
        return false;
    unsigned long thread = PyThread_get_thread_ident();
    if (guard->owner == thread && !guard->is_paused)
        return raise_usage("the object is in the middle of another call");
    if (guard->owner != thread && (guard->depth > 0 || guard->is_offered) && !await_turn(guard))
        return false;
    guard->owner = thread;
    guard->depth++;
    guard->is_paused = false;
    return true;
}

void guard_leave(struct guard *guard) {
    guard->is_paused = --guard->depth > 0;
    if (guard->depth > 0)
        return;
    guard->owner = 0;
    guard->is_offered = guard->waiting > 0;
    if (guard->is_offered)
        PyThread_release_lock(guard->turn);
}

bool guard_pause(struct guard *guard) {
    guard->is_paused = true;
    bool goes_on = PyErr_CheckSignals() == 0;
    guard->is_paused = false;
    return goes_on;
}

void guard_release(struct guard *guard) {
    if (guard->turn && guard->forks == forks)
        PyThread_free_lock(guard->turn);
}
