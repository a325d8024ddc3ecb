#include "core/model/alarm.h"

#include <string.h>
#include <strings.h>

const char *const alarm_severity_names[ALARM_SEVERITIES] = {"info", "warning", "critical"};

const struct alarm_end_kind alarm_ends[ALARM_ENDS] = {
    [ALARM_END_RECOVERED] = {"recovered", "Cleared"},
    [ALARM_END_DISARMED] = {"disarmed", "Disarmed, not recovered"},
    [ALARM_END_REMOVED] = {"removed", "Removed from the configuration, not recovered"},
    [ALARM_END_OPTIONAL] = {"optional", "Optional, not recovered"},
    [ALARM_END_SWITCHED_OFF] = {"switched_off", "Switched off, not recovered"},
    [ALARM_END_RULE_DISABLED] = {"rule_disabled", "Alarm disabled, not recovered"},
    [ALARM_END_SUPERSEDED] = {"superseded", "Superseded by another fault"},
    [ALARM_END_UNKNOWN] = {"unknown", "Ended, outcome not known"},
};

int alarm_compare_subjects(const struct alarm *a, const struct alarm *b)
{
    if (a->type != b->type)
        return (int)a->type - (int)b->type;
    if (strcmp(a->rule, b->rule) != 0)
        return strcmp(a->rule, b->rule);
    if (a->channel[0] || b->channel[0])
        return strcmp(a->channel, b->channel);
    return strcmp(a->device, b->device);
}

bool silence_names(const struct silence *silence, const struct channel_setup *setup)
{
    return silence->group[0] ? channel_in_group(setup, silence->group)
                             : strcasecmp(silence->channel, setup->id) == 0;
}
