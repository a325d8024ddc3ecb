/* Shows a running daemon's answer as a table, or as JSON.
 *
 * Ownership: listing_show() releases the answer. Threading: the main thread. */
#pragma once

#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/table.h"

/* A subcommand's first options. Its own count on from LISTING_OPTION_COUNT. */
enum { LISTING_URL, LISTING_TOKEN, LISTING_JSON, LISTING_OPTION_COUNT };
#define LISTING_OPTIONS                                                                            \
    [LISTING_URL] = {"url", "URL", CLIENT_URL_HELP},                                               \
    [LISTING_TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},                                       \
    [LISTING_JSON] = {"json", NULL, "Print the API's JSON instead of a table"}

struct listing {
    const char *member; /* of the answer, with the rows; NULL where the answer is the one row */
    const char *headings[8];
    void (*add_row)(struct table *table, json_t *row);
    const char *if_empty;
};

struct client listing_client(const struct cli_arguments *arguments);

/* Reports the client's error if `answer` is NULL. Returns the exit status. */
int listing_show(const struct listing *listing, const struct cli_arguments *arguments,
                 const struct client *client, json_t *answer);
