/* Keeps what is rendered from the plant and its channels, until those change.
 *
 * Ownership: it owns the texts and the bodies, and borrows the plant and the snapshot.
 * Threading: the server's thread. */
#pragma once

#include "api/http/cached_body.h"
#include "api/render/channel_metrics.h"
#include "api/state/snapshot.h"
#include "core/monitor/command/dry_run.h"
#include "core/monitor/id_index.h"

struct channel_cache {
    const struct plant *plant;
    struct snapshot *snapshot;
    struct snapshot_copy copy;
    struct cached_channel {
        const char *id;
        char *source; /* or NULL. No poll has any use for it, so it is kept here */
        char *text;   /* up to where `sampled_at` goes */
        size_t size;
        uint64_t version;
    } * channels;
    size_t count;
    struct id_index by_id;
    struct cached_body groups; /* made by its route */
    struct cached_body metrics;
    bool metrics_are_stalled;
    uint64_t metrics_version;
    struct cached_body all;
    uint64_t all_version;
    int64_t all_built_ns;
};

/* This is quick, however large the plant. Only sources can be set until channel_cache_index(). */
void channel_cache_init(struct channel_cache *cache, const struct plant *plant,
                        struct snapshot *snapshot);
void channel_cache_index(struct channel_cache *cache);

/* Leaves it zeroed. The plant may already be gone. */
void channel_cache_free(struct channel_cache *cache);

/* Frees the texts that show a channel which has changed. In an outage, that makes room for its
 * events and alarms. */
void channel_cache_forget(struct channel_cache *cache, size_t channel);

bool channel_cache_find(const struct channel_cache *cache, const char *id, size_t *channel);
struct names_hint channel_cache_suggest(const struct channel_cache *cache, const char *id);

/* The latest of every channel and device. It lasts until the next call to this file. */
const struct snapshot_copy *channel_cache_latest(struct channel_cache *cache);

void channel_cache_last_read(struct channel_cache *cache, size_t channel, struct last_read *read);

/* The latest metrics of the channels, in which those of a stalled device are unreachable. The
 * body is the cache's, and lasts until the next call to this file. */
struct cached_body *channel_cache_metrics(struct channel_cache *cache, struct moment now);

/* A new response, which the caller destroys. */
struct MHD_Response *channel_cache_one(struct channel_cache *cache, size_t channel);

/* The list of channels. It lasts until the next call to this file. */
struct cached_body *channel_cache_all(struct channel_cache *cache, struct moment now);

/* Returns whether that is a change. */
bool channel_cache_set_source(struct channel_cache *cache, size_t index, const char *source);
