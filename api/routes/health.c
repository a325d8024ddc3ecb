/* Whether the daemon itself does its job. A lost signal or a dead board does not make it unhealthy.
 */
#include "api/http/reply.h"
#include "api/routes/routes.h"

void get_health(struct request *request)
{
    const struct api_options *options = &request->api->options;
    const struct snapshot_copy *latest = channel_cache_latest(&request->api->channels);
    struct moment now = options->clock();
    bool stalled = snapshot_copy_any_stalled(latest, options->plant, now);
    json_int_t overruns = 0, unreachable = 0;
    for (size_t i = 0; i < options->plant->device_count; i++) {
        overruns += (json_int_t)latest->devices[i].overruns;
        unreachable += latest->devices[i].unreachable;
    }

    json_t *problems = json_array();
    char trouble[DETAIL_SIZE];
    store_failure(options->store, now, trouble);
    if (stalled)
        json_array_append_new(problems, json_string("polling has stalled"));
    if (*trouble)
        json_array_append_new(problems, json_string(trouble));

    json_t *notices = json_array();
    struct store_health history = store_health(options->store);
    if (history.quarantined)
        json_array_append_new(notices, json_string(STORE_QUARANTINED_TEXT));
    if (history.saved_again)
        json_array_append_new(notices, json_string(STORE_SAVED_AGAIN_TEXT));
    if (options->notifiers.outbox_was_moved(options->notifiers.context))
        json_array_append_new(notices, json_string(NOTIFY_OUTBOX_MOVED_TEXT));

    bool healthy = json_array_size(problems) == 0;
    reply_json(request, healthy ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE,
               json_pack("{ss so so sb sI sI}", "status", healthy ? "ok" : "failing", "problems",
                         problems, "notices", notices, "polling_stalled", stalled, "poll_overruns",
                         overruns, "devices_unreachable", unreachable));
}
