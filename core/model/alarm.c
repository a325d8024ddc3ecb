#include "core/model/alarm.h"

#include <string.h>

const struct alarm_kind alarm_kinds[ALARM_TYPES] = {
    [ALARM_SIGNAL_LOST] = {"signal_lost", "Signal lost"},
    [ALARM_UNEXPECTED_FORMAT] = {"unexpected_format", "Unexpected format"},
    [ALARM_VPID_MISSING] = {"vpid_missing", "VPID missing"},
    [ALARM_VPID_MISMATCH] = {"vpid_mismatch", "VPID contradicts the timing"},
    [ALARM_ERROR_RATE] = {"error_rate", "Taking errors"},
    [ALARM_ERRORS_CLIMBING] = {"errors_climbing", "Errors climbing"},
    [ALARM_FLAPPING] = {"flapping", "Flapping"},
    [ALARM_BLACK] = {"black", "Black picture"},
    [ALARM_FREEZE] = {"freeze", "Frozen picture"},
    [ALARM_RX_FAULT] = {"rx_fault", "Receiver fault"},
    [ALARM_TX_FAULT] = {"tx_fault", "Transmitter fault"},
    [ALARM_SETTINGS_DRIFTED] = {"settings_drifted", "Settings drifted"},
    [ALARM_TEST_MODE] = {"test_mode", "Test mode"},
    [ALARM_DEVICE_UNREACHABLE] = {"device_unreachable", "Device unreachable"},
    [ALARM_POLL_OVERRUN] = {"poll_overrun", "Polls are late"},
    [ALARM_HISTORY_FAILING] = {"history_failing", "History failing"},
    [ALARM_NOTIFIER_FAILING] = {"notifier_failing", "Notifier failing"},
};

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

struct alarm_kind alarm_kind_of(enum alarm_type type, const struct unknown_name *unknown)
{
    return type < ALARM_TYPES ? alarm_kinds[type]
                              : (struct alarm_kind){unknown->text, unknown->text};
}

int alarm_compare_subjects(const struct alarm *a, const struct alarm *b)
{
    if (a->type != b->type)
        return (int)a->type - (int)b->type;
    if (a->channel[0] || b->channel[0])
        return strcmp(a->channel, b->channel);
    return strcmp(a->device, b->device);
}
