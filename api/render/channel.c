#include "api/render/render.h"

#include "api/render/content.h"
#include "core/hal/input_kinds.h"
#include "core/hal/regs/commands/planner.h"
#include "core/sdi/vpid.h"

static json_t *names_in(struct sdi_format_set set, const struct sdi_format *but)
{
    json_t *names = json_array();
    for (const struct sdi_format *f = sdi_formats; f < sdi_formats + sdi_format_count; f++)
        if (f != but && sdi_set_has(set, f))
            json_array_append_new(names, json_string(f->name));
    return names;
}

json_t *render_format(const struct sdi_format *format)
{
    if (!format)
        return json_null();
    return json_pack("{ss si si ss ss}", "name", format->name, "width", (int)format->width,
                     "height", (int)format->height, "scan", sdi_scan_names[format->scan],
                     "frame_rate", sdi_rate_fraction(format->rate).text);
}

static json_t *format_json(const struct channel_status *status)
{
    const struct sdi_format *format = status->view.format;
    json_t *object = render_format(format);
    if (format)
        json_object_set_new(object, "could_also_be", names_in(status->picture.candidates, format));
    return object;
}

json_t *render_vpid(uint32_t raw)
{
    struct sdi_vpid vpid = sdi_vpid_decode(raw);
    json_t *object = json_pack("{so ss?}", "raw", render_raw_vpid(raw), "payload",
                               vpid.payload ? vpid.payload->description : NULL);
    if (!vpid.payload)
        return object;
    struct sdi_rate_text rate = sdi_rate_fraction(vpid.rate);
    json_object_update_new(
        object,
        json_pack("{ss? sb sb ss? ss? ss? ss? ss? so sb sb si}", "format",
                  sdi_format_name(sdi_vpid_format(&vpid)), "progressive_transport",
                  vpid.progressive_transport, "progressive_picture", vpid.progressive_picture,
                  "frame_rate", vpid.rate.whole ? rate.text : NULL, "aspect", vpid.aspect,
                  "transfer", vpid.transfer, "colorimetry", vpid.colorimetry, "sampling",
                  vpid.sampling, "bit_depth", render_unless_zero(vpid.bit_depth), "full_range",
                  vpid.full_range, "ictcp", vpid.ictcp, "channel", (int)vpid.channel));
    return object;
}

static json_t *vpid_json(const struct channel_status *status)
{
    if (!status->view.has_vpid)
        return json_null();
    json_t *object = render_vpid(status->view.vpid);
    json_object_set_new(object, "matches_timing", render_answer(status->vpid_agrees));
    return object;
}

json_t *render_count(const struct channel_status *status, enum counter counted)
{
    return channel_is_counted(status, counted)
               ? json_integer((json_int_t)status->totals.counts[counted])
               : json_null();
}

static json_t *errors_json(const struct channel_status *status)
{
    json_t *errors = json_object();
    json_t *lower_bounds = json_array();
    for (enum counter counted = 0; counted < COUNTERS; counted++) {
        const struct counter_kind *kind = &counter_kinds[counted];
        if (kind->name_in_stream || kind->traits & COUNTER_IN_TX_OBJECT)
            continue;
        json_object_set_new(errors, kind->name, render_count(status, counted));
        if (channel_is_lower_bound(status, counted))
            json_array_append_new(lower_bounds, json_string(kind->name));
    }
    json_object_set_new(errors, "during_maintenance",
                        json_pack("{sI sI}", "errors",
                                  (json_int_t)status->totals.maintenance_errors, "lock_losses",
                                  (json_int_t)status->totals.maintenance_lock_losses));
    json_object_set_new(errors, "last_error_at", render_last_error(&status->totals));
    enum sdi_standard standard = status->view.link.standard;
    json_object_update_new(
        errors,
        json_pack("{sI so so so}", "errored_seconds", (json_int_t)status->totals.errored_seconds,
                  "crc_while_acquiring",
                  channel_is_counted(status, COUNTER_CRC)
                      ? json_integer((json_int_t)status->totals.acquisition_crc)
                      : json_null(),
                  "crc_applicable", standard ? json_boolean(standard != SDI_SD) : json_null(),
                  "lower_bound", lower_bounds));
    return errors;
}

static json_t *expect_json(const struct channel_status *status)
{
    static const char *const results[SDI_ANSWERS] = {
        [SDI_CANNOT_TELL] = "cannot_tell", [SDI_NO] = "mismatch", [SDI_YES] = "match"};
    if (expectation_is_empty(&status->expect))
        return json_null();
    return json_pack("{so ss ss}", "formats", names_in(expectation_formats(&status->expect), NULL),
                     "text", expectation_text(&status->expect, ", ").text, "result",
                     results[status->meets_expect]);
}

static json_t *commands_json(const struct plant *plant, const struct watched_channel *channel,
                             const struct channel_status *status)
{
    json_t *commands = json_array();
    bool allowed = plant->devices[channel->device].hardware.access == HAL_CONTROL_ACCESS &&
                   status->watch != WATCH_OFF;
    for (enum hal_command_type type = 0; allowed && type < HAL_COMMAND_TYPES; type++)
        if (hal_supports(&channel->hardware, type))
            json_array_append_new(commands, json_string(hal_command_kinds[type].name));
    return commands;
}

static json_t *pair_json(const struct plant *plant, size_t index)
{
    const struct pair_setup *pair = plant_pair_of(plant, &plant->channels[index]);
    return pair ? json_pack("{ss ss ss}", "id", pair->id, "role",
                            pair_role_names[pair_role_of(pair, index)], "partner",
                            plant->channels[pair_partner_of(pair, index)].setup.id)
                : json_null();
}

static json_t *schedule_json(const struct schedule *schedule, const struct channel_status *status)
{
    return schedule ? json_pack("{ss ss ss}", "id", schedule->id, "phase",
                                schedule_phase_names[status->schedule_phase], "watch_when_open",
                                channel_watch_names[arming_watch(status->arming)])
                    : json_null();
}

void render_add_signal(json_t *object, const struct channel_status *status)
{
    render_add(object, json_pack("{so so ss? so so}", "link", render_link(status->view.link),
                                 "format", format_json(status), "transport",
                                 sdi_format_name(status->picture.transport), "vpid",
                                 vpid_json(status), "errors", errors_json(status)));
}

json_t *render_channel(const struct plant *plant, size_t index, const struct channel_status *status)
{
    const struct watched_channel *channel = &plant->channels[index];
    const struct device_setup *device = &plant->devices[channel->device];
    /* Before the first believable sample, nothing is known of the device. */
    bool sampled = status->view.state != STATE_UNOBSERVED;
    const char *reason = sampled ? status->reason : "waiting for a first sample to believe";
    json_t *object =
        json_pack("{ss ss ss ss so ss?}", "id", channel->setup.id, "name", channel->setup.name,
                  "device", device->id, "state", channel_state_names[channel_live_state(status)],
                  "since", render_time(status->since_ms), "reason", *reason ? reason : NULL);
    render_add_signal(object, status);
    render_add(object, json_pack("{so ss ss sb so}", "expect", expect_json(status), "watch",
                                 channel_watch_names[status->watch], "core",
                                 input_core_name(device->hardware.kind, &channel->hardware),
                                 "simulated", device->hardware.kind->simulated, "commands",
                                 commands_json(plant, channel, status)));
    render_add_details(object, channel, status);
    json_object_set_new(object, "leg",
                        channel->leg ? json_pack("{ss si}", "link", plant->links[channel->link].id,
                                                 "number", (int)channel->leg)
                                     : json_null());
    render_add(object, json_pack("{so so}", "pair", pair_json(plant, index), "schedule",
                                 schedule_json(channel->schedule, status)));
    render_add_extras(object, &channel->setup, status);
    render_add_content(object, status->content);
    json_object_set_new(
        object, "requires",
        render_requirement(&channel->setup.requirement, channel->hardware.audio.programme));
    return object;
}
