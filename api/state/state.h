/* What the routes work with.
 *
 * Ownership: api.c's. Threading: the server's thread; a worker may read `options`, but for the
 * plant, the snapshot and the access rules. */
#pragma once

#include "api/auth/throttle.h"
#include "api/http/workers.h"
#include "api/options.h"
#include "api/state/alarm_list.h"
#include "api/state/batches.h"
#include "api/state/channel_cache.h"
#include "api/state/event_backlog.h"
#include "core/monitor/command/command_list.h"

struct api_state {
    struct api_options options;
    struct server server;
    struct workers workers;
    bool stopping;
    bool holds_commands;             /* for a reload */
    char config_rejected[NOTE_SIZE]; /* why the latest reload was, or empty */
    uint64_t alarms_version;         /* grows with each change of an alarm or a silence */

    char *run_id;      /* random, so that a page can tell two addresses of one daemon */
    GHashTable *files; /* the embedded ones that have been asked for; made by their route */
    struct channel_cache channels;
    struct event_backlog backlog;
    struct queue commands; /* a command list */
    struct batches batches;
    struct alarm_list alarms;
    struct {
        struct throttle throttle;
        struct token_bucket host_advice, proxy_advice, throttle_advice; /* lines in the log */
    } gate;
    struct subagent *subagent; /* NULL unless [snmp] asks for one */
    struct stream **streams;
    size_t stream_count;
};
