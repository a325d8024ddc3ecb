/* What the daemon gives the HTTP server, and the changes that it gets back.
 *
 * Ownership and threading: see api/api.h. A change is a plain value. */
#pragma once

#include "api/auth/access.h"
#include "api/state/snapshot.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/model/notifier_status.h"
#include "core/store/store.h"

/* What a client asks of the poller. It travels packed, so its zero words take no room. */
struct api_change {
    enum {
        CHANGE_COMMAND,
        CHANGE_CANCEL,
        CHANGE_PROTECT,
        CHANGE_FAULT,
        CHANGE_RECORD,
        CHANGE_WATCH,
        CHANGE_EXPECT,
        CHANGE_UNDER_TEST,
        CHANGE_KEEP, /* a record of a batch. From here on they are of no one channel */
        CHANGE_ACKNOWLEDGE,
        CHANGE_SILENCE
    } kind;
    struct channel_handle channel; /* for those before CHANGE_KEEP */
    char by[ID_SIZE];
    bool more_follow; /* acknowledgements of the same request */
    union {
        struct record record;             /* a command to run; a note or a source label to keep */
        char command_id[COMMAND_ID_SIZE]; /* to cancel */
        bool protected;
        bool under_test;
        struct expectation expect;
        struct sim_fault fault;
        struct arming arming;
        struct alarm alarm;
        struct silence silence;
    };
};

struct api_options {
    int listener;
    const struct plant *plant;
    const struct access_rules *access;
    struct snapshot *snapshot;
    struct store *store;
    struct moment (*clock)(void);
    void (*submit)(void *context, const struct api_change *change);
    size_t (*changes_waiting)(void *context);
    void *context;
    int64_t last_silence_id;
    bool (*picture)(void *context, struct channel_handle channel, struct sdi_thumbnail *thumbnail);
    struct notifier_hooks notifiers;
    void (*on_paused)(void *pauser);
    void *pauser;
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
};

/* Submits a change to the channel at this place in the plant. */
static inline void api_submit_for_channel(const struct api_options *options, size_t channel,
                                          struct api_change *change)
{
    change->channel = options->plant->handles.of_place[channel];
    options->submit(options->context, change);
}
