/* The availability of each pair whose legs were both asked for. */
#include <stdlib.h>

#include "api/reports/figures.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/store/report/pair_uptime.h"

static json_t *row_json(const struct report *report, const struct pair_setup *pair,
                        const char *const legs[PAIR_LEGS], const struct pair_uptime *figures)
{
    struct service service = {.uptime = figures->uptime, .unknown_ms = figures->cannot_tell_ms};
    service_set_target(&service, pair->target);
    json_t *row = json_pack("{ss ss ss ss}", "id", pair->id, "name", pair->name, "main",
                            legs[PAIR_MAIN], "backup", legs[PAIR_BACKUP]);
    report_add_period(report, row);
    figures_add_uptime(row, &service.uptime);
    figures_add_integer(row, "longest_outage_ms", true, figures->longest_outage_ms);
    figures_add_integer(row, "degraded_ms", true, figures->degraded_ms);
    figures_add_integer(row, "idle_ms", true, figures->idle_ms);
    figures_add_integer(row, "cannot_tell_ms", true, figures->cannot_tell_ms);
    figures_add_planned(row, &service.uptime);
    figures_add_target(row, &service);
    return row;
}

static void add_pair(struct report *report, const struct pair_setup *pair,
                     const struct selected *const legs[PAIR_LEGS], struct channel_reader *second)
{
    struct channel_reader *const readers[PAIR_LEGS] = {&report->reader, second};
    struct planned planned[PAIR_LEGS];
    const char *ids[PAIR_LEGS];
    for (size_t leg = 0; leg < PAIR_LEGS; leg++) {
        planned[leg] = report_select(report, readers[leg], legs[leg]);
        ids[leg] = legs[leg]->channel->setup.id;
    }
    struct pair_uptime figures = pair_uptime_read(readers, planned, report->period);
    report_add_row(report, row_json(report, pair, ids, &figures));
    for (size_t leg = 0; leg < PAIR_LEGS; leg++)
        planned_free(&planned[leg]);
}

static void read_pairs(struct report *report)
{
    const struct plant *plant = report->plant;
    report_set_columns(report, row_json(report, &(struct pair_setup){0}, (const char *[]){"", ""},
                                        &(struct pair_uptime){0}));
    const struct selected *(*legs)[PAIR_LEGS] = alloc_zeroed(plant->pair_count, sizeof *legs);
    for (size_t i = 0; i < report->selection->count; i++) {
        const struct selected *of = &report->selection->channels[i];
        if (!of->channel->pair)
            continue;
        size_t pair = of->channel->pair - 1, place = (size_t)(of->channel - plant->channels);
        legs[pair][pair_role_of(&plant->pairs[pair], place)] = of;
    }
    struct channel_reader second;
    channel_reader_open(&second, report->reader.db);
    for (size_t i = 0; i < plant->pair_count; i++)
        if (legs[i][PAIR_MAIN] && legs[i][PAIR_BACKUP])
            add_pair(report, &plant->pairs[i], legs[i], &second);
    int error = channel_reader_close(&second);
    if (report->reader.error == SQLITE_OK)
        report->reader.error = error;
    free(legs);
}

void get_pair_report(struct request *request)
{
    static const struct report_kind kind = {"pairs", "pairs", read_pairs};
    report_start(request, &kind, NULL, 0);
}
