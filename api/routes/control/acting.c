#include "api/routes/control/acting.h"

#include <inttypes.h>

#include "api/http/reply.h"
#include "core/base/text.h"

enum { BUSY_TICK_MS = 10, WAITING_TICK_MS = 200 };

static const unsigned refusal_statuses[SUBMIT_OUTCOMES] = {
    [SUBMIT_UNSUPPORTED] = MHD_HTTP_UNPROCESSABLE_CONTENT,
    [SUBMIT_NO_ACCESS] = MHD_HTTP_FORBIDDEN,
    [SUBMIT_NOT_WATCHED] = MHD_HTTP_CONFLICT,
    [SUBMIT_UNREACHABLE] = MHD_HTTP_CONFLICT,
    [SUBMIT_TOO_MANY] = MHD_HTTP_TOO_MANY_REQUESTS,
    [SUBMIT_STOPPING] = MHD_HTTP_SERVICE_UNAVAILABLE,
    [SUBMIT_RELOADING] = MHD_HTTP_SERVICE_UNAVAILABLE,
    [SUBMIT_IMPOSSIBLE] = MHD_HTTP_UNPROCESSABLE_CONTENT,
    [SUBMIT_OBSTRUCTED] = MHD_HTTP_CONFLICT,
    [SUBMIT_NEEDS_FORCE] = MHD_HTTP_CONFLICT};

void acting_reply_refused(struct request *request, enum command_outcome outcome,
                          const char *sentence)
{
    reply_problem(request, refusal_statuses[outcome], "%s", sentence);
    if (outcome == SUBMIT_RELOADING)
        reply_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
}

bool acting_may_begin(struct request *request)
{
    const struct api_state *api = request->api;
    if (api->stopping || api->batches.stop_by_ns)
        acting_reply_refused(request, SUBMIT_STOPPING, "The daemon is stopping.");
    else if (api->holds_commands)
        acting_reply_refused(request, SUBMIT_RELOADING, SUBMIT_RELOADING_TEXT);
    return !request->response;
}

static void send_to_poller(void *context, size_t channel, const struct record *command)
{
    const struct api_options *options = context;
    api_submit_for_channel(options, channel,
                           &(struct api_change){.kind = CHANGE_COMMAND, .record = *command});
}

void acting_submit(struct api_state *api, const struct command_submission *submission,
                   const struct last_read *read, bool reloading, struct command_verdict *verdict)
{
    const struct command_context context = {
        .plant = api->options.plant,
        .statuses = channel_cache_latest(&api->channels)->channels,
        .read = read,
        .commands = &api->commands,
        .stopping = api->stopping,
        .reloading = reloading,
        .protection_unknown = !store_health(api->options.store).remembered,
        .run = send_to_poller,
        .context = &api->options};
    command_submit(&context, submission, api->options.clock().wall_ms, verdict);
}

void acting_edit(struct api_state *api, size_t channel, const struct channel_edit *edit,
                 const char *by)
{
    const struct api_options *options = &api->options;
    struct api_change change = {.kind = CHANGE_UNDER_TEST};
    TEXT_SET(change.by, "%s", by);
    if (edit->kind == EDIT_WATCH) {
        change.kind = CHANGE_WATCH;
        change.arming = edit->arming;
        snapshot_set_arming(options->snapshot, channel, edit->arming);
    } else if (edit->kind == EDIT_EXPECT) {
        change.kind = CHANGE_EXPECT;
        change.expect = edit->expect;
        snapshot_set_expect(options->snapshot, channel, &edit->expect);
    } else if (edit->kind == EDIT_SOURCE) {
        if (!channel_cache_set_source(&api->channels, channel, edit->source))
            return;
        change.kind = CHANGE_RECORD;
        change.record = record_make(RECORD_SOURCE, options->plant->channels[channel].setup.id,
                                    options->clock().wall_ms);
        TEXT_SET(change.record.source, "%s", edit->source);
    } else {
        change.under_test = edit->under_test;
    }
    api_submit_for_channel(options, channel, &change);
}

void acting_new_id(char id[COMMAND_ID_SIZE])
{
    uint64_t random = 0;
    uv_random(NULL, NULL, &random, sizeof random, 0, NULL);
    text_format(id, COMMAND_ID_SIZE, "%016" PRIx64, random);
}

static const char *source_of(void *context, size_t channel)
{
    const char *source = ((struct api_state *)context)->channels.channels[channel].source;
    return source ? source : "";
}

static struct poll_mark last_poll_of(void *context, size_t channel)
{
    const struct channel_cache *cache = &((struct api_state *)context)->channels;
    const struct device_status *device =
        &cache->copy.devices[cache->plant->channels[channel].device];
    return (struct poll_mark){device->polls, device->last_poll.mono_ns};
}

static void last_read_of(void *context, size_t channel, struct last_read *read)
{
    channel_cache_last_read(&((struct api_state *)context)->channels, channel, read);
}

static bool has_commands(void *context, size_t channel)
{
    const struct api_state *api = context;
    return command_list_unfinished(&api->commands, api->options.plant->channels[channel].setup.id);
}

/* A reload waits for the batch, which must therefore be let finish. */
static void submit_for_batch(void *api, struct command_submission *submission,
                             const struct last_read *read, struct command_verdict *verdict)
{
    if (!submission->dry_run)
        acting_new_id(submission->id);
    acting_submit(api, submission, read, false, verdict);
}

static const struct command *command_of(void *context, const char *id)
{
    const struct record *record = command_list_find(&((struct api_state *)context)->commands, id);
    return record ? &record->command : NULL;
}

static void cancel(void *context, size_t channel, const char *id, const char *by)
{
    struct api_change change = {.kind = CHANGE_CANCEL};
    TEXT_SET(change.command_id, "%s", id);
    TEXT_SET(change.by, "%s", by);
    api_submit_for_channel(&((struct api_state *)context)->options, channel, &change);
}

static void edit_for_batch(void *api, size_t channel, const struct channel_edit *edit,
                           const char *by)
{
    acting_edit(api, channel, edit, by);
}

static void keep(void *context, const struct record *record)
{
    const struct api_options *options = &((struct api_state *)context)->options;
    options->submit(options->context, &(struct api_change){CHANGE_KEEP, .record = *record});
}

struct batch_host acting_host(struct api_state *api)
{
    struct moment now = api->options.clock();
    return (struct batch_host){.context = api,
                               .plant = api->options.plant,
                               .statuses = channel_cache_latest(&api->channels)->channels,
                               .now = now,
                               .out_of_time = api->batches.stop_by_ns &&
                                              now.mono_ns >= api->batches.stop_by_ns,
                               .source = source_of,
                               .last_poll = last_poll_of,
                               .last_read = last_read_of,
                               .has_commands = has_commands,
                               .submit = submit_for_batch,
                               .command = command_of,
                               .cancel = cancel,
                               .edit = edit_for_batch,
                               .keep = keep};
}

static void on_tick(uv_timer_t *timer)
{
    acting_run_batches(timer->data);
}

void acting_run_batches(struct api_state *api)
{
    struct batches *batches = &api->batches;
    struct batch_host host = acting_host(api);
    batches->timer.data = api;
    if (batches_tick(batches, &host, api->holds_commands))
        uv_timer_start(&batches->timer, on_tick, batches->at_work ? BUSY_TICK_MS : WAITING_TICK_MS,
                       0);
}
