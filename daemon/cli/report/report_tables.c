#include "daemon/cli/report/report_tables.h"

#include <glib.h>
#include <inttypes.h>
#include <math.h>

#include "core/base/moment.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/table.h"

struct cell {
    struct table *table;
    json_t *row, *value;
    const struct zone *zone;
};

struct report_column {
    const char *heading; /* NULL after the last */
    const char *member;
    void (*add)(const struct cell *cell); /* for a value that is not null */
    const char *if_null;
};

static void add_text(const struct cell *cell)
{
    table_add(cell->table, "%s", json_is_string(cell->value) ? json_string_value(cell->value) : "");
}

static void add_count(const struct cell *cell)
{
    table_add(cell->table, "%" JSON_INTEGER_FORMAT, json_integer_value(cell->value));
}

/* Rounded down, so that only a perfect period reads 100. */
static void add_percent(const struct cell *cell)
{
    table_add(cell->table, "%.4f%%", floor(json_number_value(cell->value) * 1e4 + 1e-7) / 1e4);
}

static void add_length(const struct cell *cell)
{
    json_int_t ms = json_integer_value(cell->value), size_ms = ms < 0 ? -ms : ms;
    const char *sign = ms < 0 ? "-" : "";
    int64_t s = size_ms / MS_PER_S;
    if (s < 60)
        table_add(cell->table, "%gs", (double)ms / MS_PER_S);
    else if (s < 3600)
        table_add(cell->table, "%s%" PRId64 "m%02" PRId64 "s", sign, s / 60, s % 60);
    else
        table_add(cell->table, "%s%" PRId64 "h%02" PRId64 "m%02" PRId64 "s", sign, s / 3600,
                  s / 60 % 60, s % 60);
}

static void add_time(const struct cell *cell)
{
    int64_t wall_ms = 0;
    timestamp_parse(json_is_string(cell->value) ? json_string_value(cell->value) : "", 0, &wall_ms);
    table_add(cell->table, "%s", zone_format_time(cell->zone, wall_ms).text);
}

static void add_target(const struct cell *cell)
{
    json_t *met = json_object_get(cell->row, "target_met");
    table_add(cell->table, "%.9g%%%s%s", json_number_value(cell->value),
              json_is_true(met)    ? " met"
              : json_is_false(met) ? " MISSED"
                                   : "",
              json_is_true(json_object_get(cell->row, "target_in_doubt")) ? ", as far as seen"
                                                                          : "");
}

static void add_booking(const struct cell *cell)
{
    table_add(cell->table, "%s", json_is_true(cell->value) ? "after the fact" : "ahead");
}

static void add_notes(const struct cell *cell)
{
    GString *text = g_string_new(client_text(cell->row, "incident_cause", ""));
    for (size_t i = 0; i < json_array_size(cell->value); i++) {
        json_t *note = json_array_get(cell->value, i);
        g_string_append_printf(text, "%s%s: %s", text->len ? " | " : "",
                               client_text(note, "by", ""), client_text(note, "text", ""));
    }
    table_add(cell->table, "%s", g_strdelimit(text->str, "\r\n", ' '));
    g_string_free(text, TRUE);
}

#define COLUMN(heading, member, kind)                                                              \
    {                                                                                              \
        heading, member, add_##kind, "-"                                                           \
    }
#define UPTIME                                                                                     \
    COLUMN("AVAILABLE", "availability_percent", percent),                                          \
        COLUMN("COVERAGE", "coverage_percent", percent), COLUMN("OUTAGES", "outages", count),      \
        COLUMN("DOWN", "down_ms", length)
#define PLANNED                                                                                    \
    COLUMN("PLANNED", "planned_down_ms", length),                                                  \
        COLUMN("AFTER-THE-FACT", "after_the_fact_ms", length)
#define SLA COLUMN("SLA", "sla_percent", percent)
#define TARGET                                                                                     \
    COLUMN("TARGET", "target_percent", target), COLUMN("BUDGET-LEFT", "budget_left_ms", length)
#define PICTURE                                                                                    \
    COLUMN("WRONG-FORMAT", "wrong_format_ms", length), COLUMN("BLACK", "black_ms", length),        \
        COLUMN("FROZEN", "frozen_ms", length)

static const struct report_column channels[] = {
    COLUMN("CHANNEL", "id", text), UPTIME, PLANNED, SLA, TARGET, PICTURE, {0}};
static const struct report_column groups[] = {
    {"GROUP", "group", add_text, "(all)"}, UPTIME, PLANNED, SLA, TARGET, PICTURE, {0}};
static const struct report_column pairs[] = {COLUMN("PAIR", "id", text),
                                             UPTIME,
                                             PLANNED,
                                             SLA,
                                             TARGET,
                                             COLUMN("DEGRADED", "degraded_ms", length),
                                             COLUMN("CANNOT-TELL", "cannot_tell_ms", length),
                                             {0}};
static const struct report_column days[] = {
    COLUMN("DAY", "date", text), UPTIME, PLANNED, SLA, PICTURE, {0}};
static const struct report_column outages[] = {COLUMN("START", "from", time),
                                               COLUMN("CHANNEL", "channel", text),
                                               COLUMN("LENGTH", "duration_ms", length),
                                               COLUMN("CAUSE", "cause", text),
                                               {"ENDED-BY", "ended_by", add_text, "(not yet)"},
                                               COLUMN("SOURCE", "source", text),
                                               PLANNED,
                                               COLUMN("NOTES", "notes", notes),
                                               {0}};
static const struct report_column downtimes[] = {COLUMN("FROM", "from", time),
                                                 COLUMN("UNTIL", "until", time),
                                                 COLUMN("CHANNEL", "channel", text),
                                                 COLUMN("GROUP", "group", text),
                                                 COLUMN("ENTERED", "after_the_fact", booking),
                                                 COLUMN("BY", "by", text),
                                                 COLUMN("NOTE", "note", text),
                                                 {0}};

const struct report_table report_tables[REPORT_TABLES] = {
    {"groups", "Groups", "groups", groups},
    {"pairs", "Pairs", "pairs", pairs},
    {"channels", "Channels", "availability", channels},
    {"downtimes", "Planned downtime", "availability", downtimes},
    {"days", "Days", "days", days},
    {"outages", "Outages", "outages", outages}};

void report_table_print(const struct report_table *kind, json_t *rows, const struct zone *zone)
{
    struct table table = {0};
    for (; kind->columns[table.columns].heading; table.columns++)
        table_add(&table, "%s", kind->columns[table.columns].heading);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        for (const struct report_column *column = kind->columns; column->heading; column++) {
            json_t *row = json_array_get(rows, i), *value = json_object_get(row, column->member);
            if (!value || json_is_null(value))
                table_add(&table, "%s", column->if_null);
            else
                column->add(&(struct cell){&table, row, value, zone});
        }
    }
    table_print(&table, "");
}
