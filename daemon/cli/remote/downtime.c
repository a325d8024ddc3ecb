/* Books, lists and ends planned downtime. */
#include <glib.h>

#include "core/base/zone.h"
#include "daemon/cli/remote/listing.h"

#define PATH "/api/v1/downtimes"
#define HEADINGS                                                                                   \
    {                                                                                              \
        "ID", "FOR", "FROM", "UNTIL", "BY", "NOTE"                                                 \
    }

enum { FROM = LISTING_OPTION_COUNT, UNTIL, DURATION, CHANNEL, GROUP, NOTE, TZ };

static void add_downtime(struct table *table, json_t *downtime)
{
    const char *group = client_text(downtime, "group", NULL);
    table_add(table, "%" JSON_INTEGER_FORMAT, json_integer_value(json_object_get(downtime, "id")));
    table_add(table, "%s%s", group ? "group " : "",
              client_text(downtime, "channel", group ? group : "-"));
    table_add(table, "%s", client_text(downtime, "from", "-"));
    table_add(table, "%s", client_text(downtime, "until", "-"));
    table_add(table, "%s%s", client_text(downtime, "by", "-"),
              json_is_true(json_object_get(downtime, "after_the_fact")) ? ", after the fact" : "");
    table_add(table, "%s", client_text(downtime, "note", ""));
}

static const struct listing one = {NULL, HEADINGS, add_downtime, ""};

/* A local time gets its offset here. Any other is the daemon's to read, by its own clock. */
static json_t *time_json(const struct zone *zone, const char *text)
{
    int64_t local_ms;
    return zone && timestamp_parse_local(text, &local_ms)
               ? json_string(timestamp_format(zone_wall_ms(zone, local_ms)).text)
               : json_string(text);
}

static int run_add(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    struct zone zone = {0};
    if (values[TZ] && !zone_load(&zone, values[TZ]))
        return cli_misuse(&cli_downtime_add,
                          "There is no time zone '%s'. Write one such as Europe/London.",
                          values[TZ]);
    json_t *body = json_object();
    const char *not_text = NULL;
    for (size_t i = FROM; i <= NOTE; i++) {
        const char *name = cli_downtime_add.options[i].name;
        if (values[i] &&
            json_object_set_new(body, name,
                                time_json(values[TZ] && i <= UNTIL ? &zone : NULL, values[i])) != 0)
            not_text = name;
    }
    zone_free(&zone);
    struct client client = listing_client(arguments);
    int status =
        not_text ? cli_misuse(&cli_downtime_add, "--%s is not UTF-8.", not_text)
                 : listing_show(&one, arguments, &client, client_post(&client, PATH, body, NULL));
    json_decref(body);
    return status;
}

static int run_list(const struct cli_arguments *arguments)
{
    static const struct listing all = {"downtimes", HEADINGS, add_downtime,
                                       "No downtime is planned."};
    struct client client = listing_client(arguments);
    g_autofree char *period = client_period(arguments->values[FROM], arguments->values[UNTIL]);
    g_autofree char *path = g_strconcat(PATH "?", period, NULL);
    return listing_show(&all, arguments, &client, client_get(&client, path));
}

static int run_end(const struct cli_arguments *arguments)
{
    if (!arguments->operand_count)
        return cli_misuse(&cli_downtime_end, "Give its id. 'sdimon downtime list' shows them.");
    struct client client = listing_client(arguments);
    g_autofree char *id = g_uri_escape_string(arguments->operands[0], NULL, FALSE);
    g_autofree char *path = g_strconcat(PATH "/", id, NULL);
    return listing_show(&one, arguments, &client, client_send(&client, "DELETE", path, NULL, NULL));
}

const struct cli_command cli_downtime_add = {
    .name = "downtime add",
    .operands = "",
    .summary = "Book planned downtime for a channel or a group",
    .options = {LISTING_OPTIONS, [FROM] = {"from", "TIME", "The start; now by default"},
                [UNTIL] = {"until", "TIME", "The end"},
                [DURATION] = {"duration", "LENGTH", "Such as 2h, in place of --until"},
                [CHANNEL] = {"channel", "ID", "The channel"},
                [GROUP] = {"group", "ID", "Or the group"}, [NOTE] = {"note", "TEXT", "Why"},
                [TZ] = {"tz", "ZONE", "Of times that have no offset, such as 2027-01-05T02:00"}},
    .run = run_add,
};

const struct cli_command cli_downtime_list = {
    .name = "downtime list",
    .operands = "",
    .summary = "Show the planned downtime that has not ended, or that of a period",
    .options = {LISTING_OPTIONS, [FROM] = {"from", "TIME", "The period's start, such as -30d"},
                [UNTIL] = {"to", "TIME", "Its end"}},
    .run = run_list,
};

const struct cli_command cli_downtime_end = {
    .name = "downtime end",
    .operands = "ID",
    .max_operands = 1,
    .summary = "End planned downtime now, or cancel it",
    .options = {LISTING_OPTIONS},
    .run = run_end,
};
