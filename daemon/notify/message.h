/* Alarms and messages as JSON: what the outbox keeps, what a webhook gets, and what every other
 * kind is made from. All text in them is printable UTF-8.
 *
 * Ownership: a json_t that is returned is the caller's, and so is a `char *`; a `const char *` is
 * borrowed from the argument. Threading: one thread at a time for each value. */
#pragma once

#include <jansson.h>

#include "core/base/moment.h"
#include "daemon/notify/setup.h"

/* In the order in which the changes of one moment are told. */
enum message_event {
    MESSAGE_CLEARED,
    MESSAGE_RAISED,
    MESSAGE_ACKNOWLEDGED,
    MESSAGE_REMINDER,
    MESSAGE_TEST,
    MESSAGE_HEARTBEAT,
    MESSAGE_EVENTS
};

/* Formats that have little room list this many of a message's alarms. */
enum { MESSAGE_MAX_LISTED = 20 };

/* `channel` is the alarm's, or NULL. */
json_t *message_alarm(const struct alarm *alarm, const struct channel_setup *channel);

/* Takes over `alarms`, an array of one incident's; NULL for a test or a heartbeat. */
json_t *message_create(enum message_event event, const char *site, json_t *alarms, int64_t now_ms);

/* For a MESSAGE_CLEARED: `alarms` are the rest of its incident, or NULL for none. */
void message_set_still_active(json_t *message, json_t *alarms);

enum message_event message_event(json_t *message);
json_t *message_alarms(json_t *message); /* borrowed */

/* The first of its most severe alarms, borrowed; NULL if it has none. */
json_t *message_worst(json_t *message);

/* Of a message or an alarm. */
enum alarm_severity message_severity(json_t *object);

/* As RFC 5424 numbers them. */
int message_syslog_severity(json_t *message);

/* The channels' ids, split on commas: those that fit whole. */
void message_channels(json_t *message, char *list, size_t size);

/* The summary and, for several alarms, a line for each. */
char *message_lines(json_t *message);

/* "Signal lost on Input 1 (CAM 3)", with the source label if there is one */
char *message_headline(json_t *alarm);

/* A member's text; "" for null, for none and for no object. */
const char *message_text(json_t *object, const char *key);
int64_t message_number(json_t *object, const char *key);

/* A printable copy of `text`; null if that is empty. */
json_t *message_string(const char *text);

/* Null for 0. */
json_t *message_time(int64_t wall_ms);

char *message_dump(json_t *value);
