/* Operators' notes. Each is an event, so it is kept, paged and streamed like the others. */
#include <string.h>

#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/store/read/query.h"

enum { RETRY_MS = 5, MAX_ATTEMPTS = 200, MAX_IN_A_MILLISECOND = 64 };

static const struct record *find_note(const struct queue *found, const struct record *note)
{
    for (size_t i = 0; i < found->count; i++) {
        const struct record *stored = queue_at(found, i);
        if (strcmp(stored->event.detail, note->event.detail) == 0 &&
            strcmp(stored->event.command.by, note->event.command.by) == 0)
            return stored;
    }
    return NULL;
}

/* The poller gives it its id, so the answer comes from the history. */
static void await_note(struct request *request, sqlite3 *db)
{
    const struct record *note = request->query;
    struct event_query query = query_all_events(MAX_IN_A_MILLISECOND);
    query.channel = note->channel;
    query.types = BIT(EVENT_NOTE);
    query.from_ms = note->time_ms;
    query.to_ms = note->time_ms + 1;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && !request->response; attempt++) {
        struct queue found = QUEUE_OF(struct record);
        const struct record *stored =
            query_events(db, &query, &found) ? find_note(&found, note) : NULL;
        if (stored)
            reply_json(request, MHD_HTTP_CREATED, render_note(stored));
        else
            sqlite3_sleep(RETRY_MS);
        queue_free(&found);
    }
    if (!request->response)
        reply_json(request, MHD_HTTP_ACCEPTED, render_note(note));
}

static bool read_note(struct request *request, char text[NOTE_SIZE])
{
    json_t *body = input_body(request), *given = NULL;
    if (body && json_unpack(body, "{so!}", "text", &given) != 0)
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The body must be {\"text\": \"the note\"}.");
    else if (body && input_free_text(request, "text", given, true, text, NOTE_SIZE) && !*text)
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The member 'text' is empty.");
    json_decref(body);
    return !request->response;
}

void post_note(struct request *request)
{
    const struct api_options *options = &request->api->options;
    struct api_change change = {.kind = CHANGE_RECORD};
    size_t channel;
    if (!request_channel(request, &channel))
        return;
    struct record *note = request_make_query(request, sizeof *note);
    *note = record_event(EVENT_NOTE, request->id, options->clock().wall_ms);
    TEXT_SET(note->event.command.by, "%s", request->actor);
    if (!read_note(request, note->event.detail))
        return;
    change.record = *note;
    if (request_defer(request, TASK_LIGHT_QUERY, await_note))
        api_submit_for_channel(options, channel, &change);
}
