/* Puts a channel's settings back as they were before a batch, by ordinary commands.
 *
 * Ownership: a plain value. Threading: the host's. */
#pragma once

#include "core/monitor/batch/sent_command.h"

struct restore {
    size_t channel;
    struct hal_settings target;
    uint32_t commanded; /* settings that are commanded again even if they seem to be back */

    unsigned tried; /* commands, over both rounds */
    struct sent_command sent;
    char failure[NOTE_SIZE]; /* of the last command that failed */
};

/* The settings that a request may change: those that it names, and those that follow from them. */
uint32_t restore_scope(const struct hal_request *request);

/* Returns true once it has done all that it can. */
bool restore_tick(struct restore *restore, const struct batch_host *host,
                  const struct batch_sender *sender);

/* Returns false, with a clause in `why`, unless the channel now shows all of the target. */
bool restore_is_whole(const struct restore *restore, const struct batch_host *host,
                      char why[NOTE_SIZE]);
