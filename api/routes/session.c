#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"

void get_session(struct request *request)
{
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss ss ss ss? so}", "name", request->actor, "role",
                         access_role_names[request->role], "site",
                         request->api->options.plant->site, "version", SDIMON_VERSION,
                         "config_rejected",
                         request->api->config_rejected[0] ? request->api->config_rejected : NULL,
                         "time", render_time(request->api->options.clock().wall_ms)));
}
