#include "core/monitor/backlog.h"

#include <stdlib.h>

#include "core/base/alloc.h"

void backlog_reset(struct backlog *backlog, size_t channel_count)
{
    backlog_free(backlog);
    *backlog = (struct backlog){alloc_zeroed(channel_count, sizeof(bool)), channel_count, 0, 0};
}

void backlog_free(struct backlog *backlog)
{
    free(backlog->listed);
}

void backlog_add(struct backlog *backlog, size_t channel)
{
    backlog->count += !backlog->listed[channel];
    backlog->listed[channel] = true;
}

size_t backlog_take(struct backlog *backlog)
{
    for (;;) {
        size_t channel = backlog->next;
        backlog->next = channel + 1 < backlog->channel_count ? channel + 1 : 0;
        if (backlog->listed[channel]) {
            backlog->listed[channel] = false;
            backlog->count--;
            return channel;
        }
    }
}
