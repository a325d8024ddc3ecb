/* Where alarms go beside the history.
 *
 * Ownership: a sink copies what it keeps. Threading: as below. */
#pragma once

#include "core/base/packed_queue.h"
#include "core/model/alarm.h"

/* Who is told of alarms. The calls come on the polling thread, and must not block. */
struct alarm_sink {
    /* Once, before any other: every alarm that is active at the start, and those that the start
     * cleared. */
    void (*restored)(void *context, const struct packed_queue *alarms);
    /* Alarms that were raised, cleared, acknowledged, silenced or no longer silenced. Those of an
     * incident that are raised, cleared or acknowledged together come in one call. */
    void (*changed)(void *context, const struct packed_queue *alarms);
    /* Asked about once a second: writes why messages are not getting through, or "". */
    void (*trouble)(void *context, char why[DETAIL_SIZE]);
    void *context;
};
