#include <glib.h>

#include "core/base/zone.h"
#include "daemon/cli/remote/listing.h"

enum { FROM = LISTING_OPTION_COUNT, TO };

/* By the schedule's own clocks, where this machine knows its zone. */
static void add_times(struct table *table, json_t *window, const char *tz)
{
    static const char *const ends[] = {"from", "to"};
    struct zone zone;
    zone_load(&zone, tz);
    for (size_t i = 0; i < 2; i++) {
        int64_t ms;
        bool known = timestamp_parse(client_text(window, ends[i], ""), 0, &ms);
        table_add(table, "%s", known ? zone_format_time(&zone, ms).text : "-");
    }
    zone_free(&zone);
}

static void add_schedule(struct table *table, json_t *schedule)
{
    table_add(table, "%s", client_text(schedule, "id", "-"));
    table_add(table, "%s", client_text(schedule, "phase", "-"));
    add_times(table, json_object_get(schedule, "window"), client_text(schedule, "tz", "UTC"));
    table_add(table, "%s", client_text(schedule, "tz", "-"));
    table_add(table, "%zu", json_array_size(json_object_get(schedule, "channels")));
}

static void add_window(struct table *table, json_t *window)
{
    add_times(table, window, client_text(window, "tz", "UTC"));
}

static int show_windows(const struct cli_arguments *arguments, struct client *client)
{
    static const struct listing windows = {
        "windows", {"FROM", "TO"}, add_window, "It has no window in that time."};
    g_autofree char *id = g_uri_escape_string(arguments->operands[0], NULL, FALSE);
    g_autofree char *period = client_period(arguments->values[FROM], arguments->values[TO]);
    g_autofree char *path = g_strdup_printf("/api/v1/schedules/%s/windows?%s", id, period);
    json_t *answer = client_get(client, path), *rows = json_object_get(answer, "windows");
    for (size_t i = 0; !arguments->values[LISTING_JSON] && i < json_array_size(rows); i++)
        json_object_set(json_array_get(rows, i), "tz", json_object_get(answer, "tz"));
    return listing_show(&windows, arguments, client, answer);
}

static int run(const struct cli_arguments *arguments)
{
    static const struct listing schedules = {"schedules",
                                             {"SCHEDULE", "NOW", "FROM", "TO", "ZONE", "CHANNELS"},
                                             add_schedule,
                                             "There is no [schedule]."};
    struct client client = listing_client(arguments);
    if (arguments->operand_count)
        return show_windows(arguments, &client);
    if (arguments->values[FROM] || arguments->values[TO])
        return cli_misuse(&cli_schedules, "--from and --to need a schedule's id.");
    return listing_show(&schedules, arguments, &client, client_get(&client, "/api/v1/schedules"));
}

const struct cli_command cli_schedules = {
    .name = "schedules",
    .operands = "[ID]",
    .max_operands = 1,
    .summary = "Show a running daemon's schedules, or the windows of one",
    .options = {LISTING_OPTIONS, [FROM] = {"from", "TIME", "The start; now by default"},
                [TO] = {"to", "TIME", "The end; a week later by default"}},
    .run = run,
};
