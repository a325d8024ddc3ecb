#include "api/http/input.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/client_limits.h"
#include "api/http/reply.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "core/base/zone.h"

#define BAD MHD_HTTP_BAD_REQUEST

struct parameter_check {
    struct request *request;
    struct names allowed;
    unsigned seen;
};

static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    struct parameter_check *check = context;
    const char *const *allowed = check->allowed.rows;
    if (!*name && !(value && *value))
        return MHD_YES;
    size_t index = 0;
    while (allowed[index] && strcmp(allowed[index], name) != 0)
        index++;
    if (!allowed[index])
        reply_problem(check->request, BAD, "There is no parameter '%.80s' here. %s", name,
                      *allowed ? names_suggest(check->allowed, name).text : "This takes none.");
    else if (check->seen >> index & 1)
        reply_problem(check->request, BAD, "The parameter '%s' is given twice.", name);
    check->seen |= 1U << index;
    return check->request->response ? MHD_NO : MHD_YES;
}

bool input_check_parameters(struct request *request, const char *const *allowed)
{
    struct parameter_check check = {request, NAMES_N(allowed, 0), 0};
    while (allowed[check.allowed.count])
        check.allowed.count++;
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter, &check);
    return !request->response;
}

const char *input_text(const struct request *request, const char *name)
{
    const char *value =
        MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
    return value && *value ? value : NULL;
}

bool input_time(struct request *request, const char *name, int64_t now_ms, int64_t *wall_ms)
{
    const char *text = input_text(request, name);
    if (!text || (request->zone ? zone_parse_time(request->zone, text, now_ms, wall_ms)
                                : timestamp_parse(text, now_ms, wall_ms)))
        return true;
    reply_problem(request, BAD,
                  "The parameter '%s' is '%.80s', which is not a time. Write it like "
                  "2026-01-05T02:14:00Z (with its offset), 2026-01-05, Unix seconds, or -2h.",
                  name, text);
    return false;
}

bool input_number(struct request *request, const char *name, int64_t min, int64_t max,
                  int64_t *number)
{
    const char *text = input_text(request, name);
    uint64_t value;
    if (!text)
        return true;
    if (text_to_number(text, &value) && value >= (uint64_t)min && value <= (uint64_t)max) {
        *number = (int64_t)value;
        return true;
    }
    reply_problem(request, BAD,
                  "The parameter '%s' is '%.80s'. It must be a whole number from %" PRId64
                  " to %" PRId64 ".",
                  name, text, min, max);
    return false;
}

bool input_period(struct request *request, int64_t now_ms, int64_t *from_ms, int64_t *to_ms)
{
    if (!input_time(request, "from", now_ms, from_ms) || !input_time(request, "to", now_ms, to_ms))
        return false;
    if (*from_ms > *to_ms)
        reply_problem(request, BAD, "The parameter 'from' (%s) is after 'to' (%s).",
                      timestamp_format(*from_ms).text, timestamp_format(*to_ms).text);
    return *from_ms <= *to_ms;
}

bool input_past_period(struct request *request, int64_t now_ms, int64_t default_ms,
                       int64_t *from_ms, int64_t *to_ms)
{
    *from_ms = INT64_MIN;
    *to_ms = INT64_MAX;
    if (!input_period(request, now_ms, from_ms, to_ms))
        return false;
    if (*to_ms > now_ms)
        *to_ms = time_max(*from_ms, now_ms);
    if (*from_ms == INT64_MIN)
        *from_ms = *to_ms - default_ms;
    return true;
}

bool input_event_types(struct request *request, bit_set *types)
{
    const char *text = input_text(request, "type");
    char *list = text ? alloc_string(text) : NULL;
    char *rest = list;
    for (char *name; !request->response && (name = strsep(&rest, ","));) {
        name = text_trim(name);
        int type = names_find(NAMES(event_type_names), name);
        if (type < 0)
            reply_problem(request, BAD, "The parameter 'type' names no event type '%.80s'. %s",
                          name, names_suggest(NAMES(event_type_names), name).text);
        else
            *types |= BIT(type);
    }
    free(list);
    return !request->response;
}

json_t *input_body(struct request *request)
{
    static const char bom[] = "\xEF\xBB\xBF";
    const char *text = request->body ? request->body : "";
    size_t skip = request->body_size >= 3 && memcmp(text, bom, 3) == 0 ? 3 : 0;
    json_error_t error;
    json_t *body = json_loadb(text + skip, request->body_size - skip,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    if (!body)
        reply_problem(request, BAD, "The body is not JSON: %s, at line %d, column %d.", error.text,
                      error.line, error.column);
    return body;
}

json_t *input_typed_body(struct request *request, struct names types, int *type)
{
    json_t *body = input_body(request);
    const char *name = json_string_value(json_object_get(body, "type"));
    *type = name ? names_find(types, name) : -1;
    if (!body || *type >= 0)
        return body;
    if (name)
        reply_problem(request, BAD, "There is no type '%.80s'. %s", name,
                      names_suggest(types, name).text);
    else
        reply_problem(request, BAD, "The body must be a JSON object with a string 'type'. %s",
                      names_suggest(types, "").text);
    json_decref(body);
    return NULL;
}

bool input_check_members(struct request *request, json_t *body, const char *other)
{
    for (void *at = json_object_iter(body); at; at = json_object_iter_next(body, at)) {
        const char *name = json_object_iter_key(at);
        if (strcmp(name, "type") != 0 && (!other || strcmp(name, other) != 0)) {
            reply_problem(request, BAD, "The member '%.80s' is not known: %s takes %s.", name,
                          json_string_value(json_object_get(body, "type")),
                          other ? other : "nothing else");
            return false;
        }
    }
    return true;
}

bool input_free_text(struct request *request, const char *name, json_t *value, bool many_lines,
                     char *text, size_t size)
{
    char *copy = alloc_string(json_is_string(value) ? json_string_value(value) : "");
    const char *given = text_trim(copy), *odd = given;
    while (*odd && (!iscntrl((unsigned char)*odd) || (many_lines && strchr("\t\r\n", *odd))))
        odd++;
    if (!json_is_string(value))
        reply_problem(request, BAD, "The member '%s' must be a string.", name);
    else if (strlen(given) >= size)
        reply_problem(request, BAD, "The member '%s' has %zu bytes, over the limit of %zu.", name,
                      strlen(given), size - 1);
    else if (*odd)
        reply_problem(request, BAD, "The member '%s' has the control character U+%04X.", name,
                      (unsigned)*odd);
    else
        memcpy(text, given, strlen(given) + 1);
    free(copy);
    return !request->response;
}

bool request_channel(struct request *request, size_t *channel)
{
    const struct channel_cache *channels = &request->api->channels;
    if (channel_cache_find(channels, request->id, channel))
        return true;
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no channel '%s'. %s", request->id,
                  channel_cache_suggest(channels, request->id).text);
    return false;
}

bool request_group(struct request *request, const char *group, unsigned status)
{
    const struct plant *plant = request->api->options.plant;
    for (size_t i = 0; i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, group))
            return true;
    reply_problem(request, status, "No channel is in a group '%.80s'. /api/v1/groups lists them.",
                  group);
    return false;
}

static int64_t default_step_ms(int64_t period_ms)
{
    static const int64_t steps_s[] = {1, 5, 10, 30, 60, 300, 900, 1800, 3600, 21600};
    for (size_t i = 0; i < COUNT_OF(steps_s); i++)
        if (steps_s[i] * MS_PER_S * DEFAULT_BUCKETS >= period_ms)
            return steps_s[i] * MS_PER_S;
    return (period_ms / (MS_PER_DAY * DEFAULT_BUCKETS) + 1) * MS_PER_DAY;
}

bool input_step(struct request *request, int64_t period_ms, int64_t unit_ms, int max_steps,
                int64_t *step_ms)
{
    const char *text = input_text(request, "step");
    int64_t step_ns = 0;
    if (text && (!text_to_duration(text, NS_PER_S, &step_ns) || !step_ns ||
                 step_ns % (unit_ms * NS_PER_MS))) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'step' is '%.80s'. It must be whole %s 5m or 1h.", text,
                      unit_ms == MS_PER_S ? "seconds, such as 10," : "minutes, such as");
        return false;
    }
    *step_ms = text ? step_ns / NS_PER_MS : time_max(default_step_ms(period_ms), unit_ms);
    if (period_ms <= *step_ms * max_steps)
        return true;
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "That 'step' gives more than %d buckets. Use a step of %" PRId64
                  " seconds or more, or a shorter time.",
                  max_steps, (period_ms / (max_steps * unit_ms) + 1) * unit_ms / MS_PER_S);
    return false;
}

bool input_include(struct request *request, const char *extra, bool *included)
{
    const char *text = input_text(request, "include");
    *included = text;
    if (!text || strcmp(text, extra) == 0)
        return true;
    reply_problem(request, MHD_HTTP_BAD_REQUEST, "The parameter 'include' can only be '%s'.",
                  extra);
    return false;
}

bool input_format(struct request *request, bool *is_csv)
{
    static const char *const formats[] = {"json", "csv"};
    const char *format = input_text(request, "format");
    int chosen = format ? names_find(NAMES(formats), format) : 0;
    if (chosen < 0)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'format' is '%.80s'. It must be json or csv.", format);
    *is_csv = chosen == 1;
    return chosen >= 0;
}
