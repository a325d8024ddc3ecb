#include "daemon/service/pending_config.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/memories.h"
#include "daemon/config/differences.h"
#include "daemon/log.h"

enum { MAX_LOGGED_DIFFERENCES = 200 };

/* Other buses are not tried, as the daemon may hold their port. */
static void check_against_machine(const struct config *config, const struct config *first,
                                  struct findings *findings)
{
    if (access_is_undecided(&config->access, &first->listen.any))
        findings_error(findings, (struct place){config->document.file, 0},
                       "The daemon listens on %s. " ACCESS_UNDECIDED_ADVICE,
                       listen_format(&first->listen).text);
    for (size_t i = 0; i < config->plant.device_count; i++)
        if (config->plant.devices[i].hardware.kind == &hal_mmap_bus.kind)
            config_check_device(config, i, findings);
}

/* An editor or a full disk can leave a file empty, and a daemon that took it would look healthy. */
static void refuse_if_empty(const struct config *config, const struct plant *running,
                            struct findings *findings)
{
    if (config->document.count == 0 || (running->channel_count && !config->plant.channel_count))
        findings_error(findings, (struct place){config->document.file, 0},
                       "This file has no [channel], so nothing would be watched. If that is meant, "
                       "restart the daemon.");
}

/* A channel that comes back goes on from its old totals. */
static void recall(struct pending_config *pending, const char *path, struct store *store,
                   struct findings *findings)
{
    const struct plant *plant = pending->change.plant;
    pending->memories = alloc_zeroed(plant->channel_count, sizeof *pending->memories);
    if (!pending->change.channels.added)
        return;
    sqlite3 *db = store_borrow_reader(store);
    if (!db || !memories_read(db, plant, pending->memories))
        findings_error(findings, (struct place){path, 0},
                       "It adds channels, but the history cannot be read for their totals: %s.",
                       db ? sqlite3_errmsg(db) : "it cannot be opened");
    store_return_reader(store, db);
}

static void summarise(struct pending_config *pending, const struct config_origin *origin,
                      const struct config *first, size_t warnings)
{
    const struct config *config = pending->generation->config;
    const struct succession *channels = &pending->change.channels;
    TEXT_SET(pending->summary, "%zu channel%s: %zu added, %zu removed, %zu rewired",
             config->plant.channel_count, config->plant.channel_count == 1 ? "" : "s",
             channels->added, channels->removed, channels->rewired);
    if (warnings)
        text_append(pending->summary, sizeof pending->summary, "; %zu warning%s, listed in the log",
                    warnings, warnings == 1 ? "" : "s");
    char overridden[ID_SIZE];
    TEXT_SET(overridden, "%s,%s", origin->listen_is_overridden ? "listen" : "",
             origin->history_is_overridden ? "path" : "");
    config_note_restart(config, first, overridden, pending->summary, sizeof pending->summary);
}

/* Without the file's folder, since every reader of the API sees this. */
static void append_first_error(struct pending_config *pending, const struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        const char *message = findings->messages[i], *mark = strstr(message, ": error: ");
        if (!mark)
            continue;
        const char *slash = memrchr(message, '/', (size_t)(mark - message));
        text_append(pending->summary, sizeof pending->summary, ". %s", slash ? slash + 1 : message);
        return;
    }
}

struct pending_config pending_config_load(const struct config_origin *origin,
                                          const struct config *first, const struct config *running,
                                          struct store *store)
{
    struct pending_config pending = {0};
    struct findings findings = {0};
    struct config *config = config_load(origin->path, &findings);
    if (config) {
        refuse_if_empty(config, &running->plant, &findings);
        check_against_machine(config, first, &findings);
    }
    if (config && !findings.errors) {
        pending.change = plant_change_find(&running->plant, &config->plant);
        recall(&pending, origin->path, store, &findings);
    }
    for (size_t i = 0; i < findings.count; i++)
        log_line("%s", findings.messages[i]);
    if (findings.unlisted)
        log_line("... and %zu more.", findings.unlisted);
    if (config && !findings.errors) {
        pending.generation = generation_create(config, &running->plant, &pending.change);
        pending.differences = config_differences(running, config);
        summarise(&pending, origin, first, findings.warnings);
    } else {
        pending_config_release(&pending);
        config_free(config);
        TEXT_SET(pending.summary, "%zu mistake%s, listed in the log; the old one stays in use",
                 findings.errors, findings.errors == 1 ? "" : "s");
        append_first_error(&pending, &findings);
    }
    findings_free(&findings);
    return pending;
}

void pending_config_audit(const struct pending_config *pending, char detail[NOTE_SIZE])
{
    static const size_t room = NOTE_SIZE - sizeof "; and 1000000 more changes: see the log";
    char **next = pending->differences;
    text_format(detail, NOTE_SIZE, "%s", pending->summary);
    for (; *next && strlen(detail) + strlen("; ") + strlen(*next) < room; next++)
        text_append(detail, NOTE_SIZE, "; %s", *next);
    if (*next)
        text_append(detail, NOTE_SIZE, "; and %u more change%s: see the log", g_strv_length(next),
                    next[1] ? "s" : "");
}

void pending_config_log(const struct pending_config *pending)
{
    unsigned count = g_strv_length(pending->differences);
    for (unsigned i = 0; i < MIN(count, MAX_LOGGED_DIFFERENCES); i++)
        log_line("reloading %s", pending->differences[i]);
    if (count > MAX_LOGGED_DIFFERENCES)
        log_line("... and %u more.", count - MAX_LOGGED_DIFFERENCES);
}

void pending_config_release(struct pending_config *pending)
{
    g_clear_pointer(&pending->differences, g_strfreev);
    plant_change_free(&pending->change);
    free(pending->memories);
    pending->memories = NULL;
}
