/* Waits for the end of what the daemon has accepted: a command, a preset or a cable test.
 *
 * Ownership: it takes over `accepted`, and the caller releases the result. Threading: the main
 * thread. */
#pragma once

#include <stdbool.h>

#include "daemon/cli/remote/client.h"

/* Asks for `collection`/ID until `has_ended`. Ctrl-C cancels it. NULL with the cause in the client.
 */
json_t *follow_to_end(struct client *client, const char *collection, json_t *accepted,
                      bool (*has_ended)(const json_t *answer));

/* For those that have "finished_at". */
bool follow_is_finished(const json_t *answer);

void follow_print_json(const json_t *answer);
