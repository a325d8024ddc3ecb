/* Something that is wrong and has lasted long enough to tell a person.
 *
 * Ownership and threading: plain values, constant tables and pure functions. */
#pragma once

#include "core/model/channel.h"

enum alarm_severity { SEVERITY_INFO, SEVERITY_WARNING, SEVERITY_CRITICAL, ALARM_SEVERITIES };

/* Why an alarm is no longer active. Only the first of these is good news. */
enum alarm_end {
    ALARM_END_NONE, /* it is active, or an earlier release cleared it */
    ALARM_END_RECOVERED,
    ALARM_END_DISARMED,
    ALARM_END_REMOVED,
    ALARM_END_OPTIONAL,
    ALARM_END_SWITCHED_OFF,
    ALARM_END_RULE_DISABLED,
    ALARM_END_SUPERSEDED,
    ALARM_END_UNKNOWN,
    ALARM_ENDS
};

struct alarm_end_kind {
    const char *name;  /* "disarmed"; NULL for the first */
    const char *title; /* "Disarmed, not recovered" */
};

extern const struct alarm_end_kind alarm_ends[ALARM_ENDS];
extern const char *const alarm_severity_names[ALARM_SEVERITIES];

enum { ALARM_NOTE_SIZE = 256, ALARM_CAUSE_SIZE = 2 * ID_SIZE };

struct alarm {
    int64_t id;       /* ids only grow, and outlast a restart */
    int64_t incident; /* the id of the first alarm with the same cause; its own if it is alone */
    enum alarm_type type;
    enum alarm_severity severity;
    char channel[ID_SIZE];        /* empty for a device's or the daemon's */
    char device[ID_SIZE];         /* empty for the daemon's */
    char cause[ALARM_CAUSE_SIZE]; /* what its incident shares, such as "router=A"; or empty */
    char rule[ID_SIZE]; /* the [alarm] section whose limit a measurement is past; or empty */
    char pair[ID_SIZE]; /* of a pair's alarm, whose `channel` is one of the legs; or empty */
    char detail[DETAIL_SIZE];
    char source[SOURCE_SIZE]; /* the channel's label when it went wrong */
    int64_t began_ms;         /* when it went wrong, which is before it was raised */
    int64_t raised_ms;
    int64_t ended_ms;   /* when its cause went, which is before it cleared; or 0 */
    int64_t cleared_ms; /* 0 while it is active */
    enum alarm_end cleared_because;
    int64_t acknowledged_ms; /* 0 until then */
    char acknowledged_by[ID_SIZE];
    char note[ALARM_NOTE_SIZE];
    bool silenced; /* for now, nobody is to be told that it is raised */
    struct unknown_name unknown_type;
};

/* A window in which nobody is told of a channel's or a group's alarms. */
struct silence {
    int64_t id;
    char channel[ID_SIZE], group[ID_SIZE]; /* one of them is empty */
    int64_t from_ms, until_ms;
    char by[ID_SIZE];
    char note[ALARM_NOTE_SIZE];
    bool planned;       /* it is planned downtime, which the wall and the reports set apart too */
    int64_t entered_ms; /* when it was booked; 0 if that is not known */
};

static inline bool silence_holds_at(const struct silence *silence, int64_t at_ms)
{
    return silence->from_ms <= at_ms && at_ms < silence->until_ms;
}

static inline bool silence_is_after_the_fact(const struct silence *silence)
{
    return silence->entered_ms > silence->from_ms;
}

/* Whether it is for this channel, or for a group that the channel is in. */
bool silence_names(const struct silence *silence, const struct channel_setup *setup);

static inline bool alarm_is_active(const struct alarm *alarm)
{
    return alarm->id && !alarm->cleared_ms;
}

/* An order, in which the same type of alarm, by the same rule, on the same thing is 0. */
int alarm_compare_subjects(const struct alarm *a, const struct alarm *b);
