/* Raises and clears alarms once their cause has lasted, gathers those with one cause into an
 * incident, and keeps their acknowledgements and the silences.
 *
 * Ownership: it borrows the plant and the policy. Threading: the thread that polls. */
#pragma once

#include "core/alarm/alarm_sink.h"
#include "core/alarm/rules.h"
#include "core/base/queue.h"
#include "core/model/record.h"
#include "core/model/verdict.h"
#include "core/monitor/command/impact.h"
#include "core/monitor/plant_change.h"

#define ALARM_TICK_NS (100 * NS_PER_MS)

/* What outlasts a restart. */
struct alarm_memory {
    struct queue alarms;   /* the latest of each type on each thing, if active or unacknowledged */
    struct queue silences; /* that have not ended */
    int64_t last_alarm_id, last_silence_id;
};

struct alarm_hooks {
    struct record_sink records;
    struct alarm_sink sink; /* any of its functions may be NULL */
    struct status_source statuses;
    /* A channel's source label, or "". Its context is that of `statuses`. */
    const char *(*source_of)(const void *context, size_t channel);
    /* Optional, with the same context: a channel was noted, or its verdict is `news`. */
    void (*judged)(const void *context, size_t channel, const struct channel_status *status,
                   struct channel_verdict verdict, bool news);
};

struct alarm_engine;

struct alarm_engine *alarm_engine_create(const struct plant *plant,
                                         const struct alarm_policy *policy,
                                         const struct alarm_memory *memory,
                                         struct alarm_hooks hooks, struct moment now);
void alarm_engine_destroy(struct alarm_engine *engine);

/* Alarms of what stays go on under the new rules, and those of what has gone are cleared. Every
 * channel must then be noted again. */
void alarm_engine_reconfigure(struct alarm_engine *engine, const struct plant_change *change,
                              const struct alarm_policy *policy, struct moment now);

void alarm_engine_note_channel(struct alarm_engine *engine, size_t channel,
                               const struct channel_status *status, struct moment now);

/* Call just before a channel's label changes, so that what has already gone wrong keeps the old
 * one. */
void alarm_engine_keep_source(struct alarm_engine *engine, size_t channel);

/* For a poll overrun of a device, or the daemon's own alarms, whose `device` is 0. `why` is empty
 * while all is well. */
void alarm_engine_note_health(struct alarm_engine *engine, enum alarm_type type, size_t device,
                              const char *why, struct moment now);

/* Call every ALARM_TICK_NS. Returns true if more alarms were due than a poll can wait for; call it
 * again soon then. */
bool alarm_engine_tick(struct alarm_engine *engine, struct moment now);

/* Takes the acknowledgement in `alarm` over for the one with its id, if that is still known. With
 * `more_follow`, the sink hears of it with the last of them, or with any other news before that. */
void alarm_engine_acknowledge(struct alarm_engine *engine, const struct alarm *alarm,
                              bool more_follow);

/* Adds a silence, or changes the one with its id. Alarms follow at the next tick. */
void alarm_engine_silence(struct alarm_engine *engine, const struct silence *silence,
                          const char *by, struct moment now);

/* For an engine that began without the history, before the stored totals are added to the
 * channels': takes over the silences, and takes no channel's next total for a burst of errors. */
void alarm_engine_recall(struct alarm_engine *engine, const struct alarm_memory *memory);

/* Writes every alarm and silence again, after the history has lost records. */
void alarm_engine_restate(struct alarm_engine *engine);
