#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "api/snmp/subagent.h"

void get_snmp(struct request *request)
{
    if (!request->api->subagent) {
        reply_json(request, MHD_HTTP_OK, json_pack("{sn}", "agent"));
        return;
    }
    const struct subagent_status *status = subagent_status(request->api->subagent);
    reply_json(request, MHD_HTTP_OK,
               json_pack("{s{ss sb so ss? sI sI}}", "agent", "agentx", status->master.text,
                         "connected", status->connected, "since", render_time(status->since_ms),
                         "error", *status->error ? status->error : NULL, "sessions",
                         (json_int_t)status->sessions, "requests", (json_int_t)status->requests));
}
