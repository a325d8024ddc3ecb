#include <glib.h>
#include <stdlib.h>

#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/table.h"
#include "daemon/log.h"

enum { URL, TOKEN };
enum { HEALTH_TIMEOUT_S = 3 };

/* Returns whether it is well. Its /healthz is open, so it is sent no token. */
static bool add_peer(struct table *table, const struct client *lister, const json_t *peer)
{
    const char *listed = client_text(peer, "url", "");
    g_autofree char *url =
        g_uri_resolve_relative(client_url(lister), listed, G_URI_FLAGS_ENCODED, NULL);
    struct client client = {.url = url ? url : listed, .token = "", .timeout_s = HEALTH_TIMEOUT_S};
    json_t *health = client_get(&client, "/healthz");
    bool well = health;
    json_decref(health);
    table_add(table, "%s", client_text(peer, "id", ""));
    table_add(table, "%s", client.url);
    table_add(table, "%s", well ? "ok" : client.unreachable ? "no answer" : client.error);
    return well;
}

static int run(const struct cli_arguments *arguments)
{
    struct client client = {.url = arguments->values[URL], .token = arguments->values[TOKEN]};
    json_t *answer = client_get(&client, "/api/v1/peers");
    if (!answer) {
        log_line("%s", client.error);
        return EXIT_FAILURE;
    }
    const json_t *peers = json_object_get(answer, "peers");
    struct table table = {.columns = 3};
    bool all_well = true;
    if (json_array_size(peers) == 0) {
        puts("The configuration has no [peer].");
    } else {
        table_add(&table, "PEER");
        table_add(&table, "URL");
        table_add(&table, "HEALTH");
        for (size_t i = 0; i < json_array_size(peers); i++)
            all_well &= add_peer(&table, &client, json_array_get(peers, i));
        table_print(&table, "");
    }
    json_decref(answer);
    return all_well ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_peers = {
    .name = "peers",
    .operands = "",
    .summary = "List a daemon's peers, and whether each answers from here",
    .options =
        {[URL] = {"url", "URL", CLIENT_URL_HELP}, [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP}},
    .run = run,
};
