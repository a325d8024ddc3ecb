#include "api/state/health.h"
#include "api/http/reply.h"
#include "api/routes/routes.h"

void get_health(struct request *request)
{
    const struct api_options *options = &request->api->options;
    const struct snapshot_copy *latest = channel_cache_latest(&request->api->channels);
    struct health health = health_of(request->api);
    json_int_t overruns = 0, unreachable = 0;
    for (size_t i = 0; i < options->plant->device_count; i++) {
        overruns += (json_int_t)latest->devices[i].overruns;
        unreachable += latest->devices[i].unreachable;
    }

    json_t *notices = json_array();
    struct store_health history = store_health(options->store);
    if (history.quarantined)
        json_array_append_new(notices, json_string(STORE_QUARANTINED_TEXT));
    if (history.saved_again)
        json_array_append_new(notices, json_string(STORE_SAVED_AGAIN_TEXT));
    if (options->notifiers.outbox_was_moved(options->notifiers.context))
        json_array_append_new(notices, json_string(NOTIFY_OUTBOX_MOVED_TEXT));

    bool healthy = health_is_good(&health);
    reply_json(request, healthy ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE,
               json_pack("{ss so so sb sI sI}", "status", healthy ? "ok" : "failing", "problems",
                         health_problems(&health), "notices", notices, "polling_stalled",
                         health.stalled, "poll_overruns", overruns, "devices_unreachable",
                         unreachable));
}
