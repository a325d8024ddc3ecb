/* The times in which a channel had planned downtime.
 *
 * Ownership: planned_free() frees it. Threading: any thread. */
#pragma once

#include "core/model/alarm.h"
#include "core/store/report/periods.h"

struct planned {
    struct queue all, ahead; /* of periods; the second leaves out what was entered after the fact */
};

/* `downtimes` has silences, the earliest first. The result is cut to `within`. */
struct planned planned_of(const struct queue *downtimes, const struct channel_setup *setup,
                          struct period within);
void planned_free(struct planned *planned);
