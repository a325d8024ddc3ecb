#include "api/reports/figures.h"

#include "api/render/render.h"
#include "core/model/plant/target.h"

/* The time that a target is about. */
static int64_t needed_ms(const struct uptime *uptime)
{
    return uptime->up_ms + uptime->down_ms - uptime->planned_ms;
}

static int64_t budget_left_ms(const struct service *service)
{
    return service->budget_ms - (service->uptime.down_ms - service->uptime.planned_ms);
}

void service_set_target(struct service *service, uint32_t target)
{
    service->target = target;
    service->has_budget = target;
    service->budget_ms = target ? target_budget_ms(target, needed_ms(&service->uptime)) : 0;
}

bool service_misses_target(const struct service *service)
{
    return service->has_budget && budget_left_ms(service) < 0;
}

struct service service_read(struct report *report, const struct selected *channel,
                            struct summary *summary)
{
    struct period period = report->period;
    struct planned planned = report_select(report, &report->reader, channel);
    summary_read(&report->reader, period.from_ms, period.to_ms, summary);
    const struct history_bucket *bucket = &summary->bucket;
    struct service service = {.uptime = {.length_ms = summary->length_ms,
                                         .up_ms = bucket->ms_in[STATE_LOCKED],
                                         .down_ms = bucket_down_ms(bucket),
                                         .outages = summary->outages.count,
                                         .wrong_format_ms = bucket->unexpected_format_ms},
                              .unknown_ms = bucket->ms_in[STATE_UNOBSERVED] +
                                            bucket->ms_in[STATE_UNREACHABLE],
                              .knows_black = channel->channel->alarms_on_black,
                              .knows_frozen = channel->channel->alarms_on_freeze};
    uptime_add_parts(
        &report->reader, &planned,
        &(struct uptime_steps){(int64_t[]){period.from_ms, period.to_ms}, &service.uptime, 1});
    planned_free(&planned);
    service_set_target(&service, channel->channel->target);
    return service;
}

json_t *figures_percent(int64_t part, int64_t whole)
{
    return whole ? json_real(100 * ((double)part / (double)whole)) : json_null();
}

void figures_add_integer(json_t *row, const char *name, bool known, int64_t value)
{
    json_object_set_new(row, name, known ? json_integer(value) : json_null());
}

void figures_add_shares(json_t *row, const struct uptime *uptime)
{
    int64_t counted_ms = uptime->up_ms + uptime->down_ms;
    render_add(row, json_pack("{so so}", "availability_percent",
                              figures_percent(uptime->up_ms, counted_ms), "coverage_percent",
                              figures_percent(counted_ms, uptime->length_ms)));
}

void figures_add_uptime(json_t *row, const struct uptime *uptime)
{
    figures_add_shares(row, uptime);
    figures_add_integer(row, "outages", true, uptime->outages);
    figures_add_integer(row, "up_ms", true, uptime->up_ms);
    figures_add_integer(row, "down_ms", true, uptime->down_ms);
}

void figures_add_planned(json_t *row, const struct uptime *uptime)
{
    figures_add_integer(row, "planned_down_ms", true, uptime->planned_ms);
    figures_add_integer(row, "after_the_fact_ms", true, uptime->after_the_fact_ms);
    json_object_set_new(row, "sla_percent", figures_percent(uptime->up_ms, needed_ms(uptime)));
}

static json_t *target_json(const struct service *service)
{
    int64_t whole_ms = needed_ms(&service->uptime);
    if (service->target)
        return json_real((double)service->target / TARGET_PER_PERCENT);
    return figures_percent(whole_ms - service->budget_ms, service->has_budget ? whole_ms : 0);
}

void figures_add_target(json_t *row, const struct service *service)
{
    bool is_judged = service->has_budget && needed_ms(&service->uptime);
    int64_t left_ms = budget_left_ms(service);
    render_add(row,
               json_pack("{so so so}", "target_percent", target_json(service), "target_met",
                         is_judged ? json_boolean(left_ms >= 0) : json_null(), "target_in_doubt",
                         is_judged ? json_boolean(left_ms >= 0 && service->unknown_ms > left_ms)
                                   : json_null()));
    figures_add_integer(row, "budget_ms", is_judged, service->budget_ms);
    figures_add_integer(row, "budget_left_ms", is_judged, left_ms);
}

void figures_add_picture(json_t *row, const struct service *service)
{
    const struct uptime *uptime = &service->uptime;
    bool was_seen = uptime->up_ms || uptime->down_ms;
    figures_add_integer(row, "wrong_format_ms", was_seen, uptime->wrong_format_ms);
    figures_add_integer(row, "black_ms", was_seen && (service->knows_black || uptime->black_ms),
                        uptime->black_ms);
    figures_add_integer(row, "frozen_ms", was_seen && (service->knows_frozen || uptime->frozen_ms),
                        uptime->frozen_ms);
}
