#include "core/hal/regs/commands/planner.h"

#include <inttypes.h>

#include "core/hal/regs/commands/attribute.h"
#include "core/hal/regs/commands/transmitter.h"
#include "core/hal/regs/decode.h"

static void plan_reset(const struct planning *planning)
{
    const struct hal_core *core = planning->core;
    enum hal_command_type type = planning->request->type;
    unsigned resets[HAL_MAX_ASSIGNMENTS] = {HAL_NO_CONTROL};
    for (unsigned i = 0, count = 0; i < core->signal_count; i++) {
        const struct hal_signal *signal = &core->signals[i];
        bool both = signal->traits & HAL_RESETS_BOTH && type != HAL_RESET_RX_TRANSCEIVER;
        if (signal->role != HAL_RESET || (signal->means != (int)type && !both))
            continue;
        resets[count++] = i;
        planning->procedure->disturbs |= both ? hal_channel_sides(planning->channel) : 0;
    }
    plan_release(planning, plan_assert(planning, resets));
}

static void plan_knobs(const struct planning *planning)
{
    const struct hal_settings *given = &planning->request->given;
    struct hal_step *step = hal_procedure_add(planning->procedure, HAL_CHANGE, "write the setting");
    for (unsigned setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (hal_knows(given, setting))
            hal_step_change(step, planning->values, hal_knob_of(planning->channel, setting),
                            given->of[setting]);
    if (hal_knows(given, HAL_VPID))
        plan_vpid(planning, given->of[HAL_VPID], step);
}

static void plan_sweep(const struct planning *planning)
{
    const struct hal_settings *given = &planning->request->given;
    struct hal_procedure *procedure = planning->procedure;
    unsigned knob = hal_knob_of(planning->channel, hal_swept_setting(planning->request->type));
    uint32_t limit = hal_ones(planning->channel->map->fields[knob].width);
    uint32_t first = given->of[HAL_FIRST], last = hal_setting_or(given, HAL_LAST, limit);
    uint32_t dwell_ms = hal_setting_or(given, HAL_DWELL_MS, HAL_MIN_DWELL_MS);
    if (first > last || last > limit || last - first >= HAL_MAX_SWEPT)
        hal_procedure_refuse(procedure,
                             "'first' to 'last' must be at most %d of the settings 0 to %" PRIu32,
                             HAL_MAX_SWEPT, limit);
    if (dwell_ms < HAL_MIN_DWELL_MS || dwell_ms > HAL_MAX_DWELL_MS)
        hal_procedure_refuse(procedure, "'dwell_ms' must be from %d to %d", HAL_MIN_DWELL_MS,
                             HAL_MAX_DWELL_MS);
    if (hal_setting_or(given, HAL_CONFIDENCE, HAL_WHOLE) <= HAL_WHOLE / 2)
        hal_procedure_refuse(procedure, "'confidence' must be above 0.5");
    for (uint32_t tried = 0; tried <= last - first && !procedure->refusal[0]; tried++)
        hal_step_change(hal_procedure_add(procedure, HAL_CHANGE, "try a setting"), planning->values,
                        knob, first + tried);
}

static void check_given(const struct planning *planning)
{
    const struct hal_request *request = planning->request;
    struct hal_lack lack = hal_command_lack(planning->channel, request->type);
    if (lack.text[0])
        hal_procedure_refuse(planning->procedure, "%s", lack.text);
    for (unsigned setting = 0; setting < HAL_LASTING_SETTINGS; setting++) {
        if (!hal_knows(&request->given, setting))
            continue;
        lack = hal_setting_lack(planning->channel, setting);
        if (lack.text[0])
            hal_procedure_refuse(planning->procedure, "'%s' cannot be set: %s",
                                 hal_setting_kinds[setting].name, lack.text);
    }
    if (hal_knows(&request->given, HAL_RATES) && !request->given.of[HAL_RATES])
        hal_procedure_refuse(planning->procedure, "'rates' needs at least one rate");
}

static void check_widths(const struct planning *planning)
{
    struct hal_procedure *procedure = planning->procedure;
    for (const struct hal_step *step = procedure->steps; step < procedure->steps + procedure->count;
         step++) {
        for (size_t i = 0; i < step->count; i++) {
            const struct hal_assignment *assignment = &step->assignments[i];
            uint32_t limit = hal_ones(planning->channel->map->fields[assignment->signal].width);
            if (assignment->value > limit)
                hal_procedure_refuse(procedure, "'%s' takes 0 to %" PRIu32 ", not %" PRIu32,
                                     planning->core->signals[assignment->signal].name, limit,
                                     assignment->value);
        }
    }
}

static bool writes_register(const struct planning *planning, unsigned word)
{
    const struct hal_procedure *procedure = planning->procedure;
    const struct hal_field *fields = planning->channel->map->fields;
    for (size_t at = 0; at < procedure->count; at++)
        for (size_t i = 0; i < procedure->steps[at].count; i++)
            if (fields[procedure->steps[at].assignments[i].signal].pieces[0].word == word)
                return true;
    return false;
}

/* A core in reset cannot be locked. If it reads so, a write would assert the reset for good. */
static void check_reads_back(const struct planning *planning)
{
    const struct hal_core *core = planning->core;
    struct reading reading = {0};
    const char *reset = hal_asserted_reset(core, planning->values, HAL_RX);
    if (!reset || planning->request->force || !(hal_channel_sides(planning->channel) & HAL_RX))
        return;
    core->decode(planning->values, &reading);
    const struct hal_field *field = &planning->channel->map->fields[hal_core_signal(core, reset)];
    bool reads_zero = !planning->values->of[hal_core_signal(core, reset)] != field->inverted;
    if (reads_zero && reading.lock == HAL_LOCK_FULL &&
        writes_register(planning, field->pieces[0].word))
        hal_procedure_refuse(planning->procedure,
                             "'%s' reads as asserted while the receiver is locked, so its register "
                             "may be write-only; only 'force' writes it",
                             reset);
}

static void note_write_only_signals(const struct planning *planning)
{
    struct hal_procedure *procedure = planning->procedure;
    for (size_t at = 0; at < procedure->count; at++) {
        for (size_t i = 0; i < procedure->steps[at].count; i++) {
            unsigned signal = procedure->steps[at].assignments[i].signal;
            if (!planning->channel->map->fields[signal].write_only)
                continue;
            procedure->write_only = planning->core->signals[signal].name;
            if (hal_settings_held_by(planning->core, signal) & planning->values->unknown_settings)
                procedure->old_value_unknown = true;
        }
    }
    if (procedure->old_value_unknown &&
        hal_command_kinds[planning->request->type].action == HAL_SWEEPS)
        hal_procedure_refuse(
            procedure, "'%s' is write-only, so set it first: a sweep must know what to put back",
            procedure->write_only);
}

/* Only a write shows what a write-only register holds. */
static bool changes_nothing(const struct hal_procedure *procedure)
{
    for (size_t i = 0; i < procedure->count; i++)
        if (!hal_step_changes_nothing(&procedure->steps[i]))
            return false;
    return !procedure->write_only;
}

/* Whether the input that is there now can no longer be expected to lock. */
static bool drops_signal(const struct planning *planning)
{
    const struct hal_settings *given = &planning->request->given;
    struct reading reading = {0};
    if (!(hal_channel_sides(planning->channel) & HAL_RX))
        return false;
    planning->core->decode(planning->values, &reading);
    uint32_t standard = reading.link.standard, forced = given->of[HAL_FORCED_RATE];
    bool fractional_12g = standard == SDI_12G && reading.link.fractional == SDI_YES;
    return !(hal_setting_or(given, HAL_RATES, UINT32_MAX) >> standard & 1) ||
           (forced && forced != (fractional_12g ? HAL_FORCED_12G_FRACTIONAL : standard)) ||
           !hal_setting_or(given, HAL_LOOPBACK, true);
}

void hal_plan_request(const struct hal_channel_spec *channel, const struct hal_request *request,
                      const struct hal_values *values, struct hal_procedure *procedure)
{
    static void (*const planners[])(const struct planning *) = {[HAL_PULSES] = plan_reset,
                                                                [HAL_SETS] = plan_knobs,
                                                                [HAL_SWEEPS] = plan_sweep,
                                                                [HAL_USES_PORT] = plan_attribute};
    const struct hal_command_kind *kind = &hal_command_kinds[request->type];
    const struct hal_core *core = channel->map->core;
    const struct planning planning = {channel, core, request, values, procedure};
    *procedure = (struct hal_procedure){.disturbs = kind->side & hal_channel_sides(channel)};
    check_given(&planning);
    if (procedure->refusal[0])
        return;
    if (request->type == HAL_SET_TX_FORMAT || request->type == HAL_SET_TX_CLOCK)
        plan_transmitter(&planning);
    else if (!core->plan || !core->plan(request, values, procedure))
        planners[kind->action](&planning);
    check_widths(&planning);
    check_reads_back(&planning);
    note_write_only_signals(&planning);
    procedure->drops_signal = drops_signal(&planning);
    if (procedure->refusal[0] ||
        (kind->action == HAL_SETS && !request->force && changes_nothing(procedure)))
        procedure->count = procedure->disturbs = procedure->moves_tx_pll = 0;
}
