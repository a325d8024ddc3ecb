#include <string.h>

#include "api/http/members.h"
#include "api/http/reply.h"
#include "api/render/batches.h"
#include "api/routes/control/acting.h"
#include "api/routes/routes.h"
#include "core/base/text.h"

struct order {
    bool dry_run, force;
    guint64 reviewed; /* the digest of the plan that its sender has seen, or 0 */
};

static json_t *latest_run_id(const struct batches *batches, const struct preset *preset)
{
    for (unsigned i = batches->presets->len; i-- > 0;) {
        const struct preset_run *run = batches->presets->pdata[i];
        if (strcmp(run->preset, preset->id) == 0)
            return json_string(run->id);
    }
    return json_null();
}

void get_presets(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    json_t *list = json_array();
    for (size_t i = 0; i < plant->preset_count; i++) {
        json_t *object = render_preset(plant, &plant->presets[i]);
        json_object_set_new(object, "last_run",
                            latest_run_id(&request->api->batches, &plant->presets[i]));
        json_array_append_new(list, object);
    }
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "presets", list));
}

static const struct preset *find_preset(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    for (size_t i = 0; i < plant->preset_count; i++)
        if (strcmp(plant->presets[i].id, request->id) == 0)
            return &plant->presets[i];
    g_autofree const char **ids = g_new(const char *, plant->preset_count);
    for (size_t i = 0; i < plant->preset_count; i++)
        ids[i] = plant->presets[i].id;
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no preset '%s'. %s", request->id,
                  ids ? names_suggest(NAMES_N(ids, plant->preset_count), request->id).text
                      : "The configuration has no [preset].");
    return NULL;
}

static bool read_order(struct request *request, struct order *order)
{
    static const char *const members[] = {"dry_run", "force", "review"};
    json_t *body = members_read(request, NAMES(members)), *review = json_object_get(body, "review");
    if (body && members_flag(request, body, "dry_run", &order->dry_run) &&
        members_flag(request, body, "force", &order->force) && review &&
        !(json_is_string(review) && g_ascii_string_to_unsigned(json_string_value(review), 16, 1,
                                                               UINT32_MAX, &order->reviewed, NULL)))
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "'review' must be the one that a dry run gave.");
    json_decref(body);
    return !request->response;
}

static bool is_allowed(struct request *request, const struct preset *preset,
                       const struct order *order)
{
    if (!order->dry_run && request->role < ROLE_CONTROL &&
        (order->force || preset_transmits(preset)))
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The token '%s' has the role %s, and %s needs control.", request->actor,
                      access_role_names[request->role],
                      order->force ? "'force'" : "a preset that sets transmitters");
    return !request->response;
}

/* Commands that are under way would make the plan, and what an undo goes back to, out of date. */
static void check_free(struct request *request, const struct preset_plan *plan,
                       const struct batch_host *host)
{
    const struct batches *batches = &request->api->batches;
    const struct preset_run *running = batches_running_preset(batches);
    char why[DETAIL_SIZE] = "";
    if (running)
        TEXT_SET(why, "The preset '%s' is being applied. Wait for it.", running->preset);
    for (size_t i = 0; i < plan->steps.count && !*why; i++) {
        const struct preset_step *step = queue_at(&plan->steps, i);
        bool disarms = !step->is_command && step->listed && step->edit.kind == EDIT_WATCH &&
                       step->edit.arming.own == WATCH_OFF;
        if ((step->is_command || disarms) &&
            !batches_hold(batches, host->plant, step->channel, step->is_command, why) &&
            host->has_commands(host->context, step->channel))
            TEXT_SET(why, "A command for '%s' has not ended. Wait for it, or cancel it.",
                     step->channel_id);
    }
    if (*why)
        reply_problem(request, MHD_HTTP_CONFLICT, "%s", why);
}

static bool may_apply(struct request *request, const struct preset_plan *plan,
                      const struct order *order, const struct batch_host *host)
{
    const char *needs_force = plan->needs_force ? plan->needs_force->needs_force : NULL;
    char sentence[2 * NOTE_SIZE];
    if (!needs_force && !store_health(request->api->options.store).remembered)
        needs_force = "the history, which says what is protected, has not been opened";
    if (plan->refused) {
        TEXT_SET(sentence, "Nothing was done. On '%s': %s", plan->refused->channel_id,
                 plan->refused->detail);
        acting_reply_refused(request, plan->outcome, sentence);
    } else if (order->reviewed && order->reviewed != plan->digest) {
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "Nothing was done: what it would change is no longer what was reviewed.");
    } else if (needs_force && !order->force) {
        reply_problem(request, MHD_HTTP_CONFLICT, "The preset is refused unless forced: %s.",
                      needs_force);
    } else if (acting_may_begin(request)) {
        check_free(request, plan, host);
    }
    return !request->response;
}

static void reply_accepted(struct request *request, const struct preset_run *run)
{
    char location[64];
    TEXT_SET(location, "/api/v1/preset-runs/%s", run->id);
    reply_json(request, MHD_HTTP_ACCEPTED, render_preset_run(run));
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

void post_preset_apply(struct request *request)
{
    struct api_state *api = request->api;
    struct order order = {0};
    const struct preset *preset = find_preset(request);
    if (!preset || !read_order(request, &order) || !is_allowed(request, preset, &order))
        return;
    struct batch_host host = acting_host(api);
    struct preset_plan plan = preset_plan_make(preset, &host);
    if (order.dry_run)
        reply_json(request, MHD_HTTP_OK, render_preset_plan(preset, &plan));
    if (order.dry_run || !may_apply(request, &plan, &order, &host)) {
        preset_plan_free(&plan);
        return;
    }
    char id[COMMAND_ID_SIZE];
    acting_new_id(id);
    struct preset_run *run = preset_run_start(preset, plan, &host, id, request->actor, order.force);
    g_ptr_array_add(api->batches.presets, run);
    acting_run_batches(api);
    reply_accepted(request, run);
}

static struct preset_run *find_run(struct request *request)
{
    struct preset_run *run = batches_find_preset(&request->api->batches, request->id);
    if (!run)
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "There is no run '%s' among the last %d since the daemon started. The events "
                      "of the type 'preset' tell of earlier ones.",
                      request->id, ENDED_BATCHES_KEPT);
    return run;
}

void get_preset_run(struct request *request)
{
    const struct preset_run *run = find_run(request);
    if (run)
        reply_json(request, MHD_HTTP_OK, render_preset_run(run));
}

void post_preset_cancel(struct request *request)
{
    struct preset_run *run = find_run(request);
    if (run && command_is_finished(run->status)) {
        reply_problem(request, MHD_HTTP_CONFLICT, "The run has already ended: it is %s.",
                      command_status_names[run->status]);
    } else if (run) {
        struct batch_host host = acting_host(request->api);
        char why[DETAIL_SIZE];
        TEXT_SET(why, "cancelled by %s", request->actor);
        preset_run_cancel(run, &host, request->actor, why);
        reply_accepted(request, run);
    }
}
