#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/monitor/track/link_watch.h"

static json_t *link_json(const struct plant *plant, const struct link_setup *link,
                         const struct channel_status *statuses)
{
    struct channel_view views[LINK_MAX_LEGS] = {0};
    for (size_t i = 0; i < link->leg_count; i++)
        views[i] = statuses[link->legs[i]].view;
    struct link_verdict verdict = link_judge(views, link->leg_count);
    json_t *legs = json_array();
    for (size_t i = 0; i < link->leg_count; i++)
        json_array_append_new(
            legs,
            json_pack("{ss ss so}", "channel", plant->channels[link->legs[i]].setup.id, "state",
                      channel_state_names[channel_live_state(&statuses[link->legs[i]])], "carries",
                      render_unless_zero(verdict.carries[i])));
    return json_pack("{ss ss ss ss? ss? so}", "id", link->id, "name", link->name, "state",
                     link_state_names[verdict.state], "reason", verdict.reason, "format",
                     sdi_format_name(verdict.format), "legs", legs);
}

void get_links(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    const struct snapshot_copy *latest = channel_cache_latest(&request->api->channels);
    json_t *links = json_array();
    for (size_t i = 0; i < plant->link_count; i++)
        json_array_append_new(links, link_json(plant, &plant->links[i], latest->channels));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "links", links));
}
