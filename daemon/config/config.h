/* The configuration file, checked and turned into what the daemon runs on.
 *
 * Ownership: a config owns everything that it points to, maps included.
 * Threading: load on one thread; then constant, so any thread may read it. */
#pragma once

#include "api/auth/access.h"
#include "api/snmp/master_address.h"
#include "core/alarm/rules.h"
#include "core/base/ini_document.h"
#include "core/monitor/plant.h"
#include "core/store/retention.h"
#include "daemon/config/keys/reader.h"
#include "daemon/config/listen.h"
#include "daemon/notify/setup.h"

#define DEFAULT_CONFIG "/etc/sdimon/sdimon.conf"
#define DEFAULT_HISTORY "/var/lib/sdimon/history.db"

struct config {
    union listen_address listen;
    struct access_rules access;
    const char *history_path;
    struct retention retention;
    struct master_address agentx;
    struct plant plant;
    struct alarm_policy alarms;
    struct place *device_places; /* of each device's bus */
    struct notifier_setup notifiers[MAX_NOTIFIERS];
    size_t notifier_count;

    struct ini_document document;
    struct config_memory memory; /* whatever else has to be freed */
    struct loaded_map {
        char *path;
        struct hal_map *map; /* NULL: its mistakes have been reported */
    } * maps;
    size_t map_count;
};

/* Each returns NULL after reporting every mistake. Paths count from the file's folder. */
struct config *config_load(const char *path, struct findings *findings);
struct config *config_parse(const char *path, const char *text, struct findings *findings);

/* Simulated channels. */
struct config *config_demo(struct findings *findings);

/* Opens the device read-only, and reads nothing. One that is absent gets only a warning, since it
 * may be there when it counts. */
void config_check_device(const struct config *config, size_t device, struct findings *findings);

void config_free(struct config *config);

/* Appends "; only a restart changes ..." to `note`, for the keys that do not reload and differ.
 * `ignored` lists keys, split on commas. */
void config_note_restart(const struct config *config, const struct config *running,
                         const char *ignored, char *note, size_t size);
