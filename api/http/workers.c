#include "api/http/workers.h"

#include "api/http/client_limits.h"

enum { MAX_HEAVY_RUNNING = 3 }; /* of the four threads that libuv's pool has */

void workers_init(struct workers *workers, struct server *server, struct store *store)
{
    *workers = (struct workers){
        .server = server, .store = store, .waiting_heavy = QUEUE_OF(struct task *)};
}

bool workers_have_room(const struct workers *workers, enum task_kind kind)
{
    return (kind == TASK_HEAVY_QUERY ? workers->heavy : workers->light) < MAX_WAITING_QUERIES;
}

static void run_task(uv_work_t *work)
{
    struct task *task = work->data;
    struct store *store = task->workers->store;
    sqlite3 *db = task->kind == TASK_WITHOUT_HISTORY ? NULL : store_borrow_reader(store);
    task->run(task->context, db);
    store_return_reader(store, db);
}

static void end_task(uv_work_t *work, int status);

static void start_task(struct task *task)
{
    uv_queue_work(task->workers->server->ready.loop, &task->work, run_task, end_task);
}

static void end_task(uv_work_t *work, int status)
{
    (void)status;
    struct task *task = work->data;
    struct workers *workers = task->workers;
    if (task->kind != TASK_HEAVY_QUERY) {
        workers->light--;
    } else if (workers->heavy-- > MAX_HEAVY_RUNNING) {
        start_task(*(struct task **)queue_at(&workers->waiting_heavy, 0));
        queue_drop(&workers->waiting_heavy, 1);
    }
    workers->stale -= task->generation != workers->generation;
    server_resume(workers->server, task->connection);
}

void workers_submit(struct workers *workers, struct task *task)
{
    MHD_suspend_connection(task->connection);
    task->workers = workers;
    task->generation = workers->generation;
    task->work.data = task;
    workers->light += task->kind != TASK_HEAVY_QUERY;
    if (task->kind == TASK_HEAVY_QUERY && ++workers->heavy > MAX_HEAVY_RUNNING)
        queue_push(&workers->waiting_heavy, &task);
    else
        start_task(task);
}

void workers_begin_generation(struct workers *workers)
{
    workers->generation++;
    workers->stale = workers->light + workers->heavy;
}
