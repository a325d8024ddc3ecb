#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/table.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum { URL, TOKEN, WATCH, JSON };

/* By the daemon's clock where it gives it, since this machine's may differ. */
static void add_duration(struct table *table, json_t *channel)
{
    int64_t since_ms, now_ms = clock_now().wall_ms;
    timestamp_parse(client_text(channel, "sampled_at", "now"), now_ms, &now_ms);
    if (!timestamp_parse(client_text(channel, "since", ""), 0, &since_ms)) {
        table_add(table, "-");
        return;
    }
    int64_t s = now_ms > since_ms ? (now_ms - since_ms) / MS_PER_S : 0;
    if (s < 60)
        table_add(table, "%" PRId64 "s", s);
    else if (s < 3600)
        table_add(table, "%" PRId64 "m%02" PRId64 "s", s / 60, s % 60);
    else if (s < 86400)
        table_add(table, "%" PRId64 "h%02" PRId64 "m", s / 3600, s / 60 % 60);
    else
        table_add(table, "%" PRId64 "d%02" PRId64 "h", s / 86400, s / 3600 % 24);
}

static void add_count(struct table *table, json_t *errors, const char *name)
{
    json_t *count = json_object_get(errors, name), *bounds = json_object_get(errors, "lower_bound");
    bool at_least = false;
    for (size_t i = 0; i < json_array_size(bounds); i++) {
        const char *bound = json_string_value(json_array_get(bounds, i));
        at_least |= bound && strcmp(bound, name) == 0;
    }
    bool sd = json_is_false(json_object_get(errors, "crc_applicable"));
    if (strcmp(name, "crc") == 0 && sd && !json_integer_value(count))
        table_add(table, "n/a");
    else if (!json_is_integer(count))
        table_add(table, "-");
    else
        table_add(table, "%s%" JSON_INTEGER_FORMAT, at_least ? ">=" : "",
                  json_integer_value(count));
}

static void add_note(struct table *table, json_t *channel)
{
    json_t *expect = json_object_get(channel, "expect");
    bool mismatch = strcmp(client_text(expect, "result", ""), "mismatch") == 0;
    const char *cause = client_text(json_object_get(channel, "verdict"), "cause", NULL);
    const char *const notes[] = {
        client_text(channel, "reason", NULL),
        client_text(json_array_get(json_object_get(channel, "faults"), 0), "detail", NULL),
        json_array_size(json_object_get(channel, "faults")) > 1 ? "more faults" : NULL,
        json_is_true(json_object_get(channel, "maintenance")) ? "maintenance" : NULL,
        json_is_true(json_object_get(channel, "protected")) ? "protected" : NULL,
        strcmp(client_text(channel, "direction", ""), "tx") == 0 ? "output" : NULL,
        mismatch ? "unexpected format" : NULL,
        json_is_false(json_object_get(json_object_get(channel, "vpid"), "matches_timing"))
            ? "VPID contradicts timing"
            : NULL,
        strcmp(client_text(channel, "watch", ""), "optional") == 0 ? "optional" : NULL,
        text_equal(cause, "planned_downtime") ? "planned downtime" : NULL,
        text_equal(cause, "no_redundancy") ? "no redundancy" : NULL,
        json_is_true(json_object_get(channel, "simulated")) ? "simulated" : NULL};
    char joined[512] = "";
    for (size_t i = 0; i < COUNT_OF(notes); i++) {
        size_t used = strlen(joined);
        if (notes[i])
            text_format(joined + used, sizeof joined - used, "%s%s", used ? "; " : "", notes[i]);
    }
    const char *name;
    json_t *measurement;
    json_object_foreach (json_object_get(channel, "measurements"), name, measurement) {
        json_t *value = json_object_get(measurement, "value");
        const char *unit = client_text(measurement, "unit", "");
        if (json_is_number(value))
            text_append(joined, sizeof joined, "%s%s %g%s%s", *joined ? "; " : "", name,
                        json_number_value(value), *unit ? " " : "", unit);
    }
    table_add(table, "%s", joined);
}

static void print_table(json_t *channels)
{
    static const char *const headings[] = {"CHANNEL", "NAME", "STATE", "FOR",    "LINK",
                                           "FORMAT",  "CRC",  "EDH",   "LOSSES", "NOTE"};
    struct table table = {.columns = COUNT_OF(headings)};
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    size_t locked = 0;
    for (size_t i = 0; i < json_array_size(channels); i++) {
        json_t *channel = json_array_get(channels, i);
        json_t *link = json_object_get(channel, "link"),
               *errors = json_object_get(channel, "errors");
        const char *level = client_text(link, "level", "");
        locked += strcmp(client_text(channel, "state", ""), "locked") == 0;
        table_add(&table, "%s", client_text(channel, "id", "-"));
        table_add(&table, "%s", client_text(channel, "name", "-"));
        table_add(&table, "%s", client_text(channel, "state", "-"));
        add_duration(&table, channel);
        table_add(&table, "%s%s%s", client_text(link, "standard", "-"), *level ? "-" : "", level);
        table_add(&table, "%s", client_text(json_object_get(channel, "format"), "name", "-"));
        add_count(&table, errors, "crc");
        add_count(&table, errors, "edh");
        add_count(&table, errors, "lock_losses");
        add_note(&table, channel);
    }
    table_print(&table, "");
    printf("\n%zu of %zu locked\n", locked, json_array_size(channels));
}

static bool show(struct client *client, bool watching, bool as_json)
{
    json_t *answer = client_get(client, "/api/v1/channels");
    json_t *channels = json_object_get(answer, "channels");
    if (watching && !as_json)
        cli_next_screen();
    if (!json_is_array(channels)) {
        fflush(stdout);
        log_line("%s", answer ? "the answer is not sdimon's list of channels." : client->error);
    } else if (as_json) { /* one line for each answer while watching */
        json_dumpf(answer, stdout, watching ? JSON_COMPACT : JSON_INDENT(2));
        putchar('\n');
    } else {
        print_table(channels);
    }
    bool shown = json_is_array(channels);
    json_decref(answer);
    return shown;
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    struct client client = {.url = values[URL], .token = values[TOKEN]};
    while (values[WATCH]) {
        show(&client, true, values[JSON]);
        if (fflush(stdout) != 0)
            return EXIT_FAILURE;
        clock_sleep(NS_PER_S);
    }
    return show(&client, false, values[JSON]) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_status = {
    .name = "status",
    .operands = "",
    .summary = "Show a running daemon's channels",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [WATCH] = {"watch", NULL, "Show them again every second"},
                [JSON] = {"json", NULL, "Print the API's JSON instead of a table"}},
    .run = run,
};
