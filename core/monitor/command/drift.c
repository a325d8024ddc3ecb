#include "core/monitor/command/drift.h"

#include "core/base/text.h"
#include "core/hal/regs/commands/planner.h"
#include "core/monitor/memory.h"

/* A channel is put back whole each time, but too seldom to keep up a fight with another program. */
enum { REAPPLY_BURST = 3, COMMANDS_PER_REAPPLY = HAL_COMMAND_TYPES + HAL_MAX_ATTRIBUTES };
#define REAPPLY_PACE_NS (60 * NS_PER_S)

#define LASTING (HAL_ONE(HAL_LASTING_SETTINGS) - 1)

/* The commanded settings among `taken` become what the board has now. */
static void take_from_board(struct monitored_channel *monitored, uint32_t taken,
                            struct record_sink sink)
{
    struct hal_settings *commanded_value = &monitored->commanded.settings;
    const struct hal_settings *board = &monitored->tracker.status.details.settings;
    struct hal_settings next = hal_settings_only(commanded_value, ~taken);
    for (unsigned setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (taken & board->known & HAL_ONE(setting))
            hal_set(&next, setting, board->of[setting]);
    if (!hal_settings_differ(commanded_value, &next))
        return;
    *commanded_value = next;
    memory_save_settings(monitored->channel, &monitored->commanded, sink);
}

static void learn_attribute(struct monitored_channel *monitored,
                            const struct command_summary *command, struct record_sink sink)
{
    struct commanded_settings *commanded = &monitored->commanded;
    size_t attribute =
        (size_t)hal_map_attribute(monitored->channel->hardware.map, command->request.attribute);
    uint32_t value = command->after.of[HAL_VALUE], bit = 1U << attribute;
    if (command->request.type == HAL_SET_ATTRIBUTE) {
        commanded->attributes |= bit;
        commanded->attribute_values[attribute] = value;
        memory_save_attribute(monitored->channel, commanded, attribute, sink);
    }
    uint32_t *lost = &monitored->tracker.status.lost_attributes;
    *lost = commanded->attribute_values[attribute] == value ? *lost & ~bit
                                                            : *lost | (commanded->attributes & bit);
}

void drift_learn(struct monitored_channel *monitored, const struct command_summary *command,
                 struct record_sink sink)
{
    /* What a command settles beside what it is given, even where that happens not to change. */
    static const uint32_t implied[HAL_COMMAND_TYPES] = {
        [HAL_SET_RX_RATES] = HAL_ONE(HAL_FORCED_RATE),
        [HAL_SET_TX_FORMAT] = HAL_ONE(HAL_STANDARD) | HAL_ONE(HAL_LEVEL_3G) | HAL_ONE(HAL_FORMAT) |
                              HAL_ONE(HAL_FRACTIONAL) | HAL_ONE(HAL_VPID)};
    const struct hal_request *request = &command->request;
    uint32_t settled = request->given.known |
                       hal_settings_differ(&command->before, &command->after) |
                       (implied[request->type] & monitored->commanded.settings.known);
    if (hal_command_kinds[request->type].action == HAL_USES_PORT)
        learn_attribute(monitored, command, sink);
    else if (!command_is_automatic(command)) /* which only works towards the commanded settings */
        take_from_board(monitored, settled & LASTING, sink);
}

void drift_accept(struct monitored_channel *monitored, struct record_sink sink)
{
    const struct channel_status *status = &monitored->tracker.status;
    if (status->details.settings.known)
        take_from_board(monitored, monitored->commanded.settings.known & ~status->drifted.known,
                        sink);
}

struct hal_settings drift_unseen_settings(const struct monitored_channel *monitored,
                                          const struct signal_details *details)
{
    return hal_settings_only(&monitored->commanded.settings, details->not_read_back &
                                                                 ~details->settings.known &
                                                                 ~monitored->lost_settings);
}

void drift_check(struct monitored_channel *monitored, const struct reading *reading)
{
    struct tracker *tracker = &monitored->tracker;
    struct channel_status *status = &tracker->status;
    if (reading->reloaded) /* what lies behind the port cannot be looked at without writing */
        status->lost_attributes = monitored->commanded.attributes;
    const struct signal_details *details = &reading->details;
    monitored->lost_settings &= ~details->settings.known;
    if (reading->reloaded)
        monitored->lost_settings = monitored->commanded.settings.known & details->not_read_back;
    if (reading->unreachable || monitored->commands)
        return;
    const struct hal_settings *commanded_value = &monitored->commanded.settings;
    uint32_t differ =
        commanded_value->known & hal_settings_differ(commanded_value, &details->settings);
    differ &= ~drift_unseen_settings(monitored, details).known;
    for (unsigned setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (differ & HAL_ONE(setting) &&
            hal_setting_lack(&monitored->channel->hardware, setting).text[0])
            differ &= ~HAL_ONE(setting); /* the map has changed since */
    status->drifted = hal_settings_only(commanded_value, differ);
    bool drifted = differ || status->lost_attributes;
    monitored->reapply_failed &= drifted;
    monitored->remedies_left *= drifted;
    tracker->outside_faults &= ~BIT(FAULT_DRIFT);
    tracker->outside_faults |= (bit_set)drifted << FAULT_DRIFT;
}

bool drift_remedy(struct monitored_channel *monitored, int64_t now_ns, struct hal_request *request)
{
    const struct channel_status *status = &monitored->tracker.status;
    if (!monitored->channel->setup.reapply || !(status->faults & BIT(FAULT_DRIFT)) ||
        monitored->commands || monitored->reapply_failed || monitored->tracker.waiting)
        return false;
    if (!monitored->remedies_left &&
        token_bucket_take(&monitored->reapplications, REAPPLY_BURST, REAPPLY_PACE_NS, now_ns))
        monitored->remedies_left = COMMANDS_PER_REAPPLY;
    if (!monitored->remedies_left)
        return false;
    monitored->remedies_left--;
    /* The neighbours that it disturbs were accepted when the setting was first made. */
    *request = (struct hal_request){.force = true};
    for (; request->type < HAL_COMMAND_TYPES; request->type++) {
        uint32_t takes = hal_command_kinds[request->type].takes;
        request->given = hal_settings_only(&monitored->commanded.settings, takes);
        if (takes & status->drifted.known)
            return true;
    }
    size_t attribute = (size_t)__builtin_ctz(status->lost_attributes);
    request->type = HAL_SET_ATTRIBUTE;
    hal_set(&request->given, HAL_VALUE, monitored->commanded.attribute_values[attribute]);
    TEXT_SET(request->attribute, "%s",
             monitored->channel->hardware.map->attributes[attribute].name);
    return true;
}
