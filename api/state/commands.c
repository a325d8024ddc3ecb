#include "api/state/commands.h"

#include <string.h>

enum { FINISHED_KEPT = 256 };

struct record *commands_find(const struct api *api, const char *id)
{
    for (size_t i = api->commands.count; i-- > 0;) {
        struct record *record = queue_at(&api->commands, i);
        if (strcmp(record->command.summary.id, id) == 0)
            return record;
    }
    return NULL;
}

static bool is_finished(const struct record *record)
{
    return command_is_finished(record->command.summary.status);
}

void commands_remember(struct api *api, const struct record *record)
{
    struct record *known = commands_find(api, record->command.summary.id);
    if (known)
        *known = *record;
    else
        queue_push(&api->commands, record);
    while (api->commands.count > FINISHED_KEPT && is_finished(queue_at(&api->commands, 0)))
        queue_drop(&api->commands, 1);
}

size_t commands_unfinished(const struct api *api, const char *channel)
{
    size_t count = 0;
    for (size_t i = 0; i < api->commands.count; i++) {
        const struct record *record = queue_at(&api->commands, i);
        count += !is_finished(record) && (!channel || strcmp(record->channel, channel) == 0);
    }
    return count;
}
