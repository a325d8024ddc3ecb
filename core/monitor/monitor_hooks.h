/* How a monitor tells what it finds. Each hook gets the sink's context.
 *
 * Ownership: a plain value. Threading: the hooks are called on the monitor's thread. */
#pragma once

#include "core/base/moment.h"
#include "core/model/record.h"

struct monitor_hooks {
    struct record_sink sink;
    void (*status_changed)(void *context, size_t channel, const struct channel_status *status);
    /* Optional: a channel's raw words, on any change and at least once a second. */
    void (*words_read)(void *context, size_t channel, const uint32_t *words, struct moment time);
    /* Optional: what a channel carries, before each status that has content. */
    void (*content_read)(void *context, size_t channel, const struct content *content);
};
