#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"

static json_t *status_json(const struct notifier_status *status)
{
    return json_pack("{ss ss sb sI sI sI sI so so ss? so}", "id", status->id, "type", status->type,
                     "failing", status->failing, "queued", (json_int_t)status->queued, "delivered",
                     (json_int_t)status->delivered, "failed", (json_int_t)status->failed, "dropped",
                     (json_int_t)status->dropped, "last_success_at",
                     render_time_if_any(status->last_success_ms), "last_error_at",
                     render_time_if_any(status->last_error_ms), "last_error",
                     status->last_error[0] ? status->last_error : NULL, "next_attempt_at",
                     render_time_if_any(status->next_attempt_ms));
}

void get_notifiers(struct request *request)
{
    struct notifier_status statuses[MAX_NOTIFIERS];
    struct notifier_hooks hooks = request->api->options.notifiers;
    size_t count = hooks.statuses(hooks.context, statuses);
    json_t *notifiers = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(notifiers, status_json(&statuses[i]));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "notifiers", notifiers));
}

void post_notifier_test(struct request *request)
{
    struct notifier_hooks hooks = request->api->options.notifiers;
    enum notify_test result = hooks.test(hooks.context, request->id);
    if (result == NOTIFY_TEST_UNKNOWN_ID)
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no notifier '%s'.", request->id);
    else if (result == NOTIFY_TEST_QUEUE_FULL)
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS, "Too many messages wait for '%s'.",
                      request->id);
    else
        reply_json(request, MHD_HTTP_ACCEPTED, json_pack("{ss}", "notifier", request->id));
}
