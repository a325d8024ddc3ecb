#include "daemon/service/alarm_timer.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

/* A little more than the usual time between polls. */
enum { EARLY_MS = 12 };

static void check_polls(struct alarm_timer *alarms, size_t device, struct moment now)
{
    const struct device_status *latest = alarms->device(alarms->context, device);
    struct device_status *before = &alarms->last_second[device];
    uint64_t made = latest->polls - before->polls, missed = latest->overruns - before->overruns;
    char why[DETAIL_SIZE] = "";
    if (made + missed == 0) /* a long poll interval has none in most seconds */
        return;
    if (missed * 10 > made + missed)
        TEXT_SET(why, "%" PRIu64 " of %" PRIu64 " polls were left out", missed, made + missed);
    alarm_engine_note_health(alarms->engine, ALARM_POLL_OVERRUN, device, why, now);
    *before = *latest;
}

static void check_health(struct alarm_timer *alarms, struct moment now)
{
    char why[DETAIL_SIZE];
    for (size_t i = 0; i < alarms->plant->device_count; i++)
        check_polls(alarms, i, now);
    store_trouble(alarms->store, now, why);
    alarm_engine_note_health(alarms->engine, ALARM_HISTORY_FAILING, 0, why, now);
    *why = '\0';
    if (alarms->sink.trouble)
        alarms->sink.trouble(alarms->sink.context, why);
    alarm_engine_note_health(alarms->engine, ALARM_NOTIFIER_FAILING, 0, why, now);
}

static void on_tick(uv_timer_t *timer)
{
    struct alarm_timer *alarms = timer->data;
    struct moment now = alarms->begin(alarms->context);
    if (now.mono_ns >= alarms->second_ns) {
        alarms->second_ns = now.mono_ns + NS_PER_S;
        check_health(alarms, now);
    }
    if (alarm_engine_tick(alarms->engine, now))
        uv_timer_start(timer, on_tick, 1, ALARM_TICK_NS / NS_PER_MS);
    alarms->end(alarms->context);
}

void alarm_timer_tick_early(struct alarm_timer *alarms)
{
    if (uv_timer_get_due_in(&alarms->timer) > EARLY_MS ||
        !uv_is_active((uv_handle_t *)&alarms->timer))
        return;
    uv_timer_again(&alarms->timer);
    on_tick(&alarms->timer);
}

void alarm_timer_start(struct alarm_timer *alarms, uv_loop_t *loop)
{
    alarms->last_second = alloc_zeroed(alarms->plant->device_count, sizeof *alarms->last_second);
    uv_timer_init(loop, &alarms->timer);
    alarms->timer.data = alarms;
    uv_timer_start(&alarms->timer, on_tick, ALARM_TICK_NS / NS_PER_MS, ALARM_TICK_NS / NS_PER_MS);
}

void alarm_timer_reconfigure(struct alarm_timer *alarms, const struct plant_change *change,
                             const struct alarm_policy *policy, struct moment now)
{
    struct device_status *before = alarms->last_second;
    alarms->plant = change->plant;
    alarms->last_second = alloc_zeroed(alarms->plant->device_count, sizeof *alarms->last_second);
    for (size_t i = 0; i < alarms->plant->device_count; i++)
        if (change->devices.was[i] != PLANT_NOWHERE)
            alarms->last_second[i] = before[change->devices.was[i]];
    free(before);
    alarm_engine_reconfigure(alarms->engine, change, policy, now);
}

void alarm_timer_free(struct alarm_timer *alarms)
{
    free(alarms->last_second);
}
