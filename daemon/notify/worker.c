#include "daemon/notify/worker.h"

#include <signal.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"

void worker_init(struct worker *worker)
{
    deadline_init_condition(&worker->changed);
    pthread_mutex_init(&worker->lock, NULL);
}

void worker_start(struct worker *worker, void *(*run)(void *context), void *context)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    alloc_check(pthread_create(&worker->thread, NULL, run, context) == 0 ? worker : NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    worker->started = true;
}

void worker_lock(struct worker *worker)
{
    pthread_mutex_lock(&worker->lock);
}

void worker_unlock(struct worker *worker)
{
    pthread_mutex_unlock(&worker->lock);
}

void worker_wake(struct worker *worker)
{
    pthread_cond_broadcast(&worker->changed);
    worker_unlock(worker);
}

void worker_wait(struct worker *worker, int64_t duration_ns)
{
    struct timespec until = deadline_after(duration_ns);
    /* NOLINTNEXTLINE(bugprone-spuriously-wake-up-functions,cert-con36-c,cert-con54-cpp) */
    pthread_cond_timedwait(&worker->changed, &worker->lock, &until);
}

void worker_stop(struct worker *worker)
{
    worker_lock(worker);
    worker->stopping = true;
    worker_wake(worker);
    if (worker->started)
        pthread_join(worker->thread, NULL);
}

void worker_free(struct worker *worker)
{
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
}
