#include "core/model/record.h"

#include "core/base/text.h"

#include <string.h>

const char *const sweep_result_names[SWEEP_RESULTS] = {"unfinished", "inconclusive", "applied"};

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

struct record record_totals(enum record_kind kind, const struct channel_setup *setup,
                            const struct channel_totals *totals, int64_t time_ms)
{
    struct record record = record_make(kind, setup->id, time_ms);
    const struct extras *extras = channel_extras(setup);
    record.counts.totals = *totals;
    for (size_t i = 0; i < extras->counter_count; i++)
        TEXT_SET(record.counts.board_names[i], "%s", extras->counters[i].name);
    return record;
}
