#include "core/model/record.h"

#include <string.h>

const char *const event_type_names[EVENT_TYPES] = {
    [EVENT_LOCK_LOST] = "lock_lost",
    [EVENT_LOCK_ACQUIRED] = "lock_acquired",
    [EVENT_STATE_CHANGED] = "state_changed",
    [EVENT_FORMAT_CHANGED] = "format_changed",
    [EVENT_VPID_CHANGED] = "vpid_changed",
    [EVENT_CRC_ERRORS] = "crc_errors",
    [EVENT_EDH_ERRORS] = "edh_errors",
    [EVENT_TRS_ERRORS] = "trs_errors",
    [EVENT_ANC_ERRORS] = "anc_errors",
    [EVENT_TX_LOCK_LOST] = "tx_lock_lost",
    [EVENT_FAULT_STARTED] = "fault_started",
    [EVENT_FAULT_ENDED] = "fault_ended",
    [EVENT_CHANNEL_CHANGED] = "channel_changed",
    [EVENT_NOTE] = "note",
    [EVENT_COUNTER_RESET] = "counter_reset",
    [EVENT_COUNTER_SATURATED] = "counter_saturated",
    [EVENT_DEVICE_UNREACHABLE] = "device_unreachable",
    [EVENT_DEVICE_RECOVERED] = "device_recovered",
    [EVENT_COMMAND] = "command",
    [EVENT_ALARM_RAISED] = "alarm_raised",
    [EVENT_ALARM_CLEARED] = "alarm_cleared",
    [EVENT_ALARM_ACKNOWLEDGED] = "alarm_acknowledged",
    [EVENT_SILENCE_CHANGED] = "silence_changed",
    [EVENT_PACKETS_LOST] = "packets_lost",
    [EVENT_DAEMON_STARTED] = "daemon_started",
    [EVENT_DAEMON_STOPPED] = "daemon_stopped",
    [EVENT_GAP] = "gap",
    [EVENT_CONFIG_RELOADED] = "config_reloaded",
    [EVENT_CONFIG_REJECTED] = "config_rejected",
};

const char *const sweep_result_names[SWEEP_RESULTS] = {NULL, "inconclusive", "applied"};

const char *const command_status_names[COMMAND_STATUSES] = {"queued", "running", "succeeded",
                                                            "failed", "rolled_back"};

const char *event_type_name(const struct event *event)
{
    return event->type < EVENT_TYPES ? event_type_names[event->type] : event->unknown_type.text;
}

const char *event_fault_name(const struct event *event)
{
    return event->fault < FAULTS ? fault_kinds[event->fault].name : event->unknown_fault.text;
}

const char *command_type_name(const struct command_summary *command)
{
    enum hal_command_type type = command->request.type;
    return type < HAL_COMMAND_TYPES ? hal_command_kinds[type].name : command->unknown_type.text;
}

const char *command_status_name(const struct command_summary *command)
{
    return command->status < COMMAND_STATUSES ? command_status_names[command->status]
                                              : command->unknown_status.text;
}

struct record record_make(enum record_kind kind, const char *channel, int64_t time_ms)
{
    struct record record;
    memset(&record, 0, sizeof record);
    record.kind = kind;
    record.time_ms = time_ms;
    if (channel)
        memcpy(record.channel, channel, strnlen(channel, sizeof record.channel - 1));
    return record;
}

struct record record_event(enum event_type type, const char *channel, int64_t time_ms)
{
    struct record record = record_make(RECORD_EVENT, channel, time_ms);
    record.event.type = type;
    record.event.first_ms = time_ms;
    record.event.count = 1;
    return record;
}

struct record record_audit(const struct record *finished)
{
    struct record audit =
        record_event(EVENT_COMMAND, finished->channel, finished->command.finished_ms);
    audit.event.command = finished->command.summary;
    memcpy(audit.event.detail, finished->command.detail, sizeof finished->command.detail);
    return audit;
}

bool command_is_automatic(const struct command_summary *command)
{
    return strcmp(command->by, REAPPLYING_ACTOR) == 0;
}
