#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/names.h"
#include "core/base/text.h"
#include "core/model/channel.h"
#include "daemon/cli/remote/listing.h"
#include "daemon/cli/report/report_tables.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum { CSV = LISTING_OPTION_COUNT, MONTH, FROM, TO, TZ, GROUP, CHANNEL };
enum { TIMEOUT_S = 120 };

struct asker {
    struct client client;
    const char *values[MAX_OPTIONS];
    struct zone zone;
    char from[sizeof(struct timestamp)], to[sizeof(struct timestamp)];
};

/* "2026-03", "this" or "last". */
static bool set_month(struct asker *asker, const char *text)
{
    struct timestamp now = zone_format_time(&asker->zone, clock_now().wall_ms);
    bool is_last = strcmp(text, "last") == 0, is_named = !is_last && strcmp(text, "this") != 0;
    char first[sizeof now];
    int64_t local_ms;
    TEXT_SET(first, "%.*s-01", is_named ? 8 : 7, is_named ? text : now.text);
    if (!timestamp_parse_local(first, &local_ms))
        return false;

    if (is_last)
        TEXT_SET(first, "%.7s-01", timestamp_format(local_ms - MS_PER_DAY).text);
    timestamp_parse_local(first, &local_ms);
    TEXT_SET(asker->from, "%s", first);
    TEXT_SET(asker->to, "%.7s-01", timestamp_format(local_ms + 32 * MS_PER_DAY).text);
    asker->values[FROM] = asker->from;
    asker->values[TO] = asker->to;
    return true;
}

static char *path_of(const struct asker *asker, const char *route, const char *more)
{
    GString *path = g_string_new(NULL);
    g_string_printf(path, "/api/v1/%s?%s", route, more);
    for (size_t i = FROM; i <= CHANNEL; i++) {
        if (!asker->values[i])
            continue;
        g_string_append_printf(path, "&%s=", cli_report.options[i].name);
        g_string_append_uri_escaped(path, asker->values[i], NULL, FALSE);
    }
    return g_string_free(path, FALSE);
}

/* Adds every page of a table to the report. The first answer fixes the period for the others. */
static bool fetch_table(struct asker *asker, const struct report_table *table, json_t *report)
{
    char route[ID_SIZE], more[NAME_SIZE] = "include=removed";
    TEXT_SET(route, "reports/%s", table->route);
    for (const char *next = ""; next;) {
        g_autofree char *path = path_of(asker, route, more);
        json_t *answer = client_get(&asker->client, path);
        if (!answer)
            return false;
        json_array_extend(json_object_get(report, table->name),
                          json_object_get(answer, table->name));
        next = client_text(answer, "next", NULL);
        TEXT_SET(more, "include=removed&limit=10000&cursor=%s", next ? next : "");
        next = next ? more : NULL;
        json_object_del(answer, "next");
        json_object_update_missing(report, answer);
        json_decref(answer);
        asker->values[FROM] = client_text(report, "from", NULL);
        asker->values[TO] = client_text(report, "to", NULL);
    }
    return true;
}

static void print_report(const struct asker *asker, json_t *report, const struct report_table *only)
{
    char title[NAME_SIZE];
    TEXT_SET(title, "%s to %s (%s)", client_text(report, "local_from", "?"),
             client_text(report, "local_to", "?"), client_text(report, "tz", "?"));
    puts(title);
    for (const struct report_table *table = report_tables; table < report_tables + REPORT_TABLES;
         table++) {
        json_t *rows = json_object_get(report, table->name);
        if (only ? table != only : !json_array_size(rows))
            continue;
        printf("\n%s\n", table->title);
        report_table_print(table, rows, &asker->zone);
    }
}

static bool show(struct asker *asker, const struct report_table *only)
{
    json_t *report = json_object();
    bool fetched = true;
    for (const struct report_table *table = report_tables;
         fetched && table < report_tables + REPORT_TABLES; table++) {
        /* The sums of a part of a group would mislead. */
        bool is_wanted =
            only ? table == only : !asker->values[CHANNEL] || strcmp(table->name, "groups") != 0;
        if (is_wanted && !json_object_get(report, table->name))
            fetched = fetch_table(asker, table, report);
    }
    if (fetched && asker->values[LISTING_JSON]) {
        json_dumpf(report, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
        putchar('\n');
    } else if (fetched) {
        print_report(asker, report, only);
    }
    json_decref(report);
    return fetched;
}

/* A NULL table is the events. */
static bool save_csv(struct asker *asker, const struct report_table *table)
{
    char route[ID_SIZE];
    TEXT_SET(route, "%s%s", table ? "reports/" : "", table ? table->route : "events");
    if (!table && !asker->values[FROM] && !asker->values[TO])
        asker->values[FROM] = "-24h";
    g_autofree char *path =
        path_of(asker, route, table ? "format=csv&include=removed" : "format=csv");
    return client_save(&asker->client, path, stdout);
}

static int ask(struct asker *asker, const char *name)
{
    const char *const *values = asker->values;
    bool is_events = text_equal(name, "events");
    int found = name ? names_find(NAMES(report_tables), name) : -1;
    const struct report_table *table = found < 0 ? NULL : &report_tables[found];
    if (name && !table && !is_events)
        return cli_misuse(
            &cli_report,
            "There is no table '%.80s'. There are groups, pairs, channels, downtimes, "
            "days, outages and events.",
            name);
    if (values[CSV] && (values[LISTING_JSON] || text_equal(name, "downtimes")))
        return cli_misuse(&cli_report, "--csv goes with neither --json nor the table 'downtimes'.");
    if (is_events && !values[CSV])
        return cli_misuse(&cli_report, "The table 'events' needs --csv.");
    if (values[MONTH] && (values[FROM] || values[TO]))
        return cli_misuse(&cli_report, "Give either --month, or --from and --to.");
    if (values[MONTH] && !set_month(asker, values[MONTH]))
        return cli_misuse(&cli_report,
                          "--month is '%.80s'. Write it like 2026-03, or this, or last.",
                          values[MONTH]);
    if (values[CSV] && !name)
        table = &report_tables[names_find(NAMES(report_tables), "channels")];
    if (values[CSV] ? save_csv(asker, table) : show(asker, table))
        return EXIT_SUCCESS;
    log_line("%s", asker->client.error);
    return EXIT_FAILURE;
}

static int run(const struct cli_arguments *arguments)
{
    struct asker asker = {.client = listing_client(arguments)};
    const char *zone = arguments->values[TZ];
    asker.client.timeout_s = TIMEOUT_S;
    memcpy(asker.values, arguments->values, sizeof asker.values);
    if (!zone_load(&asker.zone, zone ? zone : "UTC"))
        return cli_misuse(&cli_report, "--tz is '%.80s'. Name a zone, such as Europe/London.",
                          zone);
    int status = ask(&asker, arguments->operand_count ? arguments->operands[0] : NULL);
    zone_free(&asker.zone);
    return status;
}

const struct cli_command cli_report = {
    .name = "report",
    .operands = "[groups|pairs|channels|downtimes|days|outages|events]",
    .max_operands = 1,
    .summary = "Print a running daemon's report on availability, or one table of it",
    .options =
        {LISTING_OPTIONS, [CSV] = {"csv", NULL, "Print one table as CSV; by default the channels"},
         [MONTH] = {"month", "MONTH", "Such as 2026-03, or this, or last"},
         [FROM] = {"from", "TIME", "The start; by default 24 hours before the end"},
         [TO] = {"to", "TIME", "The end; by default now"},
         [TZ] = {"tz", "ZONE", "For dates and local times, such as Europe/London; UTC by default"},
         [GROUP] = {"group", "ID", "Only the channels of this group"},
         [CHANNEL] = {"channel", "IDS", "Only these channels, split on commas"}},
    .run = run,
};
