/* The weekly windows, by the clocks of one zone, in which a signal must be there.
 *
 * Ownership: whoever loads a schedule frees its zone and its arrays. Threading: constant once
 * loaded, so any thread. */
#pragma once

#include "core/base/queue.h"
#include "core/base/zone.h"
#include "core/model/channel.h"

enum { MAX_WEEKLY_WINDOWS = 64, MAX_EXCEPTED_DATES = 1024 };

struct weekly_window {
    unsigned days;    /* on which it starts: bit 0 is Monday */
    int32_t start_ms; /* after that day's midnight, by the clock */
    int32_t end_ms;   /* likewise, and so over a day where it crosses midnight */
};

/* Days since 1970, the last included. */
struct date_range {
    int64_t first, last;
};

struct schedule {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    struct zone zone;
    struct weekly_window *windows;
    size_t window_count;
    struct date_range *excepted; /* no window starts on these */
    size_t excepted_count;
    int64_t warn_before_ns; /* at most a day */
};

struct time_window {
    int64_t from_ms, to_ms;
};

/* The windows that overlap a period, whole and in order, as struct time_window. Those that touch
 * are one, which is followed for a week beyond the period at most. The caller frees the queue. */
struct queue schedule_windows(const struct schedule *schedule, int64_t from_ms, int64_t to_ms);

/* The phase at a time. It holds at least until `*until_ms`, which is at most a day later. */
enum schedule_phase schedule_phase_at(const struct schedule *schedule, int64_t at_ms,
                                      int64_t *until_ms);
