#include "core/monitor/command/command_list.h"

#include <string.h>

enum { FINISHED_KEPT = 256 };

struct record *command_list_find(const struct queue *commands, const char *id)
{
    for (size_t i = commands->count; i-- > 0;) {
        struct record *record = queue_at(commands, i);
        if (strcmp(record->command.summary.id, id) == 0)
            return record;
    }
    return NULL;
}

static bool is_finished(const struct record *record)
{
    return command_is_finished(record->command.summary.status);
}

void command_list_put(struct queue *commands, const struct record *record)
{
    struct record *known = command_list_find(commands, record->command.summary.id);
    if (known)
        *known = *record;
    else
        queue_push(commands, record);
    while (commands->count > FINISHED_KEPT && is_finished(queue_at(commands, 0)))
        queue_drop(commands, 1);
}

size_t command_list_unfinished(const struct queue *commands, const char *channel)
{
    size_t count = 0;
    for (size_t i = 0; i < commands->count; i++) {
        const struct record *record = queue_at(commands, i);
        count += !is_finished(record) && (!channel || strcmp(record->channel, channel) == 0);
    }
    return count;
}
