#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/client_limits.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/command_body.h"
#include "api/routes/dry_run.h"
#include "api/routes/routes.h"
#include "api/state/commands.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

static const struct watched_channel *channel_of(const struct request *request)
{
    return &request->api->options.plant->channels[request->query.command.channel];
}

static void reply_reloading(struct request *request)
{
    reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                  "The configuration is being reloaded, which waits for the commands that are "
                  "under way. Nothing was done; try again.");
    reply_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
}

static bool may_run(struct request *request)
{
    struct api *api = request->api;
    const struct watched_channel *channel = channel_of(request);
    const struct device_setup *device = &api->options.plant->devices[channel->device];
    const struct channel_status *status =
        &channel_cache_latest(&api->channels)->channels[request->query.command.channel];
    if (device->hardware.access != HAL_CONTROL_ACCESS)
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The device '%s' has access = %s. Commands need access = control.",
                      device->id, hal_access_names[device->hardware.access]);
    else if (status->watch == WATCH_OFF)
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "The channel '%s' has watch = off, so no command could be verified.",
                      channel->setup.id);
    else if (channel_live_state(status) == STATE_UNREACHABLE)
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "The device '%s' is unreachable, so nothing is written to it.", device->id);
    else if (commands_unfinished(api, NULL) >= MAX_COMMANDS ||
             commands_unfinished(api, channel->setup.id) >= MAX_COMMANDS_PER_CHANNEL)
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "Too many commands are waiting: at most %d for a channel, and %d in all.",
                      MAX_COMMANDS_PER_CHANNEL, MAX_COMMANDS);
    else if (api->stopping)
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
    else if (api->holds_commands)
        reply_reloading(request);
    return !request->response;
}

/* Behind other commands, what can be done is known only when its turn comes. Every command is
 * checked again then. */
static void check_plan(struct request *request, bool is_dry_run)
{
    const struct hal_request *wanted = &request->query.command.request;
    const char *name = hal_command_kinds[wanted->type].name;
    struct dry_run dry_run;
    dry_run_plan(&dry_run, request->api, request->query.command.channel, wanted);
    bool now = is_dry_run || !commands_unfinished(request->api, channel_of(request)->setup.id);
    if (now && dry_run.procedure.refusal[0])
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT, "%s cannot be done: %s.", name,
                      dry_run.procedure.refusal);
    else if (now && dry_run.obstacle)
        reply_problem(request, MHD_HTTP_CONFLICT, "%s cannot be done: %s.", name, dry_run.obstacle);
    else if (is_dry_run)
        reply_json(request, MHD_HTTP_OK, dry_run_json(&dry_run));
    else if (dry_run.impact.refusal[0] && !wanted->force)
        reply_problem(request, MHD_HTTP_CONFLICT, "%s is refused unless forced: %s.", name,
                      dry_run.impact.refusal);
    else if (!store_health(request->api->options.store).remembered && !wanted->force)
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "%s is refused unless forced: the history, which says what is protected, "
                      "has not been opened.",
                      name);
    dry_run_free(&dry_run);
}

static void reply_accepted(struct request *request, const struct record *record)
{
    char location[64];
    TEXT_SET(location, "/api/v1/commands/%s", record->command.summary.id);
    reply_json(request, MHD_HTTP_ACCEPTED, render_command(record));
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

static void reply_again(struct request *request, const struct record *earlier)
{
    const struct command_summary *summary = &earlier->command.summary;
    if (strcmp(earlier->channel, request->id) != 0 ||
        !hal_request_equal(&summary->request, &request->query.command.request)) {
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key was used for another command: %s, a %s on '%s'.",
                      summary->id, command_type_name(summary), earlier->channel);
        return;
    }
    reply_accepted(request, earlier);
    reply_add_header(request, "Idempotent-Replayed", "true");
}

static void submit(struct request *request)
{
    struct api *api = request->api;
    const struct record *earlier = commands_find(api, request->query.command.id);
    if (earlier)
        reply_again(request, earlier);
    else if (may_run(request))
        check_plan(request, false);
    if (request->response)
        return;
    struct api_change change = {.kind = CHANGE_COMMAND, .channel = request->query.command.channel};
    change.command =
        record_make(RECORD_COMMAND, channel_of(request)->setup.id, api->options.clock().wall_ms);
    struct command *command = &change.command.command;
    command->created_ms = change.command.time_ms;
    command->summary.request = request->query.command.request;
    TEXT_SET(command->summary.id, "%s", request->query.command.id);
    TEXT_SET(command->summary.by, "%s", request->actor);
    commands_remember(api, &change.command);
    api->options.submit(api->options.context, &change);
    reply_accepted(request, &change.command);
}

/* Returns false if the history has no such command, and so nothing was replied. */
static bool with_stored(struct request *request, sqlite3 *db, const char *id,
                        void (*reply)(struct request *request, const struct record *record))
{
    struct queue found = QUEUE_OF(struct record);
    if (!query_command(db, id, &found))
        reply_history_failed(request, db);
    else if (found.count)
        reply(request, queue_at(&found, 0));
    queue_free(&found);
    return request->response;
}

static void look_for_earlier(struct request *request, sqlite3 *db)
{
    with_stored(request, db, request->query.command.id, reply_again);
}

/* It was admitted, and its channel found, before the history was asked. */
static void submit_if_still_valid(struct request *request)
{
    if (request->task.generation == request->api->generation)
        submit(request);
    else
        reply_reloading(request);
}

/* The id follows from the key, so the history of commands is all that a retry needs. */
static void submit_once(struct request *request, const char *key)
{
    if (!*key || strlen(key) > MAX_KEY_BYTES) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "An Idempotency-Key has 1 to %d bytes.",
                      MAX_KEY_BYTES);
        return;
    }
    char *whose = alloc_printf("%s\n%s", request->actor, key);
    uint8_t digest[TOKEN_DIGEST_SIZE];
    access_digest(whose, strlen(whose), digest);
    free(whose);
    for (size_t i = 0; i < COMMAND_ID_SIZE / 2; i++)
        text_format(request->query.command.id + 2 * i, 3, "%02x", digest[i]);
    request->then = submit_if_still_valid;
    if (commands_find(request->api, request->query.command.id))
        submit(request);
    else
        request_defer(request, look_for_earlier);
}

void post_command(struct request *request)
{
    bool is_dry_run;
    if (!request_channel(request, &request->query.command.channel) ||
        !command_body_read(request, channel_of(request), &request->query.command.request,
                           &is_dry_run))
        return;
    const char *key = request_header(request, "Idempotency-Key");
    if (is_dry_run) {
        if (may_run(request))
            check_plan(request, true);
    } else if (key) {
        submit_once(request, key);
    } else {
        uint64_t random = 0;
        uv_random(NULL, NULL, &random, sizeof random, 0, NULL);
        TEXT_SET(request->query.command.id, "%016" PRIx64, random);
        submit(request);
    }
}

static void reply_unknown(struct request *request)
{
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no command '%s'.", request->id);
}

static void reply_command(struct request *request, const struct record *record)
{
    reply_json(request, MHD_HTTP_OK, render_command(record));
}

static void read_command(struct request *request, sqlite3 *db)
{
    if (!with_stored(request, db, request->id, reply_command))
        reply_unknown(request);
}

void get_command(struct request *request)
{
    const struct record *record = commands_find(request->api, request->id);
    if (record)
        reply_command(request, record);
    else
        request_defer(request, read_command);
}

static void reply_too_late(struct request *request, const struct record *record)
{
    reply_problem(request, MHD_HTTP_CONFLICT, "The command has already ended: it is %s.",
                  command_status_name(&record->command.summary));
}

static void read_uncancellable(struct request *request, sqlite3 *db)
{
    if (!with_stored(request, db, request->id, reply_too_late))
        reply_unknown(request);
}

void post_cancel(struct request *request)
{
    struct api *api = request->api;
    const struct record *record = commands_find(api, request->id);
    if (!record) {
        request_defer(request, read_uncancellable);
    } else if (command_is_finished(record->command.summary.status)) {
        reply_too_late(request, record);
    } else {
        struct api_change change = {.kind = CHANGE_CANCEL, .command = *record};
        channel_cache_find(&api->channels, record->channel, &change.channel);
        TEXT_SET(change.by, "%s", request->actor);
        api->options.submit(api->options.context, &change);
        reply_accepted(request, record);
    }
}
