#include "core/hal/regs/commands/transmitter.h"

#include "core/hal/regs/decode.h"
#include "core/sdi/vpid.h"

enum { LINK_B_BIT = 0x40 };

static enum sdi_standard standard_for(const struct sdi_format *format)
{
    unsigned rate = format->rate.whole;
    if (format->height <= 720)
        return sdi_format_is_sd(format) ? SDI_SD : SDI_HD;
    if (format->height > 1080)
        return rate > 30 ? SDI_12G : SDI_6G;
    if (rate > 60)
        return SDI_6G;
    return rate > 30 ? SDI_3G : SDI_HD;
}

void plan_vpid(const struct planning *planning, uint32_t vpid, struct hal_step *step)
{
    const struct hal_transmitter *tx = &planning->core->transmitter;
    struct sdi_vpid decoded = sdi_vpid_decode(vpid);
    bool level_b = decoded.payload && decoded.payload->level == SDI_LEVEL_B;
    tx->encode_vpid(vpid, level_b ? vpid | LINK_B_BIT : vpid, planning->values, step);
    const struct sdi_format *format = sdi_vpid_format(&decoded);
    if (!format)
        return;
    /* ST 352. An interlaced transport has the packet in both fields, whatever its picture. */
    static const uint32_t lines[][2] = {{13, 276}, {9, 322}, {10, 572}};
    const uint32_t *line = lines[sdi_format_is_sd(format) ? format->height == 576 : 2];
    bool two_fields = !decoded.progressive_transport;
    hal_step_change(step, planning->values, tx->vpid_lines[0], line[0]);
    if (two_fields)
        hal_step_change(step, planning->values, tx->vpid_lines[1], line[1]);
    hal_step_change(step, planning->values, tx->vpid_lines[2], two_fields);
}

/* Such a request keeps any mapping, even one that sdimon cannot set up, such as dual stream. */
static bool is_clock_only(const struct planning *planning)
{
    return planning->request->type == HAL_SET_TX_CLOCK;
}

/* The format that goes on where the request names none: the same picture on the new clock. */
static const struct sdi_format *kept_format(const struct planning *planning,
                                            const struct hal_settings *now,
                                            const struct hal_output *output)
{
    const struct sdi_format *format =
        hal_knows(now, HAL_FORMAT) ? &sdi_formats[now->of[HAL_FORMAT]] : NULL;
    if (!format || (standard_for(format) != output->standard && !is_clock_only(planning)))
        return NULL;
    if (sdi_format_is_sd(format) || !hal_knows(&planning->request->given, HAL_FRACTIONAL))
        return format;
    const struct sdi_format *twin =
        sdi_format_find(format->width, format->height, format->scan,
                        (struct sdi_rate){format->rate.whole, output->fractional_clock});
    if (!twin)
        hal_procedure_refuse(planning->procedure, "%s has no 1/1.001 variant", format->name);
    return twin;
}

static bool can_set(const struct planning *planning, enum hal_setting setting)
{
    return !hal_setting_lack(planning->channel, setting).text[0];
}

static bool has_bypass(const struct planning *planning)
{
    unsigned bypass = planning->core->transmitter.sd_bypass;
    return bypass != HAL_NO_CONTROL && hal_has(planning->values, bypass);
}

static struct hal_output choose_output(const struct planning *planning,
                                       const struct hal_settings *now)
{
    const struct hal_settings *given = &planning->request->given;
    const struct sdi_format *format =
        hal_knows(given, HAL_FORMAT) ? &sdi_formats[given->of[HAL_FORMAT]] : NULL;
    struct hal_output output = {
        hal_setting_or(given, HAL_STANDARD, format ? standard_for(format) : now->of[HAL_STANDARD]),
        given->of[HAL_LEVEL_3G], format, now->of[HAL_FRACTIONAL]};
    if (output.standard == SDI_3G && !output.level)
        output.level = hal_setting_or(now, HAL_LEVEL_3G, SDI_LEVEL_A);
    if (output.standard == SDI_SD)
        output.fractional_clock &= has_bypass(planning);
    else if (format)
        output.fractional_clock = format->rate.fractional;
    output.fractional_clock = hal_setting_or(given, HAL_FRACTIONAL, output.fractional_clock);
    if (!format)
        output.format = kept_format(planning, now, &output);
    return output;
}

static void check_output(const struct planning *planning, const struct hal_settings *now,
                         const struct hal_output *output)
{
    const struct hal_transmitter *tx = &planning->core->transmitter;
    struct hal_procedure *procedure = planning->procedure;
    bool clock_only = is_clock_only(planning);
    bool sends_vpid = can_set(planning, HAL_VPID) && hal_setting_or(now, HAL_INSERT_VPID, true);
    if (!clock_only && output->standard == SDI_STANDARD_UNKNOWN)
        hal_procedure_refuse(procedure, "it needs a 'format' or a 'standard'");
    if (output->standard > tx->fastest)
        hal_procedure_refuse(procedure, "this transmitter goes up to %s",
                             sdi_standard_names[tx->fastest]);
    if (!clock_only && output->format && standard_for(output->format) != output->standard)
        hal_procedure_refuse(procedure, "%s is sent on %s", output->format->name,
                             sdi_standard_names[standard_for(output->format)]);
    if (output->level && output->standard != SDI_3G)
        hal_procedure_refuse(procedure, "only 3G has a 'level'");
    if (output->standard == SDI_SD && clock_only &&
        (tx->request != HAL_NO_CONTROL || (output->fractional_clock && !has_bypass(planning))))
        hal_procedure_refuse(procedure, "the clock switch does not apply to SD");
    if (output->fractional_clock != now->of[HAL_FRACTIONAL] && !can_set(planning, HAL_FRACTIONAL))
        hal_procedure_refuse(procedure, "that needs the other clock, and %s",
                             hal_setting_lack(planning->channel, HAL_FRACTIONAL).text);
    if (!output->format &&
        (hal_knows(now, HAL_FORMAT) || (sends_vpid && output->standard != now->of[HAL_STANDARD])))
        hal_procedure_refuse(procedure, "give a 'format', or the VPID would no longer be true");
}

static void fill_mode(const struct planning *planning, const struct hal_settings *now,
                      const struct hal_output *output, struct hal_step *step)
{
    const struct hal_transmitter *tx = &planning->core->transmitter;
    const struct hal_map *map = planning->channel->map;
    const struct hal_values *values = planning->values;
    bool sd = output->standard == SDI_SD;
    if (output->standard == SDI_STANDARD_UNKNOWN)
        return;
    if (planning->request->type == HAL_SET_TX_FORMAT) {
        tx->encode(output, values, step, planning->procedure);
        hal_step_change(step, values, HAL_SIGNAL_SLEW_SD, sd);
    }
    if (sd && output->fractional_clock)
        hal_step_change(step, values, tx->sd_bypass, 1);
    for (size_t at = 0; at < map->per_rate_count; at++) {
        const struct hal_per_rate *row = &map->per_rate[at];
        if (output->standard != now->of[HAL_STANDARD] && row->standards >> output->standard & 1)
            hal_step_change(step, values, row->signal, row->values[output->standard]);
    }
}

/* Where only the rate changes, the rest of the VPID stays: it may say HDR, or a bit depth. */
static void fill_vpid(const struct planning *planning, const struct hal_settings *now,
                      const struct hal_output *output, struct hal_step *step)
{
    enum { PAYLOAD = 24, RATE = 0x000F0000 };
    if (!output->format || !can_set(planning, HAL_VPID))
        return;
    uint32_t vpid = sdi_vpid_encode(
        output->format, (struct sdi_link){output->standard, output->level, SDI_CANNOT_TELL});
    uint32_t kept = (now->of[HAL_VPID] & ~(uint32_t)RATE) | (vpid & RATE);
    struct sdi_vpid decoded = sdi_vpid_decode(kept);
    bool usual = standard_for(output->format) == output->standard;
    bool fits = (kept >> PAYLOAD == vpid >> PAYLOAD || !usual) &&
                sdi_vpid_format(&decoded) == output->format;
    if (fits || usual)
        plan_vpid(planning, fits ? kept : vpid, step);
}

/* Intel SDI II, 5.4.5: the select stands still from before the request until after the answer. */
static void add_clock_select(const struct planning *planning, uint32_t code)
{
    const struct hal_transmitter *tx = &planning->core->transmitter;
    const struct hal_values *values = planning->values;
    struct hal_procedure *procedure = planning->procedure;
    if (tx->request != HAL_NO_CONTROL && values->of[tx->request]) /* as a crash may leave it */
        hal_step_put(hal_procedure_add(procedure, HAL_PREPARE, "drop an old request"), values,
                     tx->request, 0);
    struct hal_step *select = hal_procedure_add(procedure, HAL_CHANGE, "select the clock");
    hal_step_change(select, values, tx->clock_select, code);
    hal_step_wait(select, values, tx->done, 0);
    if (tx->request == HAL_NO_CONTROL)
        return;
    struct hal_step *request = hal_procedure_add(procedure, HAL_BEGIN, "request the switch");
    hal_step_change(request, values, tx->clock_select, code);
    hal_step_put(request, values, tx->request, 1);
    hal_step_wait(request, values, tx->done, 1);
    hal_step_put(hal_procedure_end(procedure, request, "drop the request"), values, tx->request, 0);
}

/* Writes `mode`, if there is one, while `reset`, if there is one, is held. */
static void add_under_reset(const struct planning *planning, unsigned reset,
                            const struct hal_step *mode)
{
    const struct hal_step *asserted =
        reset == HAL_NO_CONTROL ? NULL : plan_assert(planning, (unsigned[]){reset, HAL_NO_CONTROL});
    if (mode && mode->count)
        *hal_procedure_add(planning->procedure, mode->kind, mode->name) = *mode;
    if (asserted)
        plan_release(planning, asserted);
}

void plan_transmitter(const struct planning *planning)
{
    const struct hal_transmitter *tx = &planning->core->transmitter;
    const struct hal_request *request = planning->request;
    const struct hal_values *values = planning->values;
    struct hal_procedure *procedure = planning->procedure;
    struct hal_settings now = hal_decode_settings(planning->core, values);
    struct hal_output output = choose_output(planning, &now);
    check_output(planning, &now, &output);
    if (procedure->refusal[0])
        return;

    struct hal_step mode = {.name = "set the format", .kind = HAL_CHANGE};
    fill_mode(planning, &now, &output, &mode);
    unsigned mode_reset = hal_step_changes_nothing(&mode) ? HAL_NO_CONTROL : tx->mode_reset;
    fill_vpid(planning, &now, &output, &mode);
    /* A select that is neither clock's is left alone, unless the request says which to use. */
    bool says_clock = hal_knows(&now, HAL_FRACTIONAL) || request->type == HAL_SET_TX_CLOCK ||
                      hal_knows(&request->given, HAL_FORMAT);
    uint32_t code = 0;
    bool switches = says_clock && can_set(planning, HAL_FRACTIONAL) &&
                    hal_clock_code(planning->core, values, output.fractional_clock, &code) &&
                    (code != values->of[tx->clock_select] ||
                     (request->force && request->type == HAL_SET_TX_CLOCK));
    procedure->moves_tx_pll = switches && tx->shares_pll;

    struct hal_step *stop = NULL;
    if (tx->enable != HAL_NO_CONTROL) {
        stop = hal_procedure_add(procedure, HAL_BEGIN, "stop the transmitter");
        hal_step_put(stop, values, tx->enable, 0);
    }
    /* The handshake does not apply to SD, so a transmitter leaves SD before it. */
    bool mode_first = !switches || tx->mode_reset == HAL_NO_CONTROL ||
                      (tx->request != HAL_NO_CONTROL && now.of[HAL_STANDARD] == SDI_SD);
    if (mode_first)
        add_under_reset(planning, mode_reset, &mode);
    if (switches) {
        add_clock_select(planning, code);
        add_under_reset(planning, clock_reset_of(planning->core, values->mapped),
                        mode_first ? NULL : &mode);
    }
    if (stop)
        hal_step_put(hal_procedure_end(procedure, stop, "start the transmitter"), values,
                     tx->enable, values->of[tx->enable]);
    if (tx->add_timing && request->type == HAL_SET_TX_FORMAT)
        tx->add_timing(&output, &now, values, procedure);
}
