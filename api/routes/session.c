/* What a page asks first: who it is to this daemon, and which other daemons there are. */
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"

void get_session(struct request *request)
{
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss ss ss ss? so ss}", "name", request->actor, "role",
                         access_role_names[request->role], "site",
                         request->api->options.plant->site, "version", SDIMON_VERSION,
                         "config_rejected",
                         request->api->config_rejected[0] ? request->api->config_rejected : NULL,
                         "time", render_time(request->api->options.clock().wall_ms), "run_id",
                         request->api->run_id));
}

void get_peers(struct request *request)
{
    const struct access_rules *rules = request->api->options.access;
    json_t *peers = json_array();
    for (size_t i = 0; i < rules->peer_count; i++)
        json_array_append_new(
            peers, json_pack("{ss ss}", "id", rules->peers[i].id, "url", rules->peers[i].url));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "peers", peers));
}
