#include "daemon/service/poller_changes.h"

#include "core/base/text.h"
#include "daemon/clock.h"
#include "daemon/service/polled_device.h"
#include "daemon/service/poller_records.h"

static void keep_record(struct poller *poller, size_t channel, const struct api_change *change)
{
    const struct record *record = &change->record;
    poller_take_record(poller, record);
    if (record->kind != RECORD_SOURCE)
        return;
    alarm_engine_keep_source(poller->alarms.engine, channel);
    poller->sources[channel].since_ms = record->time_ms;
    TEXT_SET(poller->sources[channel].text, "%s", record->source);
    struct record audit = record_event(EVENT_CHANNEL_CHANGED, record->channel, record->time_ms);
    TEXT_SET(audit.event.command.by, "%s", change->by);
    TEXT_SET(audit.event.detail, "source = %s", *record->source ? record->source : "(none)");
    poller_take_record(poller, &audit);
}

static void carry_out(struct poller *poller, struct monitor *monitor, size_t channel,
                      const struct api_change *change)
{
    char why[DETAIL_SIZE];
    switch (change->kind) {
    case CHANGE_COMMAND:
        monitor_submit(monitor, channel, &change->record);
        if (poller->stopping)
            monitor_cancel(monitor, NULL, "the daemon stopped");
        break;
    case CHANGE_CANCEL:
        TEXT_SET(why, "cancelled by %s", change->by);
        monitor_cancel(monitor, change->command_id, why);
        break;
    case CHANGE_RECORD:
        keep_record(poller, channel, change);
        break;
    case CHANGE_PROTECT:
        monitor_protect(monitor, channel, change->protected, change->by, poller->now);
        break;
    case CHANGE_EXPECT:
        monitor_set_expect(monitor, channel, &change->expect, change->by, poller->now);
        break;
    case CHANGE_UNDER_TEST:
        monitor_set_under_test(monitor, channel, change->under_test);
        break;
    case CHANGE_KEEP:
        poller_take_record(poller, &change->record);
        break;
    case CHANGE_WATCH:
        monitor_set_arming(monitor, channel, change->arming, change->by, poller->now);
        break;
    case CHANGE_ACKNOWLEDGE:
        alarm_engine_acknowledge(poller->alarms.engine, &change->alarm, change->more_follow);
        break;
    case CHANGE_SILENCE:
        alarm_engine_silence(poller->alarms.engine, &change->silence, change->by, poller->now);
        break;
    default:
        monitor_inject(monitor, channel, &change->fault, poller->now);
        break;
    }
}

void poller_take_change(void *context, const void *item)
{
    struct poller *poller = context;
    const struct api_change *change = item;
    bool of_channel = change->kind < CHANGE_KEEP;
    size_t channel = 0;
    if (of_channel && !handle_table_find(&poller->plant->handles, change->channel, &channel))
        return;
    struct polled_device *device = of_channel ? poller_device_of(poller, channel) : NULL;
    poller->now = clock_now();
    carry_out(poller, device ? device->monitor : NULL, channel, change);
    if (device)
        polled_device_hurry(device);
    poller_publish(poller);
}
