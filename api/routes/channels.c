#include <string.h>

#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/routes/control/acting.h"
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
    if (input_text(request, "include"))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The parameter 'include' needs 'at'.");
    if (request->response || !request_is_admitted(request))
        return;
    reply_cached(request, JSON_TYPE, channel_cache_all(&api->channels, api->options.clock()), NULL);
}

void get_channel(struct request *request)
{
    size_t channel;
    if (request_channel(request, &channel))
        reply_set(request, MHD_HTTP_OK, channel_cache_one(&request->api->channels, channel));
}

/* One member of a PATCH, once it is read. */
struct patch {
    size_t channel;
    bool protected;
    struct channel_edit edit;
};

static bool read_protected(struct request *request, json_t *value, struct patch *patch)
{
    patch->protected = json_is_true(value);
    if (!json_is_boolean(value))
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The member 'protected' must be true or false.");
    return json_is_boolean(value);
}

static void apply_protected(struct request *request, struct patch *patch)
{
    struct api_state *api = request->api;
    struct api_change change = {CHANGE_PROTECT, .protected = patch->protected};
    TEXT_SET(change.by, "%s", request->actor);
    api_submit_for_channel(&api->options, patch->channel, &change);
    snapshot_set_protected(api->options.snapshot, patch->channel, patch->protected);
}

static bool read_source(struct request *request, json_t *value, struct patch *patch)
{
    patch->edit = (struct channel_edit){EDIT_SOURCE, .source = ""};
    return json_is_null(value) ||
           input_free_text(request, "source", value, false, patch->edit.source, SOURCE_SIZE);
}

static bool read_watch(struct request *request, json_t *value, struct patch *patch)
{
    patch->edit.kind = EDIT_WATCH;
    return watch_read(request, value, &patch->edit.arming.own) &&
           watch_is_possible(request, patch->channel, patch->edit.arming.own);
}

static bool read_expect(struct request *request, json_t *value, struct patch *patch)
{
    struct expectation_text why = {
        "The member 'expect' must be text such as \"1080p50 3G-A HLG\", or null for none."};
    const char *text = json_is_null(value) ? "" : json_string_value(value);
    patch->edit.kind = EDIT_EXPECT;
    if (!text || !expectation_parse(text, &patch->edit.expect, &why))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "%s", why.text);
    return !request->response;
}

static void apply_edit(struct request *request, struct patch *patch)
{
    acting_edit(request->api, patch->channel, &patch->edit, request->actor);
}

/* What a PATCH may change. Each shows in the reply, before the poller has been told of it. */
static const struct {
    const char *name;
    enum access_role role;
    bool (*read)(struct request *request, json_t *value, struct patch *patch);
    void (*apply)(struct request *request, struct patch *patch);
} members[] = {{"protected", ROLE_CONTROL, read_protected, apply_protected},
               {"expect", ROLE_OPERATE, read_expect, apply_edit},
               {"source", ROLE_OPERATE, read_source, apply_edit},
               {"watch", ROLE_OPERATE, read_watch, apply_edit}};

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
    struct patch patches[COUNT_OF(members)] = {0};
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        json_t *value = json_object_get(body, members[i].name);
        patches[i].channel = channel;
        if (value && !members[i].read(request, value, &patches[i]))
            return;
    }
    if (request->api->stopping) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
        return;
    }
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (json_object_get(body, members[i].name))
            members[i].apply(request, &patches[i]);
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
