/* For bringing a board up: what a channel can do, and its signals as they were last read. */
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"

/* `reg` has its address in the device. */
static void add_word(json_t *registers, struct hal_register reg, uint32_t word, bool current)
{
    char name[24] = "";
    if (reg.bank)
        TEXT_SET(name, "%d:", reg.bank - 1);
    json_t *offset = render_hex(reg.offset, 4);
    text_append(name, sizeof name, "%s", json_string_value(offset));
    json_object_set_new(registers, name,
                        current ? render_hex(word & ~reg.write_only, reg.bits / 4) : json_null());
    json_decref(offset);
}

/* Those that are write-only go to `shadowed`, as the shadow copy has them. */
static void add_map_signals(const struct hal_map *map, const struct last_read *read,
                            json_t *signals, json_t *shadowed)
{
    for (unsigned i = 0; i < map->core->signal_count; i++) {
        const struct hal_field *field = &map->fields[i];
        if (!read->mapped[i] || map->core->signals[i].traits & HAL_NEVER_READ)
            continue;
        json_int_t value = (json_int_t)(hal_field_get(field, read->words) & INT64_MAX);
        json_object_set_new(field->write_only ? shadowed : signals, field->name,
                            read->current ? json_integer(value) : json_null());
    }
}

void get_signals(struct request *request)
{
    size_t index;
    if (!request_channel(request, &index))
        return;
    const struct watched_channel *channel = &request->api->options.plant->channels[index];
    const struct hal_map *map = channel->hardware.map;
    const struct input_kind *kind =
        request->api->options.plant->devices[channel->device].hardware.kind;
    struct last_read read;
    channel_cache_last_read(&request->api->channels, index, &read);
    json_t *signals = json_object(), *shadowed = json_object(), *registers = json_object();
    add_map_signals(map, &read, signals, shadowed);
    for (size_t i = 0; i < map->register_count; i++) {
        struct hal_register reg = map->registers[i];
        reg.offset = hal_register_address(&reg, channel->hardware.base);
        if (!reg.never_read)
            add_word(registers, reg, read.words[i], read.current);
    }
    for (size_t i = 0; i < kind->signal_count; i++)
        json_object_set_new(signals, kind->signals[i],
                            read.current ? json_integer(read.words[i]) : json_null());
    uint32_t packed[INPUT_MAX_WORDS];
    for (size_t i = 0, count = kind->pack ? kind->pack(read.words, packed) : 0; i < count; i++)
        add_word(registers,
                 (struct hal_register){.offset = (uint32_t)(i * sizeof *packed), .bits = 32},
                 packed[i], read.current);
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss so so so so}", "channel", channel->setup.id, "core",
                         input_core_name(kind, &channel->hardware), "signals", signals,
                         "not_read_back", shadowed, "registers", registers, "sampled_at",
                         read.current ? render_time(read.time_ms) : json_null()));
}

struct capability_query {
    const struct hal_channel_spec *spec;
    struct last_read read;
    enum hal_command_type type;
};

/* The planner is asked about each value, so that a list cannot differ from what it takes. A
 * standard or a level may need a format beside it. */
static bool is_taken(const struct capability_query *query, enum hal_setting setting, uint32_t value)
{
    size_t formats = setting == HAL_STANDARD || setting == HAL_LEVEL_3G ? sdi_format_count : 0;
    struct hal_request request = {.type = query->type};
    hal_set(&request.given, setting, value);
    if (setting == HAL_LEVEL_3G)
        hal_set(&request.given, HAL_STANDARD, SDI_3G);
    for (uint32_t format = 0;; format++) {
        struct hal_procedure procedure;
        hal_plan_request(query->spec, &request, &query->read.values, &procedure);
        if (!procedure.refusal[0] || format == formats)
            return !procedure.refusal[0];
        hal_set(&request.given, HAL_FORMAT, format);
    }
}

static json_t *choices_json(const struct capability_query *query, enum hal_setting setting)
{
    const struct hal_setting_kind *kind = &hal_setting_kinds[setting];
    const char *const *names = kind->choices.rows;
    bool formats = kind->type == HAL_IS_FORMAT;
    json_t *choices = json_array();
    for (uint32_t i = 0; i < (formats ? sdi_format_count : kind->choices.count); i++) {
        const char *name = formats ? sdi_formats[i].name : names[i];
        if (name && is_taken(query, setting, kind->type == HAL_IS_LIST ? 1U << i : i))
            json_array_append_new(choices, json_string(name));
    }
    return choices;
}

static json_t *parameter_json(const struct capability_query *query, enum hal_setting setting)
{
    static const char *const types[HAL_VALUE_TYPES] = {
        [HAL_IS_SWITCH] = "boolean", [HAL_IS_NUMBER] = "integer", [HAL_IS_FRACTION] = "number",
        [HAL_IS_CHOICE] = "choice",  [HAL_IS_LIST] = "list",      [HAL_IS_FORMAT] = "choice",
        [HAL_IS_HEX] = "hex"};
    const struct hal_setting_kind *kind = &hal_setting_kinds[setting];
    json_t *object = json_pack("{ss ss}", "name", kind->name, "type", types[kind->type]);
    if (kind->choices.count || kind->type == HAL_IS_FORMAT)
        json_object_set_new(object, "choices", choices_json(query, setting));
    bool bounds_sweep = setting == HAL_FIRST || setting == HAL_LAST;
    unsigned knob =
        hal_knob_of(query->spec, bounds_sweep ? hal_swept_setting(query->type) : setting);
    if (kind->type == HAL_IS_NUMBER && knob != HAL_NO_CONTROL)
        json_object_set_new(object, "maximum",
                            json_integer(hal_ones(query->spec->map->fields[knob].width)));
    return object;
}

static json_t *command_json(const struct capability_query *query)
{
    const struct hal_command_kind *kind = &hal_command_kinds[query->type];
    struct hal_lack lack = hal_command_lack(query->spec, query->type);
    json_t *parameters = json_array();
    for (enum hal_setting setting = 0; setting < HAL_SETTINGS && !lack.text[0]; setting++)
        if (kind->takes & HAL_ONE(setting) && !hal_setting_lack(query->spec, setting).text[0])
            json_array_append_new(parameters, parameter_json(query, setting));
    return json_pack("{ss sb ss? so}", "type", kind->name, "supported", !lack.text[0], "reason",
                     lack.text[0] ? lack.text : NULL, "parameters", parameters);
}

static json_t *attributes_json(const struct hal_map *map)
{
    json_t *attributes = json_array();
    for (size_t i = 0; i < map->attribute_count; i++) {
        const struct hal_piece *bits = &map->attributes[i].bits;
        json_array_append_new(attributes,
                              json_pack("{ss so sI}", "name", map->attributes[i].name, "address",
                                        render_hex(bits->offset, 2), "maximum",
                                        (json_int_t)(hal_piece_mask(bits) >> bits->low)));
    }
    return attributes;
}

void get_capabilities(struct request *request)
{
    size_t index;
    if (!request_channel(request, &index))
        return;
    const struct plant *plant = request->api->options.plant;
    const struct watched_channel *channel = &plant->channels[index];
    struct capability_query query = {.spec = &channel->hardware};
    channel_cache_last_read(&request->api->channels, index, &query.read);
    json_t *commands = json_array();
    for (; query.type < HAL_COMMAND_TYPES; query.type++)
        json_array_append_new(commands, command_json(&query));
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss ss ss so so}", "channel", channel->setup.id, "core",
                         input_core_name(plant->devices[channel->device].hardware.kind, query.spec),
                         "direction", hal_side_names[hal_channel_sides(query.spec)], "access",
                         hal_access_names[plant->devices[channel->device].hardware.access],
                         "commands", commands, "attributes", attributes_json(query.spec->map)));
}
