/* Carries out what clients ask of the poller. */
#include "core/base/text.h"
#include "daemon/clock.h"
#include "daemon/poller_state.h"

static void keep_record(struct poller *poller, const struct api_order *order)
{
    const struct record *record = &order->command;
    poller_take_record(poller, record);
    if (record->kind != RECORD_SOURCE)
        return;
    alarm_engine_keep_source(poller->alarms.engine, order->channel);
    poller->sources[order->channel].since_ms = record->time_ms;
    TEXT_SET(poller->sources[order->channel].text, "%s", record->source);
    struct record audit = record_event(EVENT_CHANNEL_CHANGED, record->channel, record->time_ms);
    TEXT_SET(audit.event.command.by, "%s", order->by);
    TEXT_SET(audit.event.detail, "source = %s", *record->source ? record->source : "(none)");
    poller_take_record(poller, &audit);
}

static void carry_out(struct poller *poller, struct monitor *monitor, const struct api_order *order)
{
    char why[DETAIL_SIZE];
    switch (order->kind) {
    case ORDER_COMMAND:
        monitor_submit(monitor, order->channel, &order->command);
        if (poller->stopping)
            monitor_cancel(monitor, NULL, "the daemon stopped");
        break;
    case ORDER_CANCEL:
        TEXT_SET(why, "cancelled by %s", order->by);
        monitor_cancel(monitor, order->command.command.summary.id, why);
        break;
    case ORDER_RECORD:
        keep_record(poller, order);
        break;
    case ORDER_PROTECT:
        monitor_protect(monitor, order->channel, order->protected, order->by, poller->now);
        break;
    case ORDER_WATCH:
        monitor_set_watch(monitor, order->channel, order->watch, order->by, poller->now);
        break;
    case ORDER_ACKNOWLEDGE:
        alarm_engine_acknowledge(poller->alarms.engine, &order->alarm);
        break;
    case ORDER_SILENCE:
        alarm_engine_silence(poller->alarms.engine, &order->silence, order->by, poller->now);
        break;
    default:
        monitor_inject(monitor, order->channel, &order->fault, poller->now);
        break;
    }
}

void poller_take_orders(void *context, const struct queue *orders)
{
    struct poller *poller = context;
    for (size_t i = 0; i < orders->count; i++) {
        const struct api_order *order = queue_at(orders, i);
        bool of_channel = order->kind != ORDER_ACKNOWLEDGE && order->kind != ORDER_SILENCE;
        struct polled_device *device = of_channel ? poller_device_of(poller, order->channel) : NULL;
        poller->now = clock_now();
        carry_out(poller, device ? device->monitor : NULL, order);
        if (device)
            polled_device_hurry(device);
    }
    poller_publish(poller);
}
