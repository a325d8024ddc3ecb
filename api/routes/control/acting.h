/* How the server acts on channels: for a client's request, and for a preset or a cable test.
 *
 * Ownership: a host borrows the state. Threading: the server's thread. */
#pragma once

#include "api/http/request.h"

/* Passes a command through command_submit(). */
void acting_submit(struct api_state *api, const struct command_submission *submission,
                   const struct last_read *read, bool reloading, struct command_verdict *verdict);

/* Tells the poller, and shows the change at once. */
void acting_edit(struct api_state *api, size_t channel, const struct channel_edit *edit,
                 const char *by);

void acting_new_id(char id[COMMAND_ID_SIZE]);

struct batch_host acting_host(struct api_state *api);

/* Has the batches go on now, and then by a timer until they have all ended. */
void acting_run_batches(struct api_state *api);

/* Replies with the status that this refusal of a command has. */
void acting_reply_refused(struct request *request, enum command_outcome outcome,
                          const char *sentence);

/* Returns false after replying why no batch can begin now. */
bool acting_may_begin(struct request *request);
