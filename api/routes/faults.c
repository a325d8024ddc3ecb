/* Lets a user play faults into a simulated channel. */
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/routes/routes.h"

static const char *const members[] = {[SIM_TAKES_NOTHING] = NULL,
                                      [SIM_TAKES_DURATION] = "duration_ms",
                                      [SIM_TAKES_COUNT] = "count",
                                      [SIM_TAKES_SIGNAL] = "format"};

/* Returns what the value should have been, or NULL if it was. */
static const char *read_argument(json_t *value, struct sim_fault *fault)
{
    double number = json_number_value(value);
    switch (sim_fault_kinds[fault->type].takes) {
    case SIM_TAKES_DURATION:
        number *= (double)NS_PER_MS;
        if (value && !(number >= 1 && number <= (double)SIM_LONGEST_FAULT_NS))
            return "a number above 0, and at most a day";
        fault->duration_ns = (int64_t)number;
        return NULL;
    case SIM_TAKES_COUNT:
        if (value && !(json_is_integer(value) && number >= 1 && number <= SIM_MAX_ERRORS))
            return "a whole number from 1 to 30000";
        fault->count = (unsigned)number;
        return NULL;
    case SIM_TAKES_SIGNAL:
        return json_is_string(value) && sim_signal_parse(json_string_value(value), &fault->signal)
                   ? NULL
                   : "the name of a format, such as \"720p50\"";
    default:
        return NULL;
    }
}

static bool read_fault(struct request *request, struct sim_fault *fault)
{
    int type;
    json_t *body = input_typed_body(request, NAMES(sim_fault_kinds), &type);
    if (!body)
        return false;
    fault->type = (enum sim_fault_type)type;
    const char *member = members[sim_fault_kinds[type].takes];
    if (input_check_members(request, body, member) && member) {
        const char *wanted = read_argument(json_object_get(body, member), fault);
        if (wanted)
            reply_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' must be %s.", member, wanted);
    }
    json_decref(body);
    return !request->response;
}

void post_fault(struct request *request)
{
    const struct api_options *options = &request->api->options;
    struct api_change change = {.kind = CHANGE_FAULT};
    size_t place;
    if (!request_channel(request, &place) || !read_fault(request, &change.fault))
        return;
    const struct watched_channel *channel = &options->plant->channels[place];
    const struct input_kind *kind = options->plant->devices[channel->device].hardware.kind;
    if (!kind->simulated ||
        channel_cache_latest(&request->api->channels)->channels[place].watch == WATCH_OFF) {
        reply_problem(
            request, MHD_HTTP_CONFLICT,
            "Faults go only into a watched channel of a simulated board, and '%s' is not.",
            channel->setup.id);
        return;
    }
    if (kind->takes_fault && !kind->takes_fault(&change.fault)) {
        reply_problem(request, MHD_HTTP_CONFLICT, "'%s' is a test signal, and cannot play this %s.",
                      channel->setup.id, sim_fault_kinds[change.fault.type].name);
        return;
    }
    api_submit_for_channel(options, place, &change);
    reply_json(request, MHD_HTTP_ACCEPTED,
               json_pack("{ss ss}", "channel", channel->setup.id, "type",
                         sim_fault_kinds[change.fault.type].name));
}
