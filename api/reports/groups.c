/* The sums of each group's channels, and then of all that were asked for. */
#include <stdlib.h>
#include <string.h>

#include "api/http/input.h"
#include "api/render/render.h"
#include "api/reports/figures.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

struct group_sum {
    char id[ID_SIZE]; /* empty for all channels */
    int64_t channels, missed, longest_outage_ms;
    bool was_observed;
    struct g826_seconds seconds;
    struct service service;
};

static void add_channel(struct group_sum *group, const struct service *channel,
                        const struct summary *summary)
{
    struct service *sum = &group->service;
    bool is_first = !group->channels++;
    uptime_add(&sum->uptime, &channel->uptime);
    sum->unknown_ms += channel->unknown_ms;
    sum->knows_black |= channel->knows_black;
    sum->knows_frozen |= channel->knows_frozen;
    sum->target = is_first || sum->target == channel->target ? channel->target : 0;
    sum->has_budget = channel->has_budget && (is_first || sum->has_budget);
    sum->budget_ms += channel->budget_ms;
    group->missed += service_misses_target(channel);
    group->longest_outage_ms = time_max(group->longest_outage_ms, summary->outages.longest_ms);
    group->was_observed |= bucket_was_observed(&summary->bucket);
    g826_add(&group->seconds, summary->seconds);
}

static json_t *row_json(const struct report *report, struct group_sum group)
{
    if (group.service.target) /* so that it is rounded once, and not for each channel */
        service_set_target(&group.service, group.service.target);
    json_t *row = json_pack("{ss? sI}", "group", *group.id ? group.id : NULL, "channels",
                            (json_int_t)group.channels);
    report_add_period(report, row);
    figures_add_uptime(row, &group.service.uptime);
    figures_add_integer(row, "longest_outage_ms", true, group.longest_outage_ms);
    figures_add_integer(row, "unknown_ms", true, group.service.unknown_ms);
    figures_add_planned(row, &group.service.uptime);
    figures_add_target(row, &group.service);
    figures_add_integer(row, "channels_missed", true, group.missed);
    figures_add_picture(row, &group.service);
    figures_add_integer(row, "errored_seconds", group.was_observed, group.seconds.errored);
    figures_add_integer(row, "severely_errored_seconds", group.was_observed, group.seconds.severe);
    figures_add_integer(row, "unavailable_seconds", group.was_observed, group.seconds.unavailable);
    return row;
}

static int compare_ids(const void *a, const void *b, void *unused)
{
    (void)unused;
    return g_ascii_strcasecmp(a, b);
}

static struct group_sum *sum_of(GTree *groups, const char *id)
{
    struct group_sum *group = g_tree_lookup(groups, id);
    if (!group) {
        group = alloc_zeroed(1, sizeof *group);
        TEXT_SET(group->id, "%s", id);
        g_tree_insert(groups, group->id, group);
    }
    return group;
}

static gboolean add_group_row(void *id, void *group, void *report)
{
    (void)id;
    report_add_row(report, row_json(report, *(struct group_sum *)group));
    return FALSE;
}

static void read_groups(struct report *report)
{
    /* The other groups of one group's channels would lack their other channels. */
    const char *only = report->query;
    GTree *groups = g_tree_new_full(compare_ids, NULL, NULL, free);
    struct group_sum all = {0};
    report_set_columns(report, row_json(report, all));
    for (size_t i = 0; i < report->selection->count; i++) {
        const struct selected *of = &report->selection->channels[i];
        struct summary summary;
        struct service service = service_read(report, of, &summary);
        add_channel(&all, &service, &summary);
        char ids[NAME_SIZE], *rest = ids;
        TEXT_SET(ids, "%s", of->channel->setup.groups);
        for (const char *id; (id = strsep(&rest, ","));)
            if (*id && (!*only || compare_ids(id, only, NULL) == 0))
                add_channel(sum_of(groups, id), &service, &summary);
    }
    g_tree_foreach(groups, add_group_row, report);
    if (!*only)
        report_add_row(report, row_json(report, all));
    g_tree_destroy(groups);
}

void get_group_report(struct request *request)
{
    static const struct report_kind kind = {"groups", "groups", read_groups};
    const char *group = input_text(request, "group");
    report_start(request, &kind, group ? group : "", group ? strlen(group) + 1 : 1);
}
