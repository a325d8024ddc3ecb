#include <string.h>

#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/routes/groups.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

void get_channels(struct request *request)
{
    struct api_state *api = request->api;
    if (input_text(request, "at")) {
        get_past_channels(request);
        return;
    }
    if (!request_is_admitted(request))
        return;
    reply_set(request, MHD_HTTP_OK, channel_cache_all(&api->channels, api->options.clock()));
    request->response_is_shared = true;
}

void get_channel(struct request *request)
{
    size_t channel;
    if (request_channel(request, &channel))
        reply_set(request, MHD_HTTP_OK, channel_cache_one(&request->api->channels, channel));
}

static bool read_protected(struct request *request, json_t *value, struct api_change *change)
{
    change->kind = CHANGE_PROTECT;
    change->protected = json_is_true(value);
    if (!json_is_boolean(value))
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The member 'protected' must be true or false.");
    return json_is_boolean(value);
}

static void apply_protected(struct request *request, const struct api_change *change)
{
    struct api_state *api = request->api;
    api->options.submit(api->options.context, change);
    snapshot_set_protected(api->options.snapshot, change->channel, change->protected);
}

static bool read_source(struct request *request, json_t *value, struct api_change *change)
{
    change->kind = CHANGE_RECORD;
    change->record = record_make(RECORD_SOURCE, request->id, request->api->options.clock().wall_ms);
    return json_is_null(value) ||
           input_free_text(request, "source", value, false, change->record.source, SOURCE_SIZE);
}

static void apply_source(struct request *request, const struct api_change *change)
{
    struct api_state *api = request->api;
    if (channel_cache_set_source(&api->channels, change->channel, change->record.source))
        api->options.submit(api->options.context, change);
}

static bool read_watch(struct request *request, json_t *value, struct api_change *change)
{
    return watch_read(request, value, &change->watch) &&
           watch_is_possible(request, change->channel, change->watch);
}

static void apply_watch(struct request *request, const struct api_change *change)
{
    watch_set(request, change->channel, change->watch);
}

/* What a PATCH may change. Each shows in the reply, before the poller has been told of it. */
static const struct {
    const char *name;
    enum access_role role;
    bool (*read)(struct request *request, json_t *value, struct api_change *change);
    void (*apply)(struct request *request, const struct api_change *change);
} members[] = {{"protected", ROLE_CONTROL, read_protected, apply_protected},
               {"source", ROLE_OPERATE, read_source, apply_source},
               {"watch", ROLE_OPERATE, read_watch, apply_watch}};

static bool check_members(struct request *request, json_t *body)
{
    if (json_object_size(body) == 0)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The body must be a JSON object that names what to change. %s",
                      names_suggest(NAMES(members), "").text);
    for (void *at = json_object_iter(body); at && !request->response;
         at = json_object_iter_next(body, at)) {
        const char *name = json_object_iter_key(at);
        int member = names_find(NAMES(members), name);
        if (member < 0 || strcmp(members[member].name, name) != 0)
            reply_problem(request, MHD_HTTP_BAD_REQUEST, "The member '%.80s' is not known. %s",
                          name, names_suggest(NAMES(members), name).text);
        else if (request->role < members[member].role)
            reply_problem(request, MHD_HTTP_FORBIDDEN,
                          "The token '%s' has the role %s, and '%s' needs %s.", request->actor,
                          access_role_names[request->role], name,
                          access_role_names[members[member].role]);
    }
    return !request->response;
}

/* All of it, or none. */
static void apply_all(struct request *request, size_t channel, json_t *body)
{
    struct api_change changes[COUNT_OF(members)] = {0};
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        json_t *value = json_object_get(body, members[i].name);
        changes[i].channel = channel;
        TEXT_SET(changes[i].by, "%s", request->actor);
        if (value && !members[i].read(request, value, &changes[i]))
            return;
    }
    if (request->api->stopping) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
        return;
    }
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (json_object_get(body, members[i].name))
            members[i].apply(request, &changes[i]);
    get_channel(request);
}

void patch_channel(struct request *request)
{
    size_t channel;
    json_t *body = request_channel(request, &channel) ? input_body(request) : NULL;
    if (body && check_members(request, body))
        apply_all(request, channel, body);
    json_decref(body);
}
