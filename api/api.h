/* The HTTP server, on a thread and a libuv loop of its own.
 *
 * Ownership: it takes the listening socket, and borrows all else in its options until api_stop(),
 * or until it has been given others and api_is_current(). Threading: call these from one thread;
 * the callbacks come on the server's. */
#pragma once

#include "api/auth/access.h"
#include "api/state/snapshot.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/model/notifier_status.h"
#include "core/store/store.h"

/* What a client asks of the poller. */
struct api_change {
    size_t channel;
    enum {
        CHANGE_COMMAND,
        CHANGE_CANCEL,
        CHANGE_PROTECT,
        CHANGE_FAULT,
        CHANGE_RECORD,
        CHANGE_WATCH,
        CHANGE_ACKNOWLEDGE,
        CHANGE_SILENCE
    } kind;
    char by[ID_SIZE];
    struct record command; /* to run or to cancel; or a note or a source label to keep */
    bool protected;
    struct sim_fault fault;
    enum channel_watch watch;
    struct alarm alarm;
    struct silence silence;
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
    bool (*picture)(void *context, size_t channel, struct sdi_thumbnail *thumbnail);
    struct notifier_hooks notifiers;
    void (*on_paused)(void *pauser);
    void *pauser;
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
};

struct api;

/* Clients can connect, and records be published, but nothing is answered before api_start().
 * NULL if the HTTP library refuses. */
struct api *api_create(const struct api_options *options);
void api_start(struct api *api);

/* Returns at once. The server then calls `on_paused`, and does nothing until api_resume(). */
void api_pause(struct api *api);
void api_resume(struct api *api);

/* These four are for a server that is paused, or not yet started. */
void api_recall(struct api *api, const struct channel_memory *memories); /* the source labels */
void api_set_access(struct api *api, const struct access_rules *access);
/* Refuses new commands until the plant is set. */
void api_hold_commands(struct api *api);
void api_set_plant(struct api *api, const struct plant *plant, struct snapshot *snapshot);

/* Whether every query about an earlier plant has ended. */
bool api_is_current(const struct api *api);

/* Takes events for the streams, commands, alarms and silences as they change, and source labels
 * that it did not set itself. Never blocks for
 * long. */
void api_publish(struct api *api, const struct record *record, bool durable);

/* Sends what has been published, ends every connection, and frees the server. */
void api_stop(struct api *api);
