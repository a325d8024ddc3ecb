#include "daemon/service/poller_records.h"

#include "daemon/clock.h"
#include "daemon/log.h"

uint64_t poller_ms_until(struct poller *poller, int64_t due_ns)
{
    uv_update_time(poller->loop);
    int64_t wait_ns = due_ns - clock_now().mono_ns;
    /* Never 0, which would run again at once and starve the rest of the loop. */
    return wait_ns > 0 ? (uint64_t)((wait_ns + NS_PER_MS - 1) / NS_PER_MS) : 1;
}

static void publish_event(void *context, const struct record *record, bool durable)
{
    struct poller *poller = context;
    if (record->kind == RECORD_EVENT)
        api_publish(poller->api, record, durable);
    for (size_t i = 0; record->kind == RECORD_COMMAND && i < poller->plant->device_count; i++)
        monitor_release(poller->devices[i]->monitor, record->command.summary.id);
}

static void on_publish_timer(uv_timer_t *timer);

void poller_publish(struct poller *poller)
{
    int64_t due_ns = store_publish(poller->store, clock_now(), publish_event, poller);
    if (due_ns != INT64_MAX)
        uv_timer_start(&poller->publish_timer, on_publish_timer, poller_ms_until(poller, due_ns),
                       0);
}

static void on_publish_timer(uv_timer_t *timer)
{
    poller_publish(timer->data);
}

void poller_take_record(void *context, const struct record *record)
{
    struct poller *poller = context;
    store_append(poller->store, record, poller->now);
    if (record->kind == RECORD_COMMAND || record->kind == RECORD_ALARM ||
        record->kind == RECORD_SILENCE)
        api_publish(poller->api, record, false);
    if (record->kind == RECORD_EVENT && record->event.type == EVENT_COMMAND) {
        const struct command_summary *command = &record->event.command;
        log_line("%s on %s by %s %s: %s", hal_command_kinds[command->request.type].name,
                 record->channel, command->by, command_status_names[command->status],
                 record->event.detail);
    }
}
