#include "api/http/defer.h"

#include "api/http/reply.h"

static void run_deferred(void *context, sqlite3 *db)
{
    struct request *request = context;
    if (db || request->deferred->task.kind == TASK_WITHOUT_HISTORY)
        request->deferred->run(request, db);
    else
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The history cannot be opened.");
}

bool request_defer(struct request *request, enum task_kind kind,
                   void (*run)(struct request *request, sqlite3 *db))
{
    struct api_state *api = request->api;
    if (api->stopping || !workers_have_room(&api->workers, kind)) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s",
                      api->stopping ? "The daemon is stopping."
                                    : "Too many history queries are waiting. Try again shortly.");
        return false;
    }
    request->deferred = alloc_zeroed(1, sizeof *request->deferred);
    *request->deferred = (struct deferred){.task = {.kind = kind,
                                                    .connection = request->connection,
                                                    .run = run_deferred,
                                                    .context = request},
                                           .plant = api->options.plant,
                                           .run = run};
    workers_submit(&api->workers, &request->deferred->task);
    return true;
}

bool request_is_admitted(struct request *request)
{
    if (request->admitted || request->api->stopping)
        return true;
    request->admitted = true;
    request->dispatched = false;
    server_enqueue(&request->api->server, request->connection);
    return false;
}
