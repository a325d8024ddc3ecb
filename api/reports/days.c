/* The sums of the channels for each day of the zone. */
#include <stdlib.h>

#include "api/http/reply.h"
#include "api/reports/figures.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"

/* Returns how many days there are, or one more than the limit. */
static size_t find_edges(const struct report *report, int64_t edges_ms[MAX_REPORT_DAYS + 2])
{
    const struct zone *zone = &report->selection->zone;
    int64_t from_ms = report->period.from_ms, to_ms = report->period.to_ms;
    int64_t midnight_ms = time_floor(from_ms + zone_offset_ms(zone, from_ms), MS_PER_DAY);
    size_t count = 0;
    edges_ms[0] = from_ms;
    while (edges_ms[count] < to_ms && count <= MAX_REPORT_DAYS) {
        midnight_ms += MS_PER_DAY;
        int64_t edge_ms = time_min(zone_wall_ms(zone, midnight_ms), to_ms);
        if (edge_ms > edges_ms[count]) /* a zone may skip a whole day */
            edges_ms[++count] = edge_ms;
    }
    return count;
}

static json_t *row_json(const struct report *report, struct period day,
                        const struct service *service)
{
    json_t *row = json_pack("{ss# so so}", "date",
                            zone_format_time(&report->selection->zone, day.from_ms).text,
                            (int)sizeof "2026-03-05" - 1, "from", report_time(report, day.from_ms),
                            "to", report_time(report, day.to_ms));
    figures_add_uptime(row, &service->uptime);
    figures_add_planned(row, &service->uptime);
    figures_add_picture(row, service);
    return row;
}

static void read_days(struct report *report)
{
    int64_t edges_ms[MAX_REPORT_DAYS + 2];
    size_t count = find_edges(report, edges_ms);
    if (count > MAX_REPORT_DAYS) {
        reply_problem(report->request, MHD_HTTP_BAD_REQUEST,
                      "That period has over %d days. Ask for a shorter one.", MAX_REPORT_DAYS);
        return;
    }
    struct uptime_steps days = {edges_ms, alloc_zeroed(count, sizeof *days.sums), count};
    struct service service = {0};
    report_set_columns(report, row_json(report, report->period, &service));
    for (size_t i = 0; i < report->selection->count; i++) {
        const struct selected *of = &report->selection->channels[i];
        struct planned planned = report_select(report, &report->reader, of);
        uptime_add_states(&report->reader, &days);
        uptime_add_parts(&report->reader, &planned, &days);
        planned_free(&planned);
        service.knows_black |= of->channel->alarms_on_black;
        service.knows_frozen |= of->channel->alarms_on_freeze;
    }
    for (size_t day = 0; day < count; day++) {
        service.uptime = days.sums[day];
        report_add_row(
            report, row_json(report, (struct period){edges_ms[day], edges_ms[day + 1]}, &service));
    }
    free(days.sums);
}

void get_day_report(struct request *request)
{
    static const struct report_kind kind = {"days", "days", read_days};
    report_start(request, &kind, NULL, 0);
}
