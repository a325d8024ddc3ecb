#include "daemon/cli/remote/listing.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "daemon/log.h"

struct client listing_client(const struct cli_arguments *arguments)
{
    return (struct client){.url = arguments->values[LISTING_URL],
                           .token = arguments->values[LISTING_TOKEN]};
}

static void print_rows(const struct listing *listing, json_t *rows)
{
    struct table table = {0};
    while (table.columns < COUNT_OF(listing->headings) && listing->headings[table.columns])
        table_add(&table, "%s", listing->headings[table.columns++]);
    for (size_t i = 0; i < json_array_size(rows); i++)
        listing->add_row(&table, json_array_get(rows, i));
    table_print(&table, "");
}

int listing_show(const struct listing *listing, const struct cli_arguments *arguments,
                 const struct client *client, json_t *answer)
{
    if (!answer) {
        log_line("%s", client->error);
        return EXIT_FAILURE;
    }
    json_t *rows = listing->member ? json_incref(json_object_get(answer, listing->member))
                                   : json_pack("[O]", answer);
    if (arguments->values[LISTING_JSON]) {
        json_dumpf(answer, stdout, JSON_INDENT(2));
        putchar('\n');
    } else if (json_array_size(rows)) {
        print_rows(listing, rows);
    } else {
        puts(listing->if_empty);
    }
    json_decref(rows);
    json_decref(answer);
    return EXIT_SUCCESS;
}
