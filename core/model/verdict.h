/* How a channel is doing, in one level and one cause. The live wall, the past wall and the timeline
 * all take it from here.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/model/alarm.h"

/* An error or a loss of lock is a warning for so many seconds, so that somebody can see it. */
enum { VERDICT_LINGER_S = 10 };

/* From the best to the worst. */
enum verdict_level {
    LEVEL_IDLE,
    LEVEL_OK,
    LEVEL_MAINTENANCE,
    LEVEL_UNOBSERVED,
    LEVEL_WARNING,
    LEVEL_UNREACHABLE,
    LEVEL_CRITICAL,
    VERDICT_LEVELS
};

extern const char *const verdict_level_names[VERDICT_LEVELS];

struct channel_verdict {
    enum verdict_level level;
    const char *cause; /* a constant, such as the name of a state or of an event type */
    int64_t alarm_id;  /* if the cause is "alarm" */
};

/* What a verdict rests on, beside the channel's view. */
struct verdict_evidence {
    int64_t alarm_id; /* of the worst that is active, or 0 */
    enum alarm_severity severity;
    int64_t last_error_ms;
    enum event_type last_error; /* from verdict_last_error() */
    bool in_downtime;
    bool partner_is_up; /* the other leg of its pair carries the programme */
};

/* By the view alone. */
struct channel_verdict verdict_of_view(const struct channel_view *view);

struct channel_verdict verdict_at(const struct channel_view *view,
                                  const struct verdict_evidence *evidence, int64_t at_ms);

/* LEVEL_IDLE for one that only informs. */
enum verdict_level verdict_level_of_severity(enum alarm_severity severity);

/* Lets this alarm be the evidence, if it is worse than any so far. */
void verdict_weigh_alarm(struct verdict_evidence *evidence, int64_t id,
                         enum alarm_severity severity);

bool verdict_error_lingers(int64_t error_ms, int64_t at_ms);

/* What explains the last error, once this event has followed. */
enum event_type verdict_last_error(enum event_type before, enum event_type event);

bool verdict_equal(struct channel_verdict a, struct channel_verdict b);
