#include "core/hal/worker.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"

/* With the usual 8 MB, a few hundred devices would fill a 32-bit address space. */
enum { STACK_BYTES = 512 << 10 };

struct worker_thread {
    pthread_mutex_t lock; /* never held across a call that can block */
    pthread_cond_t changed;
    struct hal_connection *next; /* to open once the present one is closed */
    bool ended;
};

/* Ports and file locks belong to the process, so this is about all of its workers. */
static struct {
    pthread_once_t prepared;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    size_t count;
    struct timespec deadline; /* of the latest */
} closes = {.prepared = PTHREAD_ONCE_INIT, .lock = PTHREAD_MUTEX_INITIALIZER};

static void await_closes(void)
{
    pthread_mutex_lock(&closes.lock);
    struct timespec deadline = closes.deadline;
    while (closes.count && pthread_cond_timedwait(&closes.ended, &closes.lock, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&closes.lock);
}

static void prepare_closes(void)
{
    deadline_init_condition(&closes.ended);
    atexit(await_closes); /* exit() would otherwise take a feed's FILE from under its thread */
}

static void begin_close(void)
{
    pthread_mutex_lock(&closes.lock);
    closes.count++;
    closes.deadline = deadline_after(HAL_CLOSE_TIMEOUT_NS);
    pthread_mutex_unlock(&closes.lock);
}

static void end_close(void)
{
    pthread_mutex_lock(&closes.lock);
    if (--closes.count == 0)
        pthread_cond_broadcast(&closes.ended);
    pthread_mutex_unlock(&closes.lock);
}

static void free_connection(struct hal_connection *connection)
{
    char *address = connection->address;
    connection->type->destroy(connection);
    free(address);
}

bool hal_connection_sleep(struct hal_connection *connection, int64_t duration_ns)
{
    struct worker_thread *thread = connection->thread;
    struct timespec deadline = deadline_after(duration_ns);
    pthread_mutex_lock(&thread->lock);
    while (!connection->closed &&
           pthread_cond_timedwait(&thread->changed, &thread->lock, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&thread->lock);
    return !connection->closed;
}

static void serve(struct worker_thread *thread, struct hal_connection *connection)
{
    await_closes();
    bool opened = !connection->closed && connection->type->open(connection);
    pthread_mutex_lock(&thread->lock);
    opened &= !connection->closed; /* so it is HAL_DONE only where the close will be counted */
    connection->opened = opened ? HAL_DONE : HAL_FAILED;
    pthread_mutex_unlock(&thread->lock);
    if (opened && connection->type->run)
        connection->type->run(connection);

    pthread_mutex_lock(&thread->lock);
    while (!connection->closed)
        pthread_cond_wait(&thread->changed, &thread->lock);
    pthread_mutex_unlock(&thread->lock);
    free_connection(connection);
    if (opened)
        end_close();
}

/* NULL once the worker is stopped. */
static struct hal_connection *take_next(struct worker_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    while (!thread->next && !thread->ended)
        pthread_cond_wait(&thread->changed, &thread->lock);
    struct hal_connection *connection = thread->next;
    thread->next = NULL;
    pthread_mutex_unlock(&thread->lock);
    return connection;
}

static void free_thread(struct worker_thread *thread)
{
    pthread_cond_destroy(&thread->changed);
    pthread_mutex_destroy(&thread->lock);
    free(thread);
}

static void *run_thread(void *thread)
{
    for (struct hal_connection *connection; (connection = take_next(thread));)
        serve(thread, connection);
    free_thread(thread);
    return NULL;
}

/* Returns 0, or an error number. */
static int start_thread(struct hal_worker *worker)
{
    pthread_once(&closes.prepared, prepare_closes);
    struct worker_thread *thread = alloc_zeroed(1, sizeof *thread);
    pthread_mutex_init(&thread->lock, NULL);
    deadline_init_condition(&thread->changed);

    pthread_t id;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int error = pthread_create(&id, &attributes, run_thread, thread);
    pthread_attr_destroy(&attributes);
    if (error)
        free_thread(thread);
    else
        worker->thread = thread;
    return error;
}

bool hal_worker_open(struct hal_worker *worker, struct hal_connection *connection,
                     const char *address, char fault[FAULT_SIZE])
{
    int error = worker->thread ? 0 : start_thread(worker);
    if (error) {
        text_format(fault, FAULT_SIZE, "its thread cannot be started: %s", strerror(error));
        free_connection(connection);
        return false;
    }
    connection->thread = worker->thread;
    connection->address = alloc_string(address);
    connection->opened = HAL_PENDING;
    pthread_mutex_lock(&worker->thread->lock);
    worker->connection = worker->thread->next = connection;
    pthread_cond_signal(&worker->thread->changed);
    pthread_mutex_unlock(&worker->thread->lock);
    return true;
}

enum hal_transfer hal_worker_finish_open(const struct hal_worker *worker, char fault[FAULT_SIZE])
{
    enum hal_transfer opened = worker->connection->opened;
    if (opened == HAL_FAILED)
        text_format(fault, FAULT_SIZE, "%s", worker->connection->fault);
    return opened;
}

void hal_worker_close(struct hal_worker *worker)
{
    struct hal_connection *connection = worker->connection;
    if (!connection)
        return;
    pthread_mutex_lock(&worker->thread->lock);
    bool taken = !worker->thread->next;
    if (connection->opened == HAL_DONE)
        begin_close();
    connection->closed = true;
    worker->connection = worker->thread->next = NULL;
    pthread_cond_signal(&worker->thread->changed);
    pthread_mutex_unlock(&worker->thread->lock);
    if (!taken)
        free_connection(connection);
}

void hal_worker_stop(struct hal_worker *worker)
{
    struct worker_thread *thread = worker->thread;
    hal_worker_close(worker);
    if (!thread)
        return;
    pthread_mutex_lock(&thread->lock);
    thread->ended = true;
    pthread_cond_signal(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
}
