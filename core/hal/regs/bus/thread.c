#include "core/hal/regs/bus/thread.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"

/* With the usual 8 MB, a few hundred devices would fill a 32-bit address space. */
enum { STACK_BYTES = 512 << 10 };

struct hal_bus_thread {
    pthread_mutex_t lock; /* never held across a call that can block */
    pthread_cond_t changed;
    struct hal_connection *next; /* to open once the present one is closed */
    bool ended;
};

/* Ports and file locks belong to the process, so this is about all of its buses. */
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
    closes.deadline = deadline_after(HAL_CLOSE_PATIENCE_NS);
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
    struct hal_bus_thread *thread = connection->thread;
    struct timespec deadline = deadline_after(duration_ns);
    pthread_mutex_lock(&thread->lock);
    while (!connection->closed &&
           pthread_cond_timedwait(&thread->changed, &thread->lock, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&thread->lock);
    return !connection->closed;
}

static void serve(struct hal_bus_thread *thread, struct hal_connection *connection)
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

/* NULL once the bus is destroyed. */
static struct hal_connection *take_next(struct hal_bus_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
    while (!thread->next && !thread->ended)
        pthread_cond_wait(&thread->changed, &thread->lock);
    struct hal_connection *connection = thread->next;
    thread->next = NULL;
    pthread_mutex_unlock(&thread->lock);
    return connection;
}

static void free_thread(struct hal_bus_thread *thread)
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
static int start_thread(struct hal_threaded_bus *self)
{
    pthread_once(&closes.prepared, prepare_closes);
    struct hal_bus_thread *thread = alloc_zeroed(1, sizeof *thread);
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
        self->thread = thread;
    return error;
}

bool hal_threaded_bus_open(struct hal_bus *bus, struct hal_connection *connection)
{
    struct hal_threaded_bus *self = (struct hal_threaded_bus *)bus;
    bus->misfit = false;
    int error = self->thread ? 0 : start_thread(self);
    if (error) {
        TEXT_SET(bus->fault, "its thread cannot be started: %s", strerror(error));
        free_connection(connection);
        return false;
    }
    connection->thread = self->thread;
    connection->address = alloc_string(bus->spec->address);
    connection->opened = HAL_PENDING;
    pthread_mutex_lock(&self->thread->lock);
    self->connection = self->thread->next = connection;
    pthread_cond_signal(&self->thread->changed);
    pthread_mutex_unlock(&self->thread->lock);
    return true;
}

struct hal_bus *hal_threaded_bus_create(const struct hal_device_spec *spec)
{
    struct hal_threaded_bus *self = alloc_zeroed(1, sizeof *self);
    self->bus.spec = spec;
    return &self->bus;
}

enum hal_transfer hal_threaded_bus_finish_open(struct hal_bus *bus)
{
    const struct hal_connection *connection = ((struct hal_threaded_bus *)bus)->connection;
    enum hal_transfer opened = connection->opened;
    if (opened == HAL_FAILED) {
        TEXT_SET(bus->fault, "%s", connection->fault);
        bus->misfit = connection->misfit;
    }
    return opened;
}

void hal_threaded_bus_close(struct hal_bus *bus)
{
    struct hal_threaded_bus *self = (struct hal_threaded_bus *)bus;
    struct hal_connection *connection = self->connection;
    if (!connection)
        return;
    pthread_mutex_lock(&self->thread->lock);
    bool taken = !self->thread->next;
    if (connection->opened == HAL_DONE)
        begin_close();
    connection->closed = true;
    self->connection = self->thread->next = NULL;
    pthread_cond_signal(&self->thread->changed);
    pthread_mutex_unlock(&self->thread->lock);
    if (!taken)
        free_connection(connection);
}

void hal_threaded_bus_destroy(struct hal_bus *bus)
{
    struct hal_bus_thread *thread = ((struct hal_threaded_bus *)bus)->thread;
    hal_threaded_bus_close(bus);
    free(bus);
    if (!thread)
        return;
    pthread_mutex_lock(&thread->lock);
    thread->ended = true;
    pthread_cond_signal(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
}
