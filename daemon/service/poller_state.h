/* The poller's state, shared by its own files alone.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "api/api.h"
#include "api/state/mailbox.h"
#include "core/base/text.h"
#include "core/base/token_bucket.h"
#include "core/monitor/monitor.h"
#include "core/monitor/track/link_watch.h"
#include "daemon/service/alarm_timer.h"

struct polled_device {
    uv_timer_t timer;
    uv_poll_t answer; /* set up when a poll first has to wait */
    unsigned closing; /* how many of those two have yet to close */
    bool awaiting;
    struct poller *poller;
    size_t index;
    struct monitor *monitor;
    struct device_status status;
    int64_t due_ns;
    bool logged_unreachable;
    struct token_bucket log_lines;
};

struct source_label {
    int64_t since_ms;
    char text[SOURCE_SIZE];
};

struct poller {
    uv_loop_t *loop;
    const struct plant *plant;
    struct snapshot *snapshot;
    struct store *store;
    struct api *api;
    struct monitor_hooks hooks;
    struct polled_device **devices;
    struct link_watch *links;
    struct alarm_timer alarms;
    /* Of each channel, for its alarms and in case the history loses it. */
    struct source_label *sources;
    struct mailbox changes;
    uv_async_t store_progress;
    uv_timer_t publish_timer;
    uv_timer_t checkpoint_timer;
    struct moment now; /* of the poll or change in hand */
    bool logged_history_failure;
    uint64_t logged_saved_again;
    bool stopping;
};

static inline struct polled_device *poller_device_of(const struct poller *poller, size_t channel)
{
    return poller->devices[poller->plant->channels[channel].device];
}

static inline struct source_label source_label_of(const struct channel_memory *memory,
                                                  struct moment now)
{
    struct source_label label = {.since_ms = now.wall_ms};
    TEXT_SET(label.text, "%s", memory->source);
    return label;
}
