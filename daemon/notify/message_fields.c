#include "daemon/notify/message_fields.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/text.h"

void message_alarm_ids(json_t *message, char *list, size_t size)
{
    size_t i;
    json_t *alarm;
    char *end = list;
    *list = '\0';
    json_array_foreach (message_alarms(message), i, alarm) {
        char item[24];
        TEXT_SET(item, "%s%" PRId64, i ? "," : "", message_number(alarm, "id"));
        if ((size_t)(end - list) + strlen(item) >= size)
            return;
        end = stpcpy(end, item);
    }
}

/* A message that an earlier release left in the outbox gives no reason. */
bool message_alarm_recovered(json_t *alarm)
{
    const char *reason = message_text(alarm, "cleared_because");
    return !*reason || strcmp(reason, "recovered") == 0;
}

static json_t *first_unrecovered(json_t *message)
{
    size_t i;
    json_t *alarm;
    json_array_foreach (message_alarms(message), i, alarm)
        if (!message_alarm_recovered(alarm))
            return alarm;
    return NULL;
}

const char *message_cleared_because(json_t *message)
{
    json_t *alarm = first_unrecovered(message);
    return message_text(alarm ? alarm : message_worst(message), "cleared_because");
}

size_t message_still_active(json_t *message)
{
    /* The array holds only the first few. */
    size_t count = (size_t)message_number(message, "still_active_count");
    return count ? count : json_array_size(json_object_get(message, "still_active"));
}

bool message_is_all_clear(json_t *message)
{
    return message_event(message) == MESSAGE_CLEARED && !first_unrecovered(message) &&
           !message_still_active(message);
}
