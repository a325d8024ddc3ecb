/* Where the poller leaves the latest of everything, and the HTTP thread picks it up. Both only copy
 * under its lock, so a request cannot hold up a poll.
 *
 * Ownership: it borrows the plant. Threading: any thread, but one at a time for each copy. */
#pragma once

#include "core/model/record.h"
#include "core/model/verdict.h"
#include "core/monitor/plant.h"

struct device_status {
    struct moment last_poll;
    int64_t words_confirmed_ms; /* as from monitor_words_confirmed_ms() */
    uint64_t polls;
    uint64_t overruns; /* polls that were left out because the one before came too late */
    bool unreachable;
};

struct snapshot;

/* A reader's own copy, in the order of the plant. */
struct snapshot_copy {
    uint64_t version; /* grows when any channel changes */
    size_t count;
    struct channel_status *channels;
    uint64_t *versions; /* of each channel */
    struct dated_verdict {
        struct channel_verdict verdict;
        uint64_t version; /* at which it changed */
    } * verdicts;
    struct device_status *devices;
};

struct snapshot *snapshot_create(const struct plant *plant);
void snapshot_destroy(struct snapshot *snapshot);

void snapshot_set_channel(struct snapshot *snapshot, size_t channel,
                          const struct channel_status *status, struct channel_verdict verdict);
void snapshot_set_device(struct snapshot *snapshot, size_t device,
                         const struct device_status *status);

/* Each shows a change at once, before the poller has been told of it. */
void snapshot_set_arming(struct snapshot *snapshot, size_t channel, struct arming arming);
void snapshot_set_protected(struct snapshot *snapshot, size_t channel, bool protected);
void snapshot_set_expect(struct snapshot *snapshot, size_t channel,
                         const struct expectation *expect);

/* It shows with the channel's next status. */
void snapshot_set_content(struct snapshot *snapshot, size_t channel, const struct content *content);

/* A channel's map registers. Getting returns false, and zeros, before they have been read. */
void snapshot_set_words(struct snapshot *snapshot, size_t channel, const uint32_t *words,
                        int64_t time_ms);
bool snapshot_get_words(struct snapshot *snapshot, size_t channel,
                        uint32_t words[HAL_MAX_REGISTERS], int64_t *time_ms);

struct snapshot_copy snapshot_copy_create(const struct plant *plant);
void snapshot_copy_refresh(struct snapshot_copy *copy, struct snapshot *snapshot);
void snapshot_copy_free(struct snapshot_copy *copy);

/* Whether a device's poll is so overdue that its channels' states cannot be trusted. */
bool device_is_stalled(const struct device_setup *setup, const struct device_status *status,
                       struct moment now);

bool snapshot_copy_any_stalled(const struct snapshot_copy *copy, const struct plant *plant,
                               struct moment now);
/* A disabled channel needs no poll, so it never is. */
bool snapshot_copy_channel_stalled(const struct snapshot_copy *copy, const struct plant *plant,
                                   size_t channel, struct moment now);

/* A leg whose polls have stalled is unseen. */
void snapshot_copy_pair(const struct snapshot_copy *copy, const struct plant *plant,
                        const struct pair_setup *pair, struct moment now,
                        struct pair_leg legs[PAIR_LEGS]);
