#include <stdlib.h>
#include <string.h>

#include "api/http/client_limits.h"
#include "api/http/command_body.h"
#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/control/acting.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/command/submit.h"
#include "core/store/read/query.h"

static void reply_accepted(struct request *request, const struct record *record)
{
    char location[64];
    TEXT_SET(location, "/api/v1/commands/%s", record->command.summary.id);
    reply_json(request, MHD_HTTP_ACCEPTED, render_command(record));
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

static void reply_again(struct request *request, const struct record *earlier)
{
    const struct command_submission *submission = request->query;
    const struct command_summary *summary = &earlier->command.summary;
    if (strcmp(earlier->channel, request->id) != 0 ||
        !hal_request_equal(&summary->request, &submission->request)) {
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
    struct api_state *api = request->api;
    const struct command_submission *submission = request->query;
    const struct record *earlier = command_list_find(&api->commands, submission->id);
    if (earlier) {
        reply_again(request, earlier);
        return;
    }
    char why[DETAIL_SIZE];
    if (batches_hold(&api->batches, api->options.plant, submission->channel, true, why)) {
        acting_reply_refused(request, SUBMIT_OBSTRUCTED, why);
        return;
    }
    struct last_read read;
    struct command_verdict verdict;
    channel_cache_last_read(&api->channels, submission->channel, &read);
    acting_submit(api, submission, &read, api->holds_commands, &verdict);
    if (verdict.outcome == SUBMIT_ACCEPTED)
        reply_accepted(request, &verdict.record);
    else if (verdict.outcome == SUBMIT_PLANNED)
        reply_json(request, MHD_HTTP_OK, render_dry_run(&verdict.plan));
    else
        acting_reply_refused(request, verdict.outcome, verdict.sentence);
    command_verdict_free(&verdict);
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
    const struct command_submission *submission = request->query;
    with_stored(request, db, submission->id, reply_again);
}

/* It was admitted, and its channel found, before the history was asked. */
static void submit_if_still_valid(struct request *request)
{
    if (request->deferred->task.generation == request->api->workers.generation)
        submit(request);
    else
        acting_reply_refused(request, SUBMIT_RELOADING, SUBMIT_RELOADING_TEXT);
}

/* The id follows from the key, so the history of commands is all that a retry needs. */
static bool id_of_key(struct request *request, const char *key, char id[COMMAND_ID_SIZE])
{
    if (!*key || strlen(key) > MAX_KEY_BYTES) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "An Idempotency-Key has 1 to %d bytes.",
                      MAX_KEY_BYTES);
        return false;
    }
    char *whose = alloc_printf("%s\n%s", request->actor, key);
    uint8_t digest[TOKEN_DIGEST_SIZE];
    access_digest(whose, strlen(whose), digest);
    free(whose);
    for (size_t i = 0; i < COMMAND_ID_SIZE / 2; i++)
        text_format(id + 2 * i, 3, "%02x", digest[i]);
    return true;
}

static void submit_once(struct request *request, const char *key)
{
    struct command_submission *submission = request->query;
    if (!id_of_key(request, key, submission->id))
        return;
    if (command_list_find(&request->api->commands, submission->id))
        submit(request);
    else if (request_defer(request, TASK_LIGHT_QUERY, look_for_earlier))
        request->deferred->then = submit_if_still_valid;
}

void post_command(struct request *request)
{
    struct command_submission *submission = request_make_query(request, sizeof *submission);
    submission->by = request->actor;
    if (!request_channel(request, &submission->channel) ||
        !command_body_read(request, &request->api->options.plant->channels[submission->channel],
                           &submission->request, &submission->dry_run))
        return;
    const char *key = request_header(request, "Idempotency-Key");
    if (key && !submission->dry_run) {
        submit_once(request, key);
    } else {
        acting_new_id(submission->id);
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
    const struct record *record = command_list_find(&request->api->commands, request->id);
    if (record)
        reply_command(request, record);
    else
        request_defer(request, TASK_LIGHT_QUERY, read_command);
}

static void reply_list_of_one(struct request *request, const struct record *record)
{
    reply_json(request, MHD_HTTP_OK,
               json_pack("{s[o*]}", "commands", record ? render_command(record) : NULL));
}

static void read_by_key(struct request *request, sqlite3 *db)
{
    if (!with_stored(request, db, request->id, reply_list_of_one))
        reply_list_of_one(request, NULL);
}

static void get_command_by_key(struct request *request, const char *key)
{
    if (!id_of_key(request, key, request->id))
        return;
    const struct record *record = command_list_find(&request->api->commands, request->id);
    if (record)
        reply_list_of_one(request, record);
    else
        request_defer(request, TASK_LIGHT_QUERY, read_by_key);
}

void get_commands(struct request *request)
{
    const char *key = input_text(request, "key"), *channel = input_text(request, "channel");
    if (key) {
        get_command_by_key(request, key);
        return;
    }
    TEXT_SET(request->id, "%s", channel ? channel : "");
    if (channel && !request_channel(request, &(size_t){0}))
        return;
    json_t *list = json_array();
    for (size_t i = 0; i < request->api->commands.count; i++) {
        const struct record *record = queue_at(&request->api->commands, i);
        if (!command_is_finished(record->command.summary.status) &&
            (!channel || strcmp(record->channel, channel) == 0))
            json_array_append_new(list, render_command(record));
    }
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "commands", list));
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
    struct api_state *api = request->api;
    const struct record *record = command_list_find(&api->commands, request->id);
    if (!record) {
        request_defer(request, TASK_LIGHT_QUERY, read_uncancellable);
    } else if (command_is_finished(record->command.summary.status)) {
        reply_too_late(request, record);
    } else {
        struct api_change change = {.kind = CHANGE_CANCEL};
        TEXT_SET(change.command_id, "%s", record->command.summary.id);
        size_t channel = 0;
        channel_cache_find(&api->channels, record->channel, &channel);
        TEXT_SET(change.by, "%s", request->actor);
        api_submit_for_channel(&api->options, channel, &change);
        reply_accepted(request, record);
    }
}
