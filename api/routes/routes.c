#include "api/routes/routes.h"

#include <string.h>

#include "api/auth/cors.h"
#include "api/auth/gate.h"
#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

#define ID "{id}"

enum { ALLOWED_SIZE = 48 };

struct route {
    const char *path;
    const char *method;
    enum access_role role;
    void (*handle)(struct request *request);
    const char *parameters[11];
};

static const struct route routes[] = {
    {"/api/v1/channels", "GET", ROLE_READ, get_channels, {"at", "include"}},
    {"/api/v1/channels/" ID, "GET", ROLE_READ, get_channel, {0}},
    {"/api/v1/channels/" ID, "PATCH", ROLE_OPERATE, patch_channel, {0}},
    {"/api/v1/channels/" ID "/capabilities", "GET", ROLE_READ, get_capabilities, {0}},
    {"/api/v1/channels/" ID "/signals", "GET", ROLE_READ, get_signals, {0}},
    {"/api/v1/channels/" ID "/history", "GET", ROLE_READ, get_history, {"from", "to", "step"}},
    {"/api/v1/channels/" ID "/measurements",
     "GET",
     ROLE_READ,
     get_measurements,
     {"from", "to", "step"}},
    {"/api/v1/channels/" ID "/notes",
     "GET",
     ROLE_READ,
     get_notes,
     {"from", "to", "limit", "cursor"}},
    {"/api/v1/channels/" ID "/notes", "POST", ROLE_OPERATE, post_note, {0}},
    {"/api/v1/timeline",
     "GET",
     ROLE_READ,
     get_timeline,
     {"from", "to", "buckets", "channel", "group", "include"}},
    {"/api/v1/reports/availability",
     "GET",
     ROLE_READ,
     get_availability,
     {"from", "to", "tz", "channel", "group", "format", "include"}},
    {"/api/v1/reports/groups",
     "GET",
     ROLE_READ,
     get_group_report,
     {"from", "to", "tz", "group", "format", "include"}},
    {"/api/v1/reports/days",
     "GET",
     ROLE_READ,
     get_day_report,
     {"from", "to", "tz", "channel", "group", "format", "include"}},
    {"/api/v1/reports/pairs",
     "GET",
     ROLE_READ,
     get_pair_report,
     {"from", "to", "tz", "channel", "group", "format", "include"}},
    {"/api/v1/reports/outages",
     "GET",
     ROLE_READ,
     get_outage_report,
     {"from", "to", "tz", "channel", "group", "format", "include", "limit", "cursor"}},
    {"/api/v1/channels/" ID "/commands", "POST", ROLE_CONTROL, post_command, {0}},
    {"/api/v1/channels/" ID "/faults", "POST", ROLE_OPERATE, post_fault, {0}},
    {"/api/v1/commands", "GET", ROLE_READ, get_commands, {"channel", "key"}},
    {"/api/v1/commands/" ID, "GET", ROLE_READ, get_command, {0}},
    {"/api/v1/commands/" ID "/cancel", "POST", ROLE_CONTROL, post_cancel, {0}},
    {"/api/v1/presets", "GET", ROLE_READ, get_presets, {0}},
    {"/api/v1/presets/" ID "/apply", "POST", ROLE_OPERATE, post_preset_apply, {0}},
    {"/api/v1/preset-runs/" ID, "GET", ROLE_READ, get_preset_run, {0}},
    {"/api/v1/preset-runs/" ID "/cancel", "POST", ROLE_CONTROL, post_preset_cancel, {0}},
    {"/api/v1/cable-tests", "GET", ROLE_READ, get_cable_tests, {"channel", "to", "limit"}},
    {"/api/v1/cable-tests", "POST", ROLE_CONTROL, post_cable_test, {0}},
    {"/api/v1/cable-tests/" ID, "GET", ROLE_READ, get_cable_test, {0}},
    {"/api/v1/cable-tests/" ID "/cancel", "POST", ROLE_CONTROL, post_cable_test_cancel, {0}},
    {"/api/v1/channels/" ID "/thumbnail", "GET", ROLE_READ, get_thumbnail, {"t"}},
    {"/api/v1/links", "GET", ROLE_READ, get_links, {0}},
    {"/api/v1/events",
     "GET",
     ROLE_READ,
     get_events,
     {"channel", "type", "from", "to", "limit", "cursor", "after", "include", "format", "tz"}},
    {"/api/v1/event-types", "GET", ROLE_READ, get_event_types, {0}},
    {"/api/v1/stream",
     "GET",
     ROLE_READ,
     get_stream,
     {"channel", "type", "last_event_id", "include"}},
    {"/api/v1/openapi.json", "GET", ROLE_READ, get_openapi, {0}},
    {"/api/v1/alarms", "GET", ROLE_READ, get_alarms, {"include"}},
    {"/api/v1/alarms/" ID "/ack", "POST", ROLE_OPERATE, post_alarm_ack, {0}},
    {"/api/v1/incidents", "GET", ROLE_READ, get_incidents, {"from", "to", "limit", "cursor"}},
    {"/api/v1/incidents/" ID, "GET", ROLE_READ, get_incident, {0}},
    {"/api/v1/incidents/" ID "/ack", "POST", ROLE_OPERATE, post_incident_ack, {0}},
    {"/api/v1/silences", "GET", ROLE_READ, get_silences, {0}},
    {"/api/v1/silences", "POST", ROLE_OPERATE, post_silence, {0}},
    {"/api/v1/silences/" ID, "DELETE", ROLE_OPERATE, delete_silence, {0}},
    {"/api/v1/downtimes", "GET", ROLE_READ, get_downtimes, {"from", "to"}},
    {"/api/v1/downtimes", "POST", ROLE_OPERATE, post_downtime, {0}},
    {"/api/v1/downtimes/" ID, "DELETE", ROLE_OPERATE, delete_downtime, {0}},
    {"/api/v1/schedules", "GET", ROLE_READ, get_schedules, {0}},
    {"/api/v1/schedules/" ID "/windows", "GET", ROLE_READ, get_schedule_windows, {"from", "to"}},
    {"/api/v1/pairs", "GET", ROLE_READ, get_pairs, {0}},
    {"/api/v1/groups", "GET", ROLE_READ, get_groups, {0}},
    {"/api/v1/groups/" ID, "PATCH", ROLE_OPERATE, patch_group, {0}},
    {"/api/v1/snmp", "GET", ROLE_READ, get_snmp, {0}},
    {"/api/v1/notifiers", "GET", ROLE_READ, get_notifiers, {0}},
    {"/api/v1/notifiers/" ID "/test", "POST", ROLE_OPERATE, post_notifier_test, {0}},
    {"/api/v1/session", "GET", ROLE_READ, get_session, {0}},
    {"/api/v1/peers", "GET", ROLE_READ, get_peers, {0}},
    {"/metrics", "GET", ROLE_READ, get_metrics, {0}},
    {"/healthz", "GET", ROLE_ANYONE, get_health, {0}},
};

static const struct route dashboard = {"/", "GET", ROLE_ANYONE, get_dashboard_file, {0}};

static bool matches(const struct route *route, struct request *request)
{
    const char *id = strchr(route->path, ID[0]);
    if (!id)
        return strcmp(route->path, request->path) == 0;
    size_t before = (size_t)(id - route->path);
    if (strncmp(route->path, request->path, before) != 0)
        return false;
    const char *value = request->path + before;
    size_t length = strcspn(value, "/");
    if (length == 0 || strcmp(value + length, id + strlen(ID)) != 0)
        return false;
    /* Without printf, which would be much of what a small answer costs. */
    length = length < sizeof request->id ? length : sizeof request->id - 1;
    *(char *)mempcpy(request->id, value, length) = '\0';
    text_make_printable(request->id);
    return true;
}

/* Returns whether the route takes this method, and if not, adds those that it does to `allowed`. */
static bool takes_method(const struct route *route, const char *method, char allowed[ALLOWED_SIZE])
{
    bool reads = strcmp(route->method, "GET") == 0;
    if (strcmp(method, route->method) == 0 || (reads && strcmp(method, "HEAD") == 0))
        return true;
    size_t used = strlen(allowed);
    text_format(allowed + used, ALLOWED_SIZE - used, "%s%s%s", used ? ", " : "", route->method,
                reads ? ", HEAD" : "");
    return false;
}

/* NULL after replying why there is none. */
static const struct route *find_route(struct request *request)
{
    char allowed[ALLOWED_SIZE] = "";
    for (size_t i = 0; i < COUNT_OF(routes); i++)
        if (matches(&routes[i], request) && takes_method(&routes[i], request->method, allowed))
            return &routes[i];
    if (is_dashboard_file(request->path) && takes_method(&dashboard, request->method, allowed))
        return &dashboard;
    if (!*allowed) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no route '%.200s'. %s", request->path,
                      names_suggest(NAMES(routes), request->path).text);
        return NULL;
    }
    reply_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, "%.200s takes %s, not %.20s.",
                  request->path, allowed, request->method);
    reply_add_header(request, MHD_HTTP_HEADER_ALLOW, allowed);
    return NULL;
}

/* Clients must not fill the history's queue, which would then drop what the polls find. While the
 * disk fails the queue fills anyway, and operators must still be able to act. */
static bool has_room_for_change(struct request *request)
{
    const struct api_options *options = &request->api->options;
    char failure[DETAIL_SIZE];
    store_failure(options->store, options->clock(), failure);
    size_t unwritten = *failure ? 0 : store_health(options->store).queued;
    if (options->changes_waiting(options->context) + unwritten < MAX_WAITING_CHANGES)
        return true;
    reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                  "Over %d changes are waiting to be made or stored. Nothing was done; try again.",
                  MAX_WAITING_CHANGES);
    reply_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    return false;
}

void routes_dispatch(struct request *request)
{
    if (cors_answer_preflight(request))
        return;
    const struct route *route = find_route(request);
    /* Browsers and probes add parameters of their own to the open routes. */
    if (route && gate_admit(request, route->role) &&
        (route->role == ROLE_ANYONE || input_check_parameters(request, route->parameters)) &&
        (strcmp(route->method, "GET") == 0 || has_room_for_change(request)))
        route->handle(request);
}
