#include <string.h>
#include <strings.h>

#include "api/http/body.h"
#include "api/http/reply.h"
#include "api/routes/groups.h"
#include "api/routes/routes.h"
#include "api/state/commands.h"
#include "core/base/text.h"

bool groups_require(struct request *request, const char *group, unsigned status)
{
    const struct plant *plant = request->api->options.plant;
    for (size_t i = 0; i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, group))
            return true;
    reply_problem(request, status, "No channel is in a group '%.80s'. /api/v1/groups lists them.",
                  group);
    return false;
}

bool watch_read(struct request *request, json_t *value, enum channel_watch *watch)
{
    int found = json_is_string(value)
                    ? names_find(NAMES(channel_watch_names), json_string_value(value))
                    : -1;
    if (found < 0)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "'watch' must be \"required\", \"optional\" or \"off\".");
    *watch = (enum channel_watch)found;
    return found >= 0;
}

bool watch_is_possible(struct request *request, size_t channel, enum channel_watch watch)
{
    const char *id = request->api->options.plant->channels[channel].setup.id;
    if (watch == WATCH_OFF && commands_unfinished(request->api, id))
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "A command for '%s' has not ended. Wait for it, or cancel it.", id);
    else if (request->api->stopping)
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
    return !request->response;
}

void watch_set(struct request *request, size_t channel, enum channel_watch watch)
{
    const struct api_options *options = &request->api->options;
    struct api_change change = {.kind = CHANGE_WATCH, .channel = channel, .watch = watch};
    TEXT_SET(change.by, "%s", request->actor);
    options->submit(options->context, &change);
    snapshot_set_watch(options->snapshot, channel, watch);
}

static json_t *group_named(json_t *groups, const char *id)
{
    for (size_t i = 0; i < json_array_size(groups); i++)
        if (strcasecmp(json_string_value(json_object_get(json_array_get(groups, i), "id")), id) ==
            0)
            return json_array_get(groups, i);
    json_array_append_new(groups, json_pack("{ss s[]}", "id", id, "channels"));
    return json_array_get(groups, json_array_size(groups) - 1);
}

static json_t *groups_json(const struct plant *plant)
{
    json_t *groups = json_array();
    for (size_t i = 0; i < plant->channel_count; i++) {
        char list[NAME_SIZE], *rest = list;
        TEXT_SET(list, "%s", plant->channels[i].setup.groups);
        for (char *id; (id = strsep(&rest, ",")) && *id;)
            json_array_append_new(json_object_get(group_named(groups, id), "channels"),
                                  json_string(plant->channels[i].setup.id));
    }
    return groups;
}

void get_groups(struct request *request)
{
    reply_json(request, MHD_HTTP_OK,
               json_pack("{so}", "groups", groups_json(request->api->options.plant)));
}

void patch_group(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    enum channel_watch watch = WATCH_REQUIRED;
    json_t *body = groups_require(request, request->id, MHD_HTTP_NOT_FOUND)
                       ? body_of_strings(request, (const char *[]){"watch", NULL})
                       : NULL;
    bool good = body && watch_read(request, json_object_get(body, "watch"), &watch);
    json_decref(body);
    for (size_t i = 0; good && i < plant->channel_count; i++)
        good = !channel_in_group(&plant->channels[i].setup, request->id) ||
               watch_is_possible(request, i, watch);
    if (!good)
        return;
    for (size_t i = 0; i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, request->id))
            watch_set(request, i, watch);
    json_t *groups = groups_json(plant);
    reply_json(request, MHD_HTTP_OK, json_incref(group_named(groups, request->id)));
    json_decref(groups);
}
