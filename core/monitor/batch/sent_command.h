/* One command of a batch, from its submission to its end.
 *
 * Ownership: a plain value, zeroed to start. Threading: the host's. */
#pragma once

#include "core/monitor/batch/forecast.h"

struct sent_command {
    size_t channel;
    char id[COMMAND_ID_SIZE]; /* empty: none is under way */
    char failure[NOTE_SIZE];  /* of the last one, as a clause; empty if it went well */
    bool cancelled;
};

/* Who sends a batch's commands, and whom they may disturb. */
struct batch_sender {
    char by[ID_SIZE];
    struct consent consent;
};

/* It is forced only if it needs that and the consent covers it. One that would write nothing is
 * left out, unless it is to be sent `anyway`, which makes it what drift is judged against. */
void sent_command_start(struct sent_command *sent, const struct batch_host *host,
                        const struct batch_sender *sender, size_t channel,
                        const struct hal_request *request, bool anyway);

/* Whether it is still under way. */
bool sent_command_is_busy(struct sent_command *sent, const struct batch_host *host);

void sent_command_cancel(struct sent_command *sent, const struct batch_host *host, const char *by);
