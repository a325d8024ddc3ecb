#include "api/http/command_body.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/command/submit.h"

#define BAD MHD_HTTP_BAD_REQUEST

struct reader {
    struct request *request;
    const struct hal_map *map;
    const struct hal_command_kind *kind;
    struct hal_request *wanted;
    bool is_dry_run;
};

/* Any value may come as a string, as it does from a command line. */
static char *as_text(json_t *value)
{
    return json_is_string(value) ? alloc_string(json_string_value(value))
                                 : alloc_check(json_dumps(value, JSON_ENCODE_ANY));
}

static bool parse_value(enum hal_setting setting, json_t *value, uint32_t *parsed)
{
    char *text = as_text(value);
    /* A number would be decimal where hex is meant. */
    bool good = (json_is_string(value) || hal_setting_kinds[setting].type != HAL_IS_HEX) &&
                hal_value_parse(setting, text, parsed);
    free(text);
    return good;
}

static void read_list(struct reader *reader, enum hal_setting setting, json_t *list)
{
    uint32_t bits = 0, item = 0;
    for (size_t i = 0; i < json_array_size(list) && !reader->request->response; i++) {
        if (!parse_value(setting, json_array_get(list, i), &item) || !item)
            reply_problem(reader->request, BAD, "Item %zu of '%s' is not known. %s", i + 1,
                          hal_setting_kinds[setting].name, hal_value_advice(setting, "").text);
        bits |= item;
    }
    if (bits)
        hal_set(&reader->wanted->given, setting, bits);
}

static void read_setting(struct reader *reader, enum hal_setting setting, json_t *value)
{
    uint32_t parsed;
    if (json_is_array(value) && hal_setting_kinds[setting].type == HAL_IS_LIST) {
        read_list(reader, setting, value);
    } else if (parse_value(setting, value, &parsed)) {
        hal_set(&reader->wanted->given, setting, parsed);
    } else {
        char *text = as_text(value);
        reply_problem(reader->request, BAD, "'%s' cannot be '%.80s'. %s",
                      hal_setting_kinds[setting].name, text, hal_value_advice(setting, text).text);
        free(text);
    }
}

static void read_attribute(struct reader *reader, json_t *value)
{
    const char *name = json_is_string(value) ? json_string_value(value) : "";
    int attribute = hal_map_attribute(reader->map, name);
    if (attribute >= 0)
        TEXT_SET(reader->wanted->attribute, "%s", reader->map->attributes[attribute].name);
    else
        reply_problem(reader->request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "The map has no attribute '%.80s'. %s", name,
                      hal_map_suggest_attribute(reader->map, name).text);
}

/* "'a', 'b' or 'c'", or nothing. */
static struct hal_text names_taken(const struct hal_command_kind *kind)
{
    struct hal_text list = {""};
    for (unsigned setting = 0; setting < HAL_SETTINGS; setting++) {
        size_t used = strlen(list.text);
        const char *separator = kind->takes >> setting == 1 ? " or " : ", ";
        if (kind->takes & HAL_ONE(setting))
            text_format(list.text + used, sizeof list.text - used, "%s'%s'", used ? separator : "",
                        hal_setting_kinds[setting].name);
    }
    return list;
}

static void read_review(struct reader *reader, json_t *value)
{
    guint64 digest = 0;
    if (!json_is_string(value) ||
        !g_ascii_string_to_unsigned(json_string_value(value), 16, 1, UINT32_MAX, &digest, NULL))
        reply_problem(reader->request, BAD, "'review' must be the one that a dry run gave.");
    reader->wanted->reviewed = (uint32_t)digest;
}

static void read_member(struct reader *reader, const char *name, json_t *value)
{
    const struct hal_command_kind *kind = reader->kind;
    bool uses_port = kind->action == HAL_USES_PORT;
    int setting = names_find(NAMES(hal_setting_kinds), name);
    bool *flag = strcmp(name, "force") == 0 ? &reader->wanted->force : NULL;
    flag = strcmp(name, "dry_run") == 0 ? &reader->is_dry_run : flag;
    if (flag && json_is_boolean(value))
        *flag = json_is_true(value);
    else if (flag)
        reply_problem(reader->request, BAD, "'%s' must be true or false.", name);
    else if (setting >= 0 && hal_knows(&reader->wanted->given, (enum hal_setting)setting))
        reply_problem(reader->request, BAD, "'%s' is given twice.",
                      hal_setting_kinds[setting].name);
    else if (setting >= 0 && kind->takes & HAL_ONE(setting))
        read_setting(reader, (enum hal_setting)setting, value);
    else if (uses_port && strcmp(name, "attribute") == 0)
        read_attribute(reader, value);
    else if (strcmp(name, "review") == 0)
        read_review(reader, value);
    else if (strcmp(name, "type") != 0)
        reply_problem(reader->request, BAD,
                      "The member '%.80s' is not known: %s takes %s%s%s'force' and 'dry_run'.",
                      name, kind->name, uses_port ? "'attribute', " : "", names_taken(kind).text,
                      kind->takes ? ", " : "");
}

static void check_complete(const struct reader *reader)
{
    const struct hal_command_kind *kind = reader->kind;
    const struct hal_settings *given = &reader->wanted->given;
    bool empty_list = hal_knows(given, HAL_RATES) && !given->of[HAL_RATES];
    if (kind->action == HAL_USES_PORT && !reader->wanted->attribute[0])
        reply_problem(reader->request, BAD, "%s needs 'attribute'. %s", kind->name,
                      hal_map_suggest_attribute(reader->map, "").text);
    else if (kind->takes && kind->action != HAL_SWEEPS && (!given->known || empty_list))
        reply_problem(reader->request, BAD, "%s needs %s. %s", kind->name, names_taken(kind).text,
                      __builtin_popcount(kind->takes) == 1
                          ? hal_value_advice(__builtin_ctz(kind->takes), "").text
                          : "Give at least one.");
}

bool command_body_read(struct request *request, const struct watched_channel *channel,
                       struct hal_request *wanted, bool *is_dry_run)
{
    int type;
    json_t *body = input_typed_body(request, NAMES(hal_command_kinds), &type);
    if (!body)
        return false;
    *wanted = (struct hal_request){.type = (enum hal_command_type)type};
    struct reader reader = {request, channel->hardware.map, &hal_command_kinds[type], wanted,
                            false};
    struct command_verdict verdict;
    if (!command_is_supported(channel, wanted->type, &verdict))
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT, "%s", verdict.sentence);
    for (void *at = json_object_iter(body); at && !request->response;
         at = json_object_iter_next(body, at))
        read_member(&reader, json_object_iter_key(at), json_object_iter_value(at));
    if (!request->response)
        check_complete(&reader);
    json_decref(body);
    *is_dry_run = reader.is_dry_run;
    return !request->response;
}
