/* Tells the history at once of what happens to alarms and silences, and gathers the changed alarms
 * for the sink. For the files of core/alarm alone.
 *
 * Ownership: announcer_free() frees what is gathered. Threading: the engine's. */
#pragma once

#include "core/alarm/alarm_sink.h"
#include "core/base/moment.h"
#include "core/base/packed_queue.h"
#include "core/model/record.h"

struct announcer {
    struct record_sink records;
    struct alarm_sink sink;
    struct packed_queue changed; /* of struct alarm */
};

struct announcer announcer_create(struct record_sink records, struct alarm_sink sink);
void announcer_free(struct announcer *announcer);

/* These two store it, and tell nobody. */
void announcer_save_alarm(const struct announcer *announcer, const struct alarm *alarm);
void announcer_save_silence(const struct announcer *announcer, const struct silence *silence);

/* Gathers it for the sink, and no more. */
void announcer_note_change(struct announcer *announcer, const struct alarm *alarm);

/* Stores it, with an event of this type, and gathers it. */
void announce_alarm(struct announcer *announcer, const struct alarm *alarm, enum event_type type,
                    int64_t time_ms);
/* One that is not new has been ended. */
void announce_silence(const struct announcer *announcer, const struct silence *silence, bool is_new,
                      const char *by, struct moment now);

/* Hands what is gathered to the sink: as the alarms of the start, or as changes. */
void announcer_flush(struct announcer *announcer, bool at_start);
