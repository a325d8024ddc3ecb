/* A thread with the lock and the condition that it sleeps on.
 *
 * Ownership: embedded in what it works for. Threading: `stopping` is under `lock`. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct worker {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    bool started, stopping;
};

void worker_init(struct worker *worker);

/* The thread takes no signals. */
void worker_start(struct worker *worker, void *(*run)(void *context), void *context);

void worker_lock(struct worker *worker);
void worker_unlock(struct worker *worker);

/* Unlocks, and wakes all who wait. */
void worker_wake(struct worker *worker);

/* With the lock held. It may return sooner. */
void worker_wait(struct worker *worker, int64_t duration_ns);

/* Sets `stopping`, and waits for the thread if there is one. */
void worker_stop(struct worker *worker);
void worker_free(struct worker *worker);
