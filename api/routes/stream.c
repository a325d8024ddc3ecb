#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/auth/gate.h"
#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "api/routes/stream.h"
#include "api/state/health.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/query.h"

enum { EVENTS_AT_A_TIME = 128, BLOCK_BYTES = 16 * 1024 };

struct stream {
    struct api_state *api;
    struct MHD_Connection *connection;
    const char *version;   /* of HTTP; it lasts as long as the request */
    char channel[ID_SIZE]; /* empty: all */
    bit_set types;         /* 0: all */
    int64_t last_id;
    bool last_id_unchecked; /* the client claims it, and the history may not have it */
    bool idle;
    bool keepalive_due;
    bool refused; /* it gets no further event */
    bool is_live; /* it also gets the verdicts, and word that the alarms have changed */
    uint64_t verdicts_version, alarms_version;
    bool wants_health, was_told_health;
    struct health health; /* as it was last told */
    bool channel_gone;    /* it ends once it has caught up */

    char *text;
    size_t size, sent;

    struct task task;
    int64_t fetch_up_to_id;
};

static FILE *begin_text(struct stream *stream)
{
    free(stream->text);
    stream->sent = 0;
    return alloc_check(open_memstream(&stream->text, &stream->size));
}

static void write_message(FILE *out, int64_t id, const char *json)
{
    fprintf(out, "id: %" PRId64 "\ndata: %s\n\n", id, json);
}

/* A gap is no stored event, so only the stream's own id says where it goes on. */
static void write_gap(struct stream *stream, FILE *out, int64_t go_on_after_id)
{
    struct record gap = record_event(EVENT_GAP, NULL, stream->api->options.clock().wall_ms);
    TEXT_SET(gap.event.detail, "cannot resume after event %" PRId64 ", so some may be missing",
             stream->last_id);
    char *json = render_text(render_event(&gap, false));
    write_message(out, go_on_after_id, json);
    free(json);
    stream->last_id = go_on_after_id;
}

static bool wants(const struct stream *stream, enum event_type type, const char *channel)
{
    return type == EVENT_GAP || ((!stream->types || stream->types >> type & 1) &&
                                 (!stream->channel[0] || strcmp(stream->channel, channel) == 0));
}

static void write_stored(struct stream *stream, FILE *out, const struct queue *found)
{
    const struct record *first = found->count ? queue_at(found, 0) : NULL;
    if (stream->last_id_unchecked && !(first && first->event.id == stream->last_id))
        write_gap(stream, out, stream->last_id);
    for (size_t i = 0; i < found->count; i++) {
        const struct record *record = queue_at(found, i);
        if (record->event.id > stream->last_id &&
            wants(stream, record->event.type, record->channel)) {
            char *json = render_text(render_event(record, true));
            write_message(out, record->event.id, json);
            free(json);
        }
        stream->last_id = record->event.id;
    }
}

/* On a worker, while the connection is suspended. */
static void fetch_stored(void *context, sqlite3 *db)
{
    struct stream *stream = context;
    struct event_query query = query_all_events(EVENTS_AT_A_TIME);
    query.oldest_first = true;
    query.above_id = stream->last_id - stream->last_id_unchecked;
    query.up_to_id = stream->fetch_up_to_id;
    struct queue found = QUEUE_OF(struct record);
    bool read = db && query_events(db, &query, &found);

    FILE *out = begin_text(stream);
    if (read)
        write_stored(stream, out, &found);
    if (!read || found.count < EVENTS_AT_A_TIME) {
        /* Ids that a crashed run had only reserved are no gap. Ids of this run are. */
        bool of_this_run = query.up_to_id > store_id_before_run(stream->api->options.store);
        if (!read || (of_this_run && stream->last_id < query.up_to_id))
            write_gap(stream, out, query.up_to_id);
        stream->last_id = query.up_to_id;
    }
    fclose(out);
    stream->last_id_unchecked = false;
    queue_free(&found);
}

/* These have no id, since they are not stored: a client that reconnects asks afresh. */
static void write_live(struct stream *stream, FILE *out)
{
    struct api_state *api = stream->api;
    const struct snapshot_copy *latest = channel_cache_latest(&api->channels);
    for (size_t i = 0; latest->version != stream->verdicts_version && i < api->channels.count;
         i++) {
        const char *id = api->options.plant->channels[i].setup.id;
        if (latest->verdicts[i].version <= stream->verdicts_version ||
            (stream->channel[0] && strcmp(stream->channel, id) != 0))
            continue;
        char *json = render_text(json_pack("{ss so}", "channel", id, "verdict",
                                           render_verdict(latest->verdicts[i].verdict)));
        fprintf(out, "event: verdict\ndata: %s\n\n", json);
        free(json);
    }
    stream->verdicts_version = latest->version;
    if (stream->alarms_version != api->alarms_version)
        fputs("event: alarms\ndata: {}\n\n", out);
    stream->alarms_version = api->alarms_version;
}

/* A stall has no event, so it is found when the stream wakes for its keepalive. */
static void write_health(struct stream *stream, FILE *out)
{
    struct health health = health_of(stream->api);
    if (stream->was_told_health && health.stalled == stream->health.stalled &&
        strcmp(health.history_failure, stream->health.history_failure) == 0)
        return;
    char *json = render_text(json_pack("{so sb}", "problems", health_problems(&health),
                                       "polling_stalled", health.stalled));
    fprintf(out, "event: health\ndata: %s\n\n", json);
    free(json);
    stream->health = health;
    stream->was_told_health = true;
}

static void write_recent(struct stream *stream)
{
    const struct event_backlog *backlog = &stream->api->backlog;
    FILE *out = begin_text(stream);
    size_t written = 0;
    if (stream->is_live)
        write_live(stream, out);
    if (stream->wants_health)
        write_health(stream, out);
    while (written < EVENTS_AT_A_TIME && stream->last_id < event_backlog_newest_id(backlog)) {
        const struct backlog_entry *entry = event_backlog_after(backlog, stream->last_id++);
        if (wants(stream, entry->type, entry->channel)) {
            write_message(out, entry->id, entry->json);
            written++;
        }
    }
    if (!written && stream->keepalive_due)
        fputs(": still here\n\n", out);
    stream->keepalive_due = stream->last_id_unchecked = false;
    fclose(out);
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    struct stream *stream = context;
    struct api_state *api = stream->api;
    bool behind = stream->last_id < api->backlog.floor_id;
    if (stream->sent == stream->size && stream->refused)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (stream->sent == stream->size && !behind)
        write_recent(stream);
    if (stream->sent < stream->size) {
        size_t size = stream->size - stream->sent < room ? stream->size - stream->sent : room;
        memcpy(buffer, stream->text + stream->sent, size);
        stream->sent += size;
        return (ssize_t)size;
    }
    if (api->stopping || (stream->channel_gone && !behind))
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (behind) {
        stream->fetch_up_to_id = api->backlog.floor_id;
        stream->task = (struct task){.kind = TASK_LIGHT_QUERY,
                                     .connection = stream->connection,
                                     .run = fetch_stored,
                                     .context = stream};
        workers_submit(&api->workers, &stream->task);
    } else {
        stream->idle = true;
        MHD_suspend_connection(stream->connection);
    }
    return 0;
}

static void free_stream(void *context)
{
    struct stream *stream = context;
    struct api_state *api = stream->api;
    for (size_t i = 0; i < api->stream_count; i++)
        if (api->streams[i] == stream)
            api->streams[i] = api->streams[--api->stream_count];
    free(stream->text);
    free(stream);
}

static void wake(struct stream *stream, bool keepalive)
{
    if (stream->idle) {
        stream->idle = false;
        stream->keepalive_due = keepalive;
        server_resume(&stream->api->server, stream->connection);
    }
}

void streams_wake(struct api_state *api, bool keepalive)
{
    for (size_t i = 0; i < api->stream_count; i++)
        wake(api->streams[i], keepalive);
}

void streams_wake_live(struct api_state *api)
{
    for (size_t i = 0; i < api->stream_count; i++)
        if (api->streams[i]->is_live)
            wake(api->streams[i], false);
}

void streams_review(struct api_state *api)
{
    for (size_t i = 0, channel; i < api->stream_count; i++) {
        struct stream *stream = api->streams[i];
        stream->refused |= !gate_still_lets_read(api, stream->connection, stream->version);
        stream->verdicts_version = 0; /* a new plant counts its versions afresh */
        stream->channel_gone =
            stream->channel[0] && !channel_cache_find(&api->channels, stream->channel, &channel);
    }
    streams_wake(api, false);
}

/* Leaves `last_id` alone where the client does not resume. */
static bool read_last_id(struct request *request, int64_t *last_id)
{
    const char *header = request_header(request, "Last-Event-ID");
    uint64_t id;
    if (!header || !*header)
        return input_number(request, "last_event_id", 0, INT64_MAX, last_id);
    if (text_to_number(header, &id) && id <= INT64_MAX) {
        *last_id = (int64_t)id;
        return true;
    }
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "The Last-Event-ID header is '%.80s', which is not the id of an event.", header);
    return false;
}

static bool read_include(struct request *request, struct stream *stream)
{
    const char *include = input_text(request, "include");
    stream->wants_health = text_equal(include, "all");
    stream->is_live = stream->wants_health || text_equal(include, "live");
    if (include && !stream->is_live)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'include' can only be 'live' or 'all'.");
    return !include || stream->is_live;
}

static bool read_filter(struct request *request, struct stream *stream)
{
    const char *channel = input_text(request, "channel");
    size_t index;
    TEXT_SET(request->id, "%s", channel ? channel : "");
    TEXT_SET(stream->channel, "%s", request->id);
    return (!channel || request_channel(request, &index)) &&
           input_event_types(request, &stream->types) && read_include(request, stream);
}

void get_stream(struct request *request)
{
    struct api_state *api = request->api;
    int64_t newest_id = event_backlog_newest_id(&api->backlog);
    struct stream wanted = {.api = api,
                            .connection = request->connection,
                            .version = request->version,
                            .last_id = newest_id,
                            .verdicts_version = channel_cache_latest(&api->channels)->version,
                            .alarms_version = api->alarms_version};
    if (!read_filter(request, &wanted) || !read_last_id(request, &wanted.last_id))
        return;
    if (api->stream_count == MAX_STREAMS) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "There are already %d streams, which is the limit.", MAX_STREAMS);
        return;
    }
    struct stream *stream = alloc_zeroed(1, sizeof *stream);
    *stream = wanted;
    stream->last_id_unchecked = stream->last_id > 0;
    FILE *out = begin_text(stream);
    fputs(": connected\n\n", out);
    if (stream->last_id > newest_id)
        write_gap(stream, out, newest_id);
    fclose(out);
    api->streams = alloc_append(api->streams, api->stream_count, sizeof(struct stream *));
    api->streams[api->stream_count++] = stream;

    struct MHD_Response *response = alloc_check(MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, BLOCK_BYTES, read_stream, stream, free_stream));
    /* libmicrohttpd ends a chunked reply with its last chunk even for HEAD. As for HTTP/1.0, it
     * uses no chunks, and closes the connection. */
    if (strcmp(request->method, MHD_HTTP_METHOD_HEAD) == 0)
        MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    response_add_usual_headers(response, "text/event-stream");
    reply_set(request, MHD_HTTP_OK, response);
    reply_add_header(request, "X-Accel-Buffering", "no"); /* or nginx holds the events back */
}
