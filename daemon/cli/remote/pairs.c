#include "daemon/cli/cli.h"
#include "daemon/cli/remote/listing.h"

static void add_leg(struct table *table, json_t *leg)
{
    json_t *up = json_object_get(leg, "up");
    table_add(table, "%s: %s", client_text(leg, "channel", "-"),
              json_is_true(up)    ? client_text(leg, "format", "up")
              : json_is_false(up) ? "down"
                                  : "not seen");
}

static void add_pair(struct table *table, json_t *pair)
{
    table_add(table, "%s", client_text(pair, "id", "-"));
    table_add(table, "%s", client_text(pair, "state", "-"));
    add_leg(table, json_object_get(pair, "main"));
    add_leg(table, json_object_get(pair, "backup"));
    table_add(table, "%s",
              json_is_true(json_object_get(pair, "formats_differ")) ? "the formats differ"
              : json_is_false(json_object_get(pair, "required"))    ? "not required now"
                                                                    : "");
}

static int run(const struct cli_arguments *arguments)
{
    static const struct listing pairs = {
        "pairs", {"PAIR", "STATE", "MAIN", "BACKUP", "NOTE"}, add_pair, "There is no [pair]."};
    struct client client = listing_client(arguments);
    return listing_show(&pairs, arguments, &client, client_get(&client, "/api/v1/pairs"));
}

const struct cli_command cli_pairs = {
    .name = "pairs",
    .operands = "",
    .summary = "Show a running daemon's mains and backups",
    .options = {LISTING_OPTIONS},
    .run = run,
};
