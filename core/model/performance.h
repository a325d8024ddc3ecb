/* Error performance after ITU-T G.826: which time is up or down, which seconds are errored or
 * severely errored, and the ten-second rule for unavailable time.
 *
 * Ownership: plain values. Threading: any thread. */
#pragma once

#include "core/model/channel.h"

/* So many severe seconds in a row start unavailable time, and so many others end it. */
enum { G826_RUN_S = 10 };

/* A second that has several of these takes the last. */
enum verdict { VERDICT_NOT_JUDGED, VERDICT_CLEAN, VERDICT_ERRORED, VERDICT_SEVERE };

/* A command is at work, or a test mode stands in for the real signal. A transmitter's pattern does
 * not excuse the outage of the receiver beside it. */
bool performance_is_maintenance(const struct channel_view *view);

/* No signal, where none is needed. */
bool performance_is_idle(const struct channel_view *view);

/* Clean for uptime, severe for an outage, and quarantined for time that is neither. */
enum verdict performance_of_view(const struct channel_view *view);

/* Errored or severe: the verdict on a second that has these counts, on this signal. */
enum verdict performance_of_errors(const struct channel_view *view,
                                   const uint64_t counts[PER_SECOND_COUNTERS]);

/* The rate at which bits arrive while errors are counted, or 0. */
int64_t performance_kilobits_per_ms(const struct channel_view *view);

/* Errored seconds include the severe ones. Both count in available time only. */
struct g826_seconds {
    int64_t available, errored, severe, unavailable;
};

/* Zeroed to start in available time. */
struct g826 {
    struct g826_seconds settled;
    bool ends_unavailable; /* the last second of `settled` is */
    bool unavailable;
    bool run_is_severe;
    int64_t run_s;
    struct g826_seconds pending; /* the run in hand, as it counts if it proves available */
};

/* Takes the next `length_s` seconds, of which `counted_s` go into the figures. The others only
 * steer the rule. */
void g826_take(struct g826 *rule, enum verdict verdict, int64_t length_s, int64_t counted_s);

/* Settles the run in hand as too short to change anything. */
void g826_settle(struct g826 *rule);

void g826_add(struct g826_seconds *sum, struct g826_seconds more);
