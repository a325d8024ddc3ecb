#include <string.h>

#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/members.h"
#include "api/http/reply.h"
#include "api/render/batches.h"
#include "api/routes/control/acting.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/model/signal/format_parse.h"
#include "core/store/cable_test_rows.h"

#define BAD MHD_HTTP_BAD_REQUEST

enum { USUAL_DURATION_MS = 60000, USUAL_LIMIT = 100, MAX_LIMIT = 1000 };

static bool read_channel(struct request *request, json_t *body, const char *name, size_t *channel)
{
    const struct channel_cache *channels = &request->api->channels;
    const char *id = json_string_value(json_object_get(body, name));
    if (!id)
        reply_problem(request, BAD, "The member '%s' must be the id of a channel.", name);
    else if (!channel_cache_find(channels, id, channel))
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT, "There is no channel '%.80s'. %s",
                      id, channel_cache_suggest(channels, id).text);
    return !request->response;
}

static bool read_duration(struct request *request, json_t *value, int64_t *duration_ms)
{
    *duration_ms = value ? json_integer_value(value) : USUAL_DURATION_MS;
    if (*duration_ms < CABLE_MIN_MS || *duration_ms > CABLE_MAX_MS)
        reply_problem(request, BAD, "'duration_ms' must be a whole number from %d to %d, a day.",
                      CABLE_MIN_MS, CABLE_MAX_MS);
    return !request->response;
}

static bool read_format(struct request *request, json_t *value, const struct sdi_format **format)
{
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    *format = sdi_format_parse(text);
    if (value && !*format)
        reply_problem(request, BAD, "'format' cannot be '%.80s'. %s", text,
                      sdi_format_advice(text).text);
    return !request->response;
}

static bool read_order(struct request *request, struct cable_test *test, struct cable_plan *plan,
                       bool *dry_run)
{
    static const char *const members[] = {"transmitter", "receiver", "duration_ms", "format",
                                          "label",       "force",    "dry_run"};
    json_t *body = members_read(request, NAMES(members)), *label = json_object_get(body, "label");
    bool good =
        body && read_channel(request, body, "transmitter", &plan->transmitter) &&
        read_channel(request, body, "receiver", &plan->receiver) &&
        read_duration(request, json_object_get(body, "duration_ms"), &test->duration_ms) &&
        read_format(request, json_object_get(body, "format"), &plan->format) &&
        (!label || input_free_text(request, "label", label, false, test->label, SOURCE_SIZE)) &&
        members_flag(request, body, "force", &test->forced) &&
        members_flag(request, body, "dry_run", dry_run);
    json_decref(body);
    return good;
}

static bool are_free(struct request *request, const struct cable_plan *plan,
                     const struct batch_host *host)
{
    const size_t channels[] = {plan->transmitter, plan->receiver};
    char why[DETAIL_SIZE] = "";
    for (size_t i = 0; i < COUNT_OF(channels) && !*why; i++)
        if (!batches_hold(&request->api->batches, host->plant, channels[i], true, why) &&
            host->has_commands(host->context, channels[i]))
            TEXT_SET(why, "A command for '%s' has not ended. Wait for it, or cancel it.",
                     host_channel_id(host, channels[i]));
    if (*why)
        reply_problem(request, MHD_HTTP_CONFLICT, "%s", why);
    return !*why;
}

static bool may_begin(struct request *request, const struct cable_plan *plan, bool forced)
{
    const struct api_options *options = &request->api->options;
    char failure[DETAIL_SIZE];
    store_failure(options->store, options->clock(), failure);
    if (plan->needs_force[0] && !forced)
        reply_problem(request, MHD_HTTP_CONFLICT, "The test is refused unless forced: %s.",
                      plan->needs_force);
    else if (batches_unended_cables(&request->api->batches) >= MAX_CABLE_TESTS)
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS, "At most %d cable tests run at once.",
                      MAX_CABLE_TESTS);
    else if (*failure)
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "A test first stores what it must put back, and %s.", failure);
    return !request->response && acting_may_begin(request);
}

static void reply_accepted(struct request *request, const struct cable_test *test)
{
    char location[64];
    TEXT_SET(location, "/api/v1/cable-tests/%s", test->id);
    reply_json(request, MHD_HTTP_ACCEPTED, render_cable_test(test));
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

void post_cable_test(struct request *request)
{
    struct api_state *api = request->api;
    struct cable_test test = {0};
    struct cable_plan plan = {0};
    struct batch_host host = acting_host(api);
    bool dry_run = false;
    if (!read_order(request, &test, &plan, &dry_run) || !are_free(request, &plan, &host))
        return;
    cable_plan_make(&plan, &host);
    if (plan.outcome != SUBMIT_PLANNED)
        acting_reply_refused(request, plan.outcome, plan.refusal);
    else if (dry_run)
        reply_json(request, MHD_HTTP_OK, render_cable_plan(host.plant, &plan, test.duration_ms));
    if (request->response || !may_begin(request, &plan, test.forced)) {
        consent_free(&plan.consent);
        return;
    }
    acting_new_id(test.id);
    TEXT_SET(test.by, "%s", request->actor);
    struct cable_run *run = cable_run_start(&test, &plan, &host);
    g_ptr_array_add(api->batches.cables, run);
    reply_accepted(request, &run->test);
    acting_run_batches(api);
}

/* Replies only if there is none. */
static bool read_stored(struct request *request, sqlite3 *db, struct cable_test *test)
{
    struct queue found = QUEUE_OF(struct cable_test);
    if (!query_cable_test(db, request->id, &found))
        reply_history_failed(request, db);
    else if (!found.count)
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no cable test '%s'.", request->id);
    else
        *test = *(struct cable_test *)queue_at(&found, 0);
    queue_free(&found);
    return !request->response;
}

static void reply_stored(struct request *request, sqlite3 *db)
{
    struct cable_test test;
    if (read_stored(request, db, &test))
        reply_json(request, MHD_HTTP_OK, render_cable_test(&test));
}

void get_cable_test(struct request *request)
{
    const struct cable_run *run = batches_find_cable(&request->api->batches, request->id);
    if (run)
        reply_json(request, MHD_HTTP_OK, render_cable_test(&run->test));
    else
        request_defer(request, TASK_LIGHT_QUERY, reply_stored);
}

static void reply_too_late(struct request *request, sqlite3 *db)
{
    if (!db || read_stored(request, db, &(struct cable_test){0}))
        reply_problem(request, MHD_HTTP_CONFLICT, "The test has already ended.");
}

void post_cable_test_cancel(struct request *request)
{
    struct cable_run *run = batches_find_cable(&request->api->batches, request->id);
    if (!run) {
        request_defer(request, TASK_LIGHT_QUERY, reply_too_late);
        return;
    }
    if (run->phase == CABLE_ENDED) {
        reply_too_late(request, NULL);
        return;
    }
    struct batch_host host = acting_host(request->api);
    char why[DETAIL_SIZE];
    TEXT_SET(why, "cancelled by %s", request->actor);
    if (cable_run_is_at_work(run))
        cable_run_cancel(run, &host, request->actor, why);
    else
        cable_run_give_up(run, &host, why);
    reply_accepted(request, &run->test);
}

struct listing {
    const char *channel;
    int64_t to_ms, limit;
    size_t recent_count;
    struct cable_test recent[]; /* in memory, and so later than what is stored of them */
};

static int newest_first(const void *a, const void *b)
{
    int64_t first = ((const struct cable_test *)a)->started_ms,
            second = ((const struct cable_test *)b)->started_ms;
    return (first < second) - (first > second);
}

static bool is_recent(const struct listing *listing, const struct cable_test *test)
{
    for (size_t i = 0; i < listing->recent_count; i++)
        if (strcmp(listing->recent[i].id, test->id) == 0)
            return true;
    return false;
}

static void reply_list(struct request *request, sqlite3 *db)
{
    const struct listing *listing = request->query;
    struct queue stored = QUEUE_OF(struct cable_test);
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(struct cable_test));
    g_array_append_vals(all, listing->recent, (unsigned)listing->recent_count);
    bool read = query_cable_tests(db, listing->channel, listing->to_ms, listing->limit, &stored);
    for (size_t i = 0; i < stored.count; i++)
        if (!is_recent(listing, queue_at(&stored, i)))
            g_array_append_vals(all, queue_at(&stored, i), 1);
    queue_free(&stored);
    if (!read) {
        reply_history_failed(request, db);
        return;
    }
    g_array_sort(all, newest_first);
    struct json_list list;
    json_list_begin(&list, "cable_tests");
    for (unsigned i = 0; i < all->len && i < listing->limit; i++)
        json_list_add(&list, render_cable_test(&g_array_index(all, struct cable_test, i)));
    reply_set(request, MHD_HTTP_OK, json_list_end(&list));
}

void get_cable_tests(struct request *request)
{
    const GPtrArray *runs = request->api->batches.cables;
    struct listing *listing =
        request_make_query(request, sizeof *listing + runs->len * sizeof *listing->recent);
    *listing = (struct listing){input_text(request, "channel"), INT64_MAX, .limit = USUAL_LIMIT};
    if (!input_time(request, "to", request->api->options.clock().wall_ms, &listing->to_ms) ||
        !input_number(request, "limit", 1, MAX_LIMIT, &listing->limit))
        return;
    for (unsigned i = 0; i < runs->len; i++) {
        const struct cable_test *test = &((struct cable_run *)runs->pdata[i])->test;
        if (test->started_ms < listing->to_ms &&
            (!listing->channel || text_equal(listing->channel, test->transmitter) ||
             text_equal(listing->channel, test->receiver)))
            listing->recent[listing->recent_count++] = *test;
    }
    request_defer(request, TASK_LIGHT_QUERY, reply_list);
}
