#include "daemon/service/poller_history.h"

#include "core/base/text.h"
#include "core/monitor/id_index.h"
#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/service/poller_records.h"

static struct record source_record(const struct poller *poller, size_t channel)
{
    struct record record = record_make(RECORD_SOURCE, poller->plant->channels[channel].setup.id,
                                       poller->sources[channel].since_ms);
    TEXT_SET(record.source, "%s", poller->sources[channel].text);
    return record;
}

static void restate(struct poller *poller)
{
    for (size_t i = 0; i < poller->plant->device_count; i++)
        monitor_restate(poller->devices[i]->monitor);
    for (size_t i = 0; i < poller->plant->channel_count; i++) {
        struct record record = source_record(poller, i);
        poller_take_record(poller, &record);
    }
    alarm_engine_restate(poller->alarms.engine);
}

void poller_resume_cable_tests(struct poller *poller, const struct run_memory *memory)
{
    for (size_t i = 0; i < memory->cable_tests.count; i++) {
        struct record record = record_make(RECORD_CABLE_TEST, NULL, poller->now.wall_ms);
        record.cable_test = *(const struct cable_test *)queue_at(&memory->cable_tests, i);
        api_publish(poller->api, &record, true);
    }
}

/* Returns whether the history has just been opened, after a start without it. A reload may have
 * changed the plant since then. */
static bool recall(struct poller *poller)
{
    struct run_memory memory;
    const struct plant *first = store_take_memory(poller->store, &memory, poller->now);
    if (!first)
        return false;
    alarm_engine_recall(poller->alarms.engine, &memory.alarms);
    struct id_index places = id_index_of_channels(first);
    for (size_t i = 0, was; i < poller->plant->channel_count; i++) {
        if (!id_index_find(&places, poller->plant->channels[i].setup.id, &was))
            continue;
        monitor_recall(poller_device_of(poller, i)->monitor, i, &memory.channels[was],
                       &first->channels[was], poller->now);
        if (poller->sources[i].text[0])
            continue;
        poller->sources[i] = source_label_of(&memory.channels[was], poller->now);
        struct record label = source_record(poller, i);
        api_publish(poller->api, &label, false);
    }
    id_index_free(&places);
    poller_resume_cable_tests(poller, &memory);
    run_memory_free(&memory);
    return true;
}

static void log_health(struct poller *poller)
{
    struct store_health health = store_health(poller->store);
    if (poller->logged_history_failure != (health.error[0] != '\0'))
        log_line("the history %s%s",
                 health.error[0] ? "cannot be written: " : "is being written again", health.error);
    poller->logged_history_failure = health.error[0];
    if (poller->logged_saved_again != health.saved_again)
        log_line(STORE_SAVED_AGAIN_TEXT);
    poller->logged_saved_again = health.saved_again;
}

void poller_on_store_progress(uv_async_t *progress)
{
    struct poller *poller = progress->data;
    poller->now = clock_now();
    log_health(poller);
    bool recalled = recall(poller);
    const char *gap = store_take_gap(poller->store, poller->now);
    if (gap)
        log_line("%s", gap);
    if (gap || recalled)
        restate(poller);
    poller_publish(poller);
}
