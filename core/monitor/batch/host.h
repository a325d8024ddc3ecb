/* What a batch of changes, a preset or a cable test, needs of the daemon. It acts as a client
 * does: it sees the latest statuses, and each of its commands goes through command_submit().
 *
 * Ownership: a host is borrowed for one call. A batch keeps places in the plant, so the plant must
 * not change while one is at work. Threading: the thread that owns the list of commands. */
#pragma once

#include "core/monitor/command/submit.h"

/* A change to what the daemon keeps of a channel. It writes no register, and cannot fail. */
struct channel_edit {
    enum channel_edit_kind { EDIT_WATCH, EDIT_EXPECT, EDIT_SOURCE, EDIT_UNDER_TEST } kind;
    union {
        struct arming arming;
        struct expectation expect;
        char source[SOURCE_SIZE];
        bool under_test;
    };
};

struct poll_mark {
    uint64_t count;
    int64_t mono_ns;
};

struct batch_host {
    void *context;
    const struct plant *plant;
    const struct channel_status *statuses; /* one for each channel */
    struct moment now;
    bool out_of_time; /* the daemon is about to exit, so a batch must end in this call */

    const char *(*source)(void *context, size_t channel); /* its label, or "" */
    struct poll_mark (*last_poll)(void *context, size_t channel);
    void (*last_read)(void *context, size_t channel, struct last_read *read);
    bool (*has_commands)(void *context, size_t channel);
    /* Gives the submission its id. */
    void (*submit)(void *context, struct command_submission *submission,
                   const struct last_read *read, struct command_verdict *verdict);
    const struct command *(*command)(void *context, const char *id); /* NULL if it is forgotten */
    void (*cancel)(void *context, size_t channel, const char *id, const char *by);
    void (*edit)(void *context, size_t channel, const struct channel_edit *edit, const char *by);
    void (*keep)(void *context, const struct record *record);
};

static inline const char *host_channel_id(const struct batch_host *host, size_t channel)
{
    return host->plant->channels[channel].setup.id;
}
