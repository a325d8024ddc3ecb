/* What the monitor has to say, for the history and its subscribers.
 *
 * Ownership: records are plain values; a sink copies what it keeps.
 * Threading: a sink is called on the thread that polls, and must not block. */
#pragma once

#include "core/model/alarm.h"
#include "core/model/plant/cable_test.h"
#include "core/model/sweep_table.h"

enum command_status {
    COMMAND_QUEUED,
    COMMAND_RUNNING,
    COMMAND_SUCCEEDED,
    COMMAND_FAILED,
    COMMAND_ROLLED_BACK,
    COMMAND_STATUSES
};

extern const char *const command_status_names[COMMAND_STATUSES];

enum { COMMAND_ID_SIZE = 17, NOTE_SIZE = 501 };

/* Who sends the commands that put drifted settings back. No token can have this name. */
#define REAPPLYING_ACTOR "(reapply)"
/* Who makes a channel required, or optional, by the clock. */
#define SCHEDULE_ACTOR "(schedule)"
/* Who puts back what a history holds that was opened late. */
#define HISTORY_ACTOR "(history)"

/* Which command, whose, and how it went. */
struct command_summary {
    char id[COMMAND_ID_SIZE];
    char by[ID_SIZE];
    struct hal_request request;
    enum command_status status;
    struct hal_settings before, after; /* those that it names or changed, as they were read */
    struct unknown_name unknown_type, unknown_status;
};

struct command {
    struct command_summary summary;
    int64_t created_ms;
    int64_t finished_ms;     /* 0 until then */
    int64_t expected_end_ms; /* of a sweep that runs; not stored */
    char detail[DETAIL_SIZE];
    struct sweep_table sweep;
};

struct alarm_mention {
    int64_t id; /* 0: the event is not of an alarm */
    int64_t incident;
    enum alarm_type type;
    enum alarm_severity severity;
    char device[ID_SIZE];
    enum alarm_end cleared_because;
    struct unknown_name unknown_type;
};

struct event {
    int64_t id; /* given by the store */
    enum event_type type;
    int64_t first_ms; /* before the record's time where repeats were merged */
    uint64_t count;
    bool between_polls;
    enum fault fault;         /* that started or ended */
    struct channel_view view; /* the channel after the event; unobserved where that says nothing */
    enum channel_state previous_state;
    const struct sdi_format *previous_format;
    char detail[NOTE_SIZE];         /* only an operator's note may have line breaks */
    struct command_summary command; /* for any other that a person caused, only `by` */
    struct alarm_mention alarm;
    struct unknown_name unknown_type, unknown_fault;
};

/* A stretch of time with one view. It starts at the record's time. */
struct span {
    struct channel_view view;
    int64_t end_ms; /* only a merged span comes with its end; the others get a SPAN_END record */
    bool merged;    /* the sum of many brief spans: its length is true, its place is not */
};

/* What was counted since the record before, all within the second of the record's time. */
struct counts {
    uint64_t added[PER_SECOND_COUNTERS];
    struct channel_totals totals;
    char board_names[MAX_BOARD_COUNTERS][MEASUREMENT_NAME_SIZE]; /* of the totals' board_counts */
};

/* One measurement, over a part of the minute of the record's time. */
struct measured {
    struct measurement_kind kind;
    struct measurement_summary summary;
};

/* One named thing in a channel's memory, as text. Empty text forgets it. */
struct note {
    char name[sizeof "attribute." + HAL_ATTRIBUTE_NAME_SIZE];
    struct hal_text value;
};

enum record_kind {
    RECORD_EVENT,
    RECORD_SPAN,
    RECORD_SPAN_END,
    RECORD_COUNTS,
    RECORD_TOTALS, /* `counts.totals` alone: something changed that is not an error */
    RECORD_COMMAND,
    RECORD_CABLE_TEST,
    RECORD_CHANNEL, /* it is watched, under this `name` */
    RECORD_NOTE,
    RECORD_SOURCE,
    RECORD_ALARM,
    RECORD_SILENCE,
    RECORD_MEASUREMENT,
    RECORD_STILL_WATCHING, /* spans that are open are true at least up to this time */
    RECORD_KINDS
};

struct record {
    enum record_kind kind;
    int64_t time_ms;
    char channel[ID_SIZE]; /* empty: the daemon as a whole */
    union {
        struct event event;
        struct span span;
        struct counts counts;
        struct command command;
        struct cable_test cable_test;
        char name[NAME_SIZE];
        struct note note;
        char source[SOURCE_SIZE]; /* the label from the record's time on */
        struct alarm alarm;
        struct silence silence;
        struct measured measured;
    };
};

struct record_sink {
    void (*take)(void *context, const struct record *record);
    void *context;
};

static inline bool command_is_finished(enum command_status status)
{
    return status >= COMMAND_SUCCEEDED;
}

static inline bool event_is_of_fault(enum event_type type)
{
    return type == EVENT_FAULT_STARTED || type == EVENT_FAULT_ENDED;
}

/* What is read from the history may have a name that this release does not know. Its enum is then
 * past the end of the table, and these give the name as it was stored. */
const char *event_type_name(const struct event *event);
const char *event_fault_name(const struct event *event);
const char *command_type_name(const struct command_summary *command);
const char *command_status_name(const struct command_summary *command);

/* Whether the daemon sent it by itself, to put drifted settings back. */
bool command_is_automatic(const struct command_summary *command);

/* Zeroed but for the arguments. `channel` may be NULL. */
struct record record_make(enum record_kind kind, const char *channel, int64_t time_ms);

/* A RECORD_COUNTS or RECORD_TOTALS with these totals. */
struct record record_totals(enum record_kind kind, const struct channel_setup *setup,
                            const struct channel_totals *totals, int64_t time_ms);

/* An event that happened once. */
struct record record_event(enum event_type type, const char *channel, int64_t time_ms);

/* The audit event for the finished command in a RECORD_COMMAND. */
struct record record_audit(const struct record *finished);

static inline void record_send(struct record_sink sink, const struct record *record)
{
    sink.take(sink.context, record);
}
