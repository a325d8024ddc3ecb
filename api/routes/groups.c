#include <ctype.h>
#include <string.h>

#include "api/http/body.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/control/acting.h"
#include "api/routes/groups.h"
#include "api/routes/routes.h"
#include "core/base/text.h"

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

/* `busy` is the id of a channel whose command stands in the way, or NULL. */
static bool may_change_watch(struct request *request, const char *busy)
{
    if (busy)
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "A command for '%s' has not ended. Wait for it, or cancel it.", busy);
    else if (request->api->stopping)
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
    return !request->response;
}

/* What a preset or a cable test has changed can be put back only while the channel is read. */
static bool is_free_to_disarm(struct request *request, size_t channel)
{
    char why[DETAIL_SIZE];
    if (batches_hold(&request->api->batches, request->api->options.plant, channel, false, why))
        reply_problem(request, MHD_HTTP_CONFLICT, "%s", why);
    return !request->response;
}

bool watch_is_possible(struct request *request, size_t channel, enum channel_watch watch)
{
    const char *id = request->api->options.plant->channels[channel].setup.id;
    return (watch != WATCH_OFF || is_free_to_disarm(request, channel)) &&
           may_change_watch(request, watch == WATCH_OFF &&
                                             command_list_unfinished(&request->api->commands, id)
                                         ? id
                                         : NULL);
}

void watch_set(struct request *request, size_t channel, struct arming arming)
{
    acting_edit(request->api, channel, &(struct channel_edit){EDIT_WATCH, .arming = arming},
                request->actor);
}

/* `by_name` has each group under its id in lower case, in the order in which they came. */
static json_t *group_named(json_t *by_name, const char *id)
{
    char key[NAME_SIZE] = "";
    for (size_t i = 0; id[i] && i < sizeof key - 1; i++)
        key[i] = (char)tolower((unsigned char)id[i]);
    if (!json_object_get(by_name, key))
        json_object_set_new(by_name, key, json_pack("{ss s[]}", "id", id, "channels"));
    return json_object_get(by_name, key);
}

static json_t *groups_by_name(const struct plant *plant)
{
    json_t *by_name = json_object();
    for (size_t i = 0; i < plant->channel_count; i++) {
        char list[NAME_SIZE], *rest = list;
        TEXT_SET(list, "%s", plant->channels[i].setup.groups);
        for (char *id; (id = strsep(&rest, ",")) && *id;)
            json_array_append_new(json_object_get(group_named(by_name, id), "channels"),
                                  json_string(plant->channels[i].setup.id));
    }
    return by_name;
}

void get_groups(struct request *request)
{
    struct channel_cache *cache = &request->api->channels;
    if (!cache->groups.plain) {
        json_t *by_name = groups_by_name(cache->plant), *groups = json_array();
        for (void *at = json_object_iter(by_name); at; at = json_object_iter_next(by_name, at))
            json_array_append(groups, json_object_iter_value(at));
        json_decref(by_name);
        char *text = render_text(json_pack("{so}", "groups", groups));
        size_t size = strlen(text);
        text[size] = '\n';
        cache->groups = cached_body_take(text, size + 1);
    }
    reply_cached(request, JSON_TYPE, &cache->groups, NULL);
}

/* The id of the group's first channel with a command that has not ended, or NULL. */
static const char *first_busy(const struct api_state *api, const char *group)
{
    const struct plant *plant = api->options.plant;
    size_t first = plant->channel_count;
    for (size_t i = 0, channel; i < api->commands.count; i++) {
        const struct record *record = queue_at(&api->commands, i);
        if (!command_is_finished(record->command.summary.status) &&
            channel_cache_find(&api->channels, record->channel, &channel) && channel < first &&
            channel_in_group(&plant->channels[channel].setup, group))
            first = channel;
    }
    return first < plant->channel_count ? plant->channels[first].setup.id : NULL;
}

/* `armed` is SDI_CANNOT_TELL where the body gives a watch instead. */
static bool read_group_patch(struct request *request, enum channel_watch *watch,
                             enum sdi_answer *armed)
{
    json_t *body = input_body(request), *flag = json_object_get(body, "armed");
    *armed = flag ? sdi_answer_of(json_is_true(flag)) : SDI_CANNOT_TELL;
    *watch = *armed == SDI_NO ? WATCH_OFF : WATCH_REQUIRED;
    if (body && (json_object_size(body) > 1 || (flag && !json_is_boolean(flag))))
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "Give only 'armed', which is true or false, or only 'watch'.");
    else if (body && !flag)
        watch_read(request, json_object_get(body, "watch"), watch);
    json_decref(body);
    return !request->response;
}

void patch_group(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    enum channel_watch watch;
    enum sdi_answer armed;
    if (!request_group(request, request->id, MHD_HTTP_NOT_FOUND) ||
        !read_group_patch(request, &watch, &armed) ||
        !may_change_watch(request,
                          watch == WATCH_OFF ? first_busy(request->api, request->id) : NULL))
        return;
    for (size_t i = 0; watch == WATCH_OFF && i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, request->id) &&
            !is_free_to_disarm(request, i))
            return;
    const struct channel_status *statuses = channel_cache_latest(&request->api->channels)->channels;
    for (size_t i = 0; i < plant->channel_count; i++) {
        bit_set group = arming_group_bits(
            plant->channels[i].setup.groups,
            channel_in_group(&plant->channels[i].setup, request->id) ? request->id : "");
        struct arming arming = statuses[i].arming;
        arming.disarmed_by =
            armed == SDI_YES ? arming.disarmed_by & ~group : arming.disarmed_by | group;
        if (group)
            watch_set(request, i, armed ? arming : (struct arming){watch, 0});
    }
    json_t *by_name = groups_by_name(plant);
    reply_json(request, MHD_HTTP_OK, json_incref(group_named(by_name, request->id)));
    json_decref(by_name);
}
