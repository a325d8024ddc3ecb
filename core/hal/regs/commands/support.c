#include "core/hal/regs/commands/support.h"

#include "core/base/alloc.h"
#include "core/base/text.h"

static const struct hal_lack supported = {""};

static struct hal_lack no_function(const struct hal_core *core)
{
    struct hal_lack lack;
    TEXT_SET(lack.text, "the %s core has no such function", core->name);
    return lack;
}

/* `needs` may hold HAL_NO_CONTROL, which is never lacking. */
static struct hal_lack lack_among(const struct hal_channel_spec *channel, const unsigned *needs,
                                  size_t count)
{
    struct hal_lack lack = supported;
    for (size_t i = count; i-- > 0;)
        if (needs[i] != HAL_NO_CONTROL && !channel->map->mapped[needs[i]])
            TEXT_SET(lack.text, "the map has no '%s' signal",
                     channel->map->core->signals[needs[i]].name);
    return lack;
}

/* The first signal of this role and meaning: one that the map has, if there is any. */
static unsigned signal_meaning(const struct hal_map *map, enum hal_role role, int means)
{
    unsigned found = HAL_NO_CONTROL;
    for (unsigned i = 0; i < map->core->signal_count; i++) {
        const struct hal_signal *signal = &map->core->signals[i];
        bool resets_too = signal->traits & HAL_RESETS_BOTH && means == HAL_RESET_TX;
        if (signal->role == role && (signal->means == means || resets_too) &&
            (found == HAL_NO_CONTROL || (map->mapped[i] && !map->mapped[found])))
            found = i;
    }
    return found;
}

unsigned hal_knob_of(const struct hal_channel_spec *channel, enum hal_setting setting)
{
    unsigned knob = signal_meaning(channel->map, HAL_CONTROL, (int)setting);
    return channel->map->mapped[knob] ? knob : HAL_NO_CONTROL;
}

unsigned clock_reset_of(const struct hal_core *core, const bool *mapped)
{
    const unsigned *resets = core->transmitter.clock_resets;
    return resets[1] != HAL_NO_CONTROL && !mapped[resets[0]] && mapped[resets[1]] ? resets[1]
                                                                                  : resets[0];
}

static struct hal_lack clock_lack(const struct hal_channel_spec *channel)
{
    const struct hal_core *core = channel->map->core;
    const struct hal_transmitter *tx = &core->transmitter;
    const unsigned needs[] = {tx->clock_select,
                              tx->request,
                              tx->done,
                              tx->enable,
                              clock_reset_of(core, channel->map->mapped),
                              HAL_SIGNAL_INTEGER_CLOCK,
                              HAL_SIGNAL_FRACTIONAL_CLOCK};
    if (tx->clock_select == HAL_NO_CONTROL)
        return no_function(core);
    return lack_among(channel, needs, COUNT_OF(needs) - (tx->select_is_fractional ? 2 : 0));
}

struct hal_lack hal_setting_lack(const struct hal_channel_spec *channel, enum hal_setting setting)
{
    const struct hal_core *core = channel->map->core;
    if (setting >= HAL_LASTING_SETTINGS || hal_knob_of(channel, setting) != HAL_NO_CONTROL)
        return supported;
    if (setting == HAL_FRACTIONAL)
        return clock_lack(channel);
    for (size_t at = 0; at < core->coded_count; at++) {
        const struct hal_coded *coded = &core->coded[at];
        if (coded->setting == setting)
            return lack_among(channel, coded->needs, COUNT_OF(coded->needs));
    }
    unsigned knob = signal_meaning(channel->map, HAL_CONTROL, (int)setting);
    return knob == HAL_NO_CONTROL ? no_function(core) : lack_among(channel, &knob, 1);
}

/* One setting that it takes is enough. Otherwise the first says what is missing. */
static struct hal_lack settings_lack(const struct hal_channel_spec *channel, uint32_t takes)
{
    struct hal_lack lack = supported;
    for (unsigned setting = HAL_LASTING_SETTINGS; setting-- > 0;) {
        if (!(takes & HAL_ONE(setting)))
            continue;
        lack = hal_setting_lack(channel, setting);
        if (!lack.text[0])
            break;
    }
    return lack;
}

struct hal_lack hal_command_lack(const struct hal_channel_spec *channel, enum hal_command_type type)
{
    const struct hal_map *map = channel->map;
    const struct hal_command_kind *kind = &hal_command_kinds[type];
    if (map->core->read_only)
        return (struct hal_lack){"this core is only ever read"};
    if (!(kind->side & hal_channel_sides(channel)))
        return kind->side == HAL_TX ? (struct hal_lack){"the channel has no transmitter"}
                                    : (struct hal_lack){"the channel has no receiver"};
    unsigned reset = signal_meaning(map, HAL_RESET, (int)type);
    switch (kind->action) {
    case HAL_PULSES:
        return reset == HAL_NO_CONTROL ? no_function(map->core) : lack_among(channel, &reset, 1);
    case HAL_USES_PORT:
        return map->attribute_count ? supported : (struct hal_lack){"the map has no [attributes]"};
    case HAL_SWEEPS:
        return hal_setting_lack(channel, hal_swept_setting(type));
    default:
        return settings_lack(channel, kind->takes);
    }
}
