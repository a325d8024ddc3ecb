#include "api/http/selection.h"

#include <stdlib.h>
#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/id_index.h"
#include "core/store/read/memories.h"
#include "core/store/read/query.h"

static void note_counts(struct selected *selected, const struct channel_status *status)
{
    for (enum counter counted = 0; counter_is_per_second(counted); counted++) {
        selected->counted |= (bit_set)channel_is_counted(status, counted) << counted;
        selected->lower_bounds |= (bit_set)channel_is_lower_bound(status, counted) << counted;
    }
}

/* Call channel_cache_latest() first. */
static struct selected select_configured(struct api_state *api, size_t channel, struct moment now)
{
    const struct snapshot_copy *latest = &api->channels.copy;
    struct selected selected = {.channel = &api->options.plant->channels[channel]};
    const struct device_status *device = &latest->devices[selected.channel->device];
    /* An open span does not run on through a stall, or a clock step that no poll has yet seen. */
    bool broken =
        device_is_stalled(&api->options.plant->devices[selected.channel->device], device, now) ||
        moment_clock_stepped(device->last_poll, now);
    selected.watched_until_ms = broken ? device->last_poll.wall_ms : now.wall_ms;
    note_counts(&selected, &latest->channels[channel]);
    return selected;
}

static struct selection *make_selection(struct request *request, size_t configured, size_t removed)
{
    struct selection *selection = request->selection =
        alloc_zeroed(1, sizeof *selection + (configured + removed) * sizeof *selection->channels +
                            removed * sizeof *selection->removed);
    selection->removed = (struct watched_channel *)(selection->channels + configured + removed);
    channel_cache_latest(&request->api->channels);
    return selection;
}

static void reply_no_channel(struct request *request, const char *id)
{
    struct names_hint hint = channel_cache_suggest(&request->api->channels, id);
    if (request->id[0])
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no channel '%s'. %s", id, hint.text);
    else
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "The parameter 'channel' names no channel '%.80s'. %s", id, hint.text);
}

static void add_removed(struct selection *selection, const char *id)
{
    struct watched_channel *channel = &selection->removed[selection->removed_count++];
    *channel = (struct watched_channel){NO_GROUPS_OR_TAGS, .hardware.map = &hal_no_map};
    TEXT_SET(channel->setup.id, "%s", id);
}

/* Only the history can tell whether it was removed or never watched. */
static void add_unconfigured(struct request *request, const char *id)
{
    struct selection *selection = request->selection;
    for (size_t i = 0; i < selection->removed_count; i++)
        if (strcmp(selection->removed[i].setup.id, id) == 0)
            return;
    if (!*id || strlen(id) >= ID_SIZE) {
        reply_no_channel(request, id);
    } else if (selection->removed_count == MAX_REMOVED_CHANNELS) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'channel' has over %d ids that are not configured.",
                      MAX_REMOVED_CHANNELS);
    } else {
        add_removed(selection, id);
    }
}

/* A removed channel is in no group. */
static bool mark_named(struct request *request, const char *ids, bool by_group, bool *named)
{
    char *list = alloc_string(ids), *rest = list;
    for (char *id; !request->response && (id = strsep(&rest, ","));) {
        size_t channel;
        id = text_trim(id);
        if (channel_cache_find(&request->api->channels, id, &channel))
            named[channel] = true;
        else if (by_group)
            reply_no_channel(request, id);
        else
            add_unconfigured(request, id);
    }
    free(list);
    return !request->response;
}

bool select_channels(struct request *request, struct moment now)
{
    const struct plant *plant = request->api->options.plant;
    const char *ids = input_text(request, "channel"), *group = input_text(request, "group");
    bool with_removed;
    if (!input_include(request, "removed", &with_removed))
        return false;
    size_t room = ids ? MAX_REMOVED_CHANNELS : with_removed ? MAX_FOUND_REMOVED_CHANNELS : 0;
    struct selection *selection = make_selection(request, plant->channel_count, room);
    selection->finds_removed = with_removed && !ids && !group;
    bool *named = alloc_zeroed(plant->channel_count, sizeof *named);
    bool known = (!ids || mark_named(request, ids, group, named)) &&
                 (!group || request_group(request, group, MHD_HTTP_NOT_FOUND));
    for (size_t i = 0; known && i < plant->channel_count; i++)
        if ((!ids || named[i]) && (!group || channel_in_group(&plant->channels[i].setup, group)))
            selection->channels[selection->count++] = select_configured(request->api, i, now);
    free(named);
    return known;
}

bool select_route_channel(struct request *request, struct moment now)
{
    struct selection *selection = make_selection(request, 0, 1);
    size_t channel;
    if (channel_cache_find(&request->api->channels, request->id, &channel))
        selection->channels[selection->count++] = select_configured(request->api, channel, now);
    else
        add_unconfigured(request, request->id);
    return !request->response;
}

/* Returns false if the history cannot be read. */
static bool recall_removed(struct selection *selection, struct watched_channel *channel,
                           sqlite3 *db)
{
    struct channel_memory memory = {0};
    bool exists;
    if (!query_channel(db, channel->setup.id, &exists, channel->setup.name) ||
        !memories_read(db, &(struct plant){.channels = channel, .channel_count = 1}, &memory))
        return false;
    if (!exists)
        selection->never_watched = channel->setup.id;
    struct channel_status status = {.totals = memory.totals};
    memcpy(status.precision, memory.precision, sizeof memory.precision);
    struct selected selected = {
        .channel = channel, .removed = true, .watched_until_ms = selection->asked_ms};
    note_counts(&selected, &status);
    selection->channels[selection->count++] = selected;
    return true;
}

/* Returns false after replying why not. */
static bool find_removed(struct request *request, sqlite3 *db)
{
    struct selection *selection = request->selection;
    struct queue ids = QUEUE_OF(char[ID_SIZE]);
    struct id_index configured = id_index_of_channels(request->deferred->plant);
    if (!query_channels_watched(db, selection->from_ms,
                                time_max(selection->to_ms, selection->from_ms + 1), &ids))
        reply_history_failed(request, db);
    for (size_t i = 0, place; i < ids.count && !request->response; i++) {
        if (id_index_find(&configured, queue_at(&ids, i), &place))
            continue;
        if (selection->removed_count == MAX_FOUND_REMOVED_CHANNELS)
            reply_problem(request, MHD_HTTP_BAD_REQUEST,
                          "Over %d channels of that time have been removed. Ask for a shorter one.",
                          MAX_FOUND_REMOVED_CHANNELS);
        else
            add_removed(selection, queue_at(&ids, i));
    }
    id_index_free(&configured);
    queue_free(&ids);
    return !request->response;
}

static void run_with_removed(struct request *request, sqlite3 *db)
{
    struct selection *selection = request->selection;
    if (selection->finds_removed && !find_removed(request, db))
        return;
    for (size_t i = 0; i < selection->removed_count && !selection->never_watched; i++) {
        if (!recall_removed(selection, &selection->removed[i], db)) {
            reply_history_failed(request, db);
            return;
        }
    }
    if (!selection->never_watched)
        selection->run(request, db);
}

/* Back on the server's thread, which has the ids to suggest. */
static void reply_never_watched(struct request *request)
{
    reply_no_channel(request, request->selection->never_watched);
}

void select_defer(struct request *request, enum task_kind kind,
                  void (*run)(struct request *request, sqlite3 *db))
{
    request->selection->run = run;
    request->selection->asked_ms = request->api->options.clock().wall_ms;
    if (request_defer(request, kind, run_with_removed))
        request->deferred->then = reply_never_watched;
}

bool select_zone(struct request *request)
{
    struct selection *selection =
        request->selection ? request->selection : make_selection(request, 0, 0);
    const char *zone = input_text(request, "tz");
    if (!zone_load(&selection->zone, zone ? zone : "UTC")) {
        reply_problem(
            request, MHD_HTTP_BAD_REQUEST,
            "The parameter 'tz' is '%.80s', which is not a zone in this machine's tzdata. "
            "Write it like Europe/London.",
            zone);
        return false;
    }
    request->zone = zone ? &selection->zone : NULL;
    return true;
}

bool select_period(struct request *request, struct moment now, int64_t default_ms)
{
    struct selection *selection = request->selection;
    return select_zone(request) && input_past_period(request, now.wall_ms, default_ms,
                                                     &selection->from_ms, &selection->to_ms);
}
