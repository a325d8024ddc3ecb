#include <string.h>

#include "api/render/render.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

struct named_flag {
    const char *name;
    enum hal_flag flag;
};

static json_t *flags_json(const uint8_t *flags, const struct named_flag *table, size_t count)
{
    json_t *object = json_object();
    for (size_t i = 0; i < count; i++)
        json_object_set_new(object, table[i].name, render_answer(flags[table[i].flag]));
    return object;
}

static json_t *lock_json(const struct signal_details *details)
{
    static const struct named_flag stages[] = {{"carrier", HAL_CARRIER},
                                               {"pll", HAL_PLL},
                                               {"alignment", HAL_ALIGNMENT},
                                               {"trs", HAL_TRS_LOCK},
                                               {"frame", HAL_FRAME_LOCK}};
    return flags_json(details->flags, stages, COUNT_OF(stages));
}

static json_t *link_b_json(const struct signal_details *details)
{
    static const struct named_flag stages[] = {{"pll", HAL_B_PLL},
                                               {"alignment", HAL_B_ALIGNMENT},
                                               {"trs", HAL_B_TRS_LOCK},
                                               {"frame", HAL_B_FRAME_LOCK},
                                               {"aligned_with_a", HAL_LINKS_ALIGNED}};
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        if (details->flags[stages[i].flag] != SDI_CANNOT_TELL)
            return flags_json(details->flags, stages, COUNT_OF(stages));
    return json_null();
}

static json_t *stream_json(const struct channel_status *status, size_t stream)
{
    static const struct named_flag of_vpid[] = {{"vpid_checksum_error", HAL_VPID_CHECKSUM_ERROR},
                                                {"vpid_parity_error", HAL_VPID_PARITY_ERROR},
                                                {"vpid_line_ok", HAL_VPID_LINE_OK}};
    const struct signal_details *details = &status->details;
    json_t *errors = json_object(), *lower_bounds = json_array();
    for (size_t i = 0; i < COUNTERS_PER_STREAM; i++) {
        enum counter counted = COUNTER_CRC_A + stream * COUNTERS_PER_STREAM + i;
        const char *name = counter_kinds[counted].name_in_stream;
        json_object_set_new(errors, name, render_count(status, counted));
        if (channel_is_lower_bound(status, counted))
            json_array_append_new(lower_bounds, json_string(name));
    }
    json_object_set_new(errors, "lower_bound", lower_bounds);
    json_t *object =
        json_pack("{ss so so}", "name", stream ? "B" : "A", "vpid",
                  details->has_vpid[stream] ? render_vpid(details->vpid[stream]) : json_null(),
                  "errors", errors);
    render_add(object,
               flags_json(details->flags + stream * HAL_VPID_FLAGS, of_vpid, COUNT_OF(of_vpid)));
    return object;
}

/* Stream B stays in view once it has had errors, so that the parts still add up. */
static json_t *streams_json(const struct channel_status *status)
{
    bool has_b = status->details.two_streams || status->details.has_vpid[1];
    for (size_t i = 0; i < COUNTERS_PER_STREAM; i++)
        has_b |= status->totals.counts[COUNTER_CRC_B + i] != 0;
    json_t *streams = json_pack("[o]", stream_json(status, 0));
    if (has_b)
        json_array_append_new(streams, stream_json(status, 1));
    return streams;
}

static json_t *transmitter_json(const struct channel_status *status, bool only)
{
    static const struct named_flag flags[] = {
        {"pll_locked", HAL_TX_PLL},  {"ready", HAL_TX_READY},
        {"enabled", HAL_TX_ENABLED}, {"cable_fault", HAL_TX_CABLE_FAULT},
        {"slew_sd", HAL_TX_SLEW_SD}, {"timing_error", HAL_TX_TIMING_ERROR}};
    const struct signal_details *details = &status->details;
    json_t *object = json_pack("{so so ss?}", "sending", render_answer(details->sending), "link",
                               render_link(hal_link_sent(&details->settings)), "format",
                               sdi_format_name(hal_format_sent(&details->settings)));
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        if (!(counter_kinds[counter].traits & COUNTER_IN_TX_OBJECT))
            continue;
        const char *name = counter_kinds[counter].name;
        /* A channel with no receiver counts its transmitter's losses as its own. */
        bool as_own = only && counter == COUNTER_TX_LOCK_LOSSES;
        json_object_set_new(object, name + (strncmp(name, "tx_", 3) == 0 ? 3 : 0),
                            render_count(status, as_own ? COUNTER_LOCK_LOSSES : counter));
    }
    render_add(object, flags_json(details->flags, flags, COUNT_OF(flags)));
    return object;
}

static json_t *faults_json(const struct channel_setup *setup, const struct channel_status *status)
{
    json_t *list = json_array();
    FOR_EACH_BIT (fault, status->faults) {
        struct fault_kind kind = fault_kind_of(setup->extras, fault);
        char detail[DETAIL_SIZE];
        TEXT_SET(detail, "%s", kind.meaning);
        shortfall_describe(status->shortfall, &setup->requirement, fault, detail, sizeof detail);
        json_array_append_new(list, json_pack("{ss ss}", "type", kind.name, "detail", detail));
    }
    return list;
}

static json_t *drifted_json(const struct hal_map *map, const struct channel_status *status)
{
    if (!status->drifted.known && !status->lost_attributes)
        return json_null();
    json_t *attributes = json_array();
    for (size_t i = 0; i < map->attribute_count; i++)
        if (status->lost_attributes >> i & 1)
            json_array_append_new(attributes, json_string(map->attributes[i].name));
    return json_pack("{so so}", "commanded", render_settings(&status->drifted), "attributes",
                     attributes);
}

static json_t *not_read_back_json(const struct hal_map *map)
{
    json_t *names = json_array();
    uint32_t settings = hal_map_write_only_settings(map);
    for (unsigned setting = 0; setting < HAL_SETTINGS; setting++)
        if (settings & HAL_ONE(setting))
            json_array_append_new(names, json_string(hal_setting_kinds[setting].name));
    return names;
}

static void add_labels(json_t *object, const struct channel_setup *setup)
{
    json_t *groups = json_array(), *tags = json_object();
    struct {
        char groups[NAME_SIZE], tags[NAME_SIZE];
    } copy;
    TEXT_SET(copy.groups, "%s", setup->groups);
    TEXT_SET(copy.tags, "%s", setup->tags);
    char *rest = copy.groups;
    for (char *group; (group = strsep(&rest, ",")) && *group;)
        json_array_append_new(groups, json_string(group));
    rest = copy.tags;
    for (char *value; (value = strsep(&rest, ",")) && *value;) {
        const char *name = strsep(&value, "=");
        json_object_set_new(tags, name, json_string(value));
    }
    render_add(object,
               json_pack("{so so sb}", "groups", groups, "tags", tags, "routed", setup->routed));
}

static json_t *disarmed_by_json(const struct channel_setup *setup, struct arming arming)
{
    char names[NAME_SIZE], *rest = names;
    arming_group_names(setup->groups, arming.disarmed_by, names, sizeof names);
    json_t *groups = json_array();
    for (char *group; (group = strsep(&rest, ",")) && *group;)
        json_array_append_new(groups, json_string(group));
    return groups;
}

void render_add_details(json_t *object, const struct watched_channel *channel,
                        const struct channel_status *status)
{
    const struct signal_details *details = &status->details;
    enum hal_side sides = hal_channel_sides(&channel->hardware);
    bool receives = sides & HAL_RX;
    add_labels(object, &channel->setup);
    json_object_set_new(object, "disarmed_by", disarmed_by_json(&channel->setup, status->arming));
    render_add(object,
               json_pack("{sb so so}", "has_thumbnail", details->flags[HAL_HAS_PICTURE] == SDI_YES,
                         "black", render_answer(details->flags[HAL_BLACK]), "frozen",
                         render_answer(details->flags[HAL_FROZEN])));
    render_add(object,
               json_pack("{ss sb sb so so so so so so so}", "direction", hal_side_names[sides],
                         "protected", status->protected, "maintenance", status->view.maintenance,
                         "faults", faults_json(&channel->setup, status), "lock",
                         receives ? lock_json(details) : json_null(), "link_b",
                         link_b_json(details), "streams",
                         receives ? streams_json(status) : json_array(), "tx",
                         sides & HAL_TX ? transmitter_json(status, !receives) : json_null(),
                         "settings", render_settings(&details->settings), "drifted",
                         drifted_json(channel->hardware.map, status)));
    json_object_set_new(object, "not_read_back", not_read_back_json(channel->hardware.map));
}
