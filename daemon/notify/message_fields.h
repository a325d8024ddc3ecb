/* Sums a message's alarms up in single values, for the formats that have flat fields.
 *
 * Ownership and threading: as in message.h. */
#pragma once

#include "daemon/notify/message.h"

/* The alarms' ids, split on commas: those that fit whole. */
void message_alarm_ids(json_t *message, char *list, size_t size);

/* Whether an alarm that has cleared did so because its cause is gone. */
bool message_alarm_recovered(json_t *alarm);

/* "recovered" only if all of its alarms did, and otherwise the first other reason. "" where the
 * message gives none. */
const char *message_cleared_because(json_t *message);

/* How many of the incident's alarms a clearing leaves active. */
size_t message_still_active(json_t *message);

/* Whether it says that an incident is over because all is well again. Only that may look green. */
bool message_is_all_clear(json_t *message);
