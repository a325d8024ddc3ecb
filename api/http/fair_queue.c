#include "api/http/fair_queue.h"

bool fair_queue_enter(struct request *request)
{
    if (request->admitted || request->api->stopping)
        return true;
    request->dispatched = false;
    MHD_suspend_connection(request->connection);
    queue_push(&request->api->fair_queue, &request);
    return false;
}

bool fair_queue_admit_next(struct api *api)
{
    if (api->fair_queue.count == 0)
        return false;
    struct request *first = *(struct request **)queue_at(&api->fair_queue, 0);
    queue_drop(&api->fair_queue, 1);
    first->admitted = true;
    server_resume(api, first->connection);
    return true;
}
