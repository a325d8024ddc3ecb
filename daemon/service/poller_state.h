/* The poller's state, shared by its own files alone.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "api/state/mailbox.h"
#include "core/base/token_bucket.h"
#include "core/monitor/monitor.h"
#include "core/monitor/track/link_watch.h"
#include "daemon/service/alarm_timer.h"
#include "daemon/service/poller.h"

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
    struct source_label
        *sources; /* of each channel, for its alarms and in case the history loses it */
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

/* poller.c */
struct source_label source_label_of(const struct channel_memory *memory, struct moment now);
uint64_t poller_ms_until(struct poller *poller, int64_t due_ns);
void poller_take_record(void *context, const struct record *record);
void poller_publish(struct poller *poller);

/* poller_beat.c. A device waits for its first polled_device_poll_now(). */
struct polled_device *polled_device_create(struct poller *poller, size_t index,
                                           const struct channel_memory *memories);
void polled_device_poll_now(struct polled_device *device);
void polled_device_hurry(struct polled_device *device); /* a long poll interval, for a command */
void polled_device_close(struct polled_device *device); /* and frees it */

/* poller_history.c */
void poller_on_store_progress(uv_async_t *progress);

/* poller_changes.c */
void poller_take_change(void *context, const void *item);
