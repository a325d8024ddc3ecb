#include "api/state/channel_cache.h"

#include <stdlib.h>
#include <string.h>

#include "api/http/response.h"
#include "api/render/render.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"

/* How far `sampled_at` may lag in the list. Any other change shows at once. */
#define FRESH_FOR_NS (200 * NS_PER_MS)

#define SAMPLED_AT ",\"sampled_at\":"
#define TAIL_ROOM (sizeof SAMPLED_AT + sizeof(struct timestamp) + sizeof "\"\"},")

void channel_cache_init(struct channel_cache *cache, const struct plant *plant,
                        struct snapshot *snapshot)
{
    size_t count = plant->channel_count;
    *cache = (struct channel_cache){.plant = plant,
                                    .snapshot = snapshot,
                                    .copy = snapshot_copy_create(plant),
                                    .channels = alloc_zeroed(count, sizeof *cache->channels),
                                    .count = count};
}

void channel_cache_index(struct channel_cache *cache)
{
    cache->by_id = id_index_of_channels(cache->plant);
    for (size_t i = 0; i < cache->count; i++)
        cache->channels[i].id = cache->plant->channels[i].setup.id;
}

void channel_cache_free(struct channel_cache *cache)
{
    for (size_t i = 0; i < cache->count; i++) {
        free(cache->channels[i].text);
        free(cache->channels[i].source);
    }
    cached_body_clear(&cache->all);
    cached_body_clear(&cache->groups);
    cached_body_clear(&cache->metrics);
    snapshot_copy_free(&cache->copy);
    free(cache->channels);
    id_index_free(&cache->by_id);
    *cache = (struct channel_cache){0};
}

static void drop_outdated_metrics(struct channel_cache *cache)
{
    if (cache->metrics.plain && cache->metrics_version != channel_cache_latest(cache)->version)
        cached_body_clear(&cache->metrics);
}

void channel_cache_forget(struct channel_cache *cache, size_t channel)
{
    free(cache->channels[channel].text);
    cache->channels[channel].text = NULL;
    cached_body_clear(&cache->all);
    drop_outdated_metrics(cache);
}

/* Only what does not depend on a poll is left. */
static struct channel_status stalled_status(const struct channel_status *last, int64_t since_ms)
{
    struct channel_status status = {.view.state = STATE_UNOBSERVED,
                                    .since_ms = since_ms,
                                    .totals = last->totals,
                                    .protected = last->protected,
                                    .watch = last->watch};
    memcpy(status.precision, last->precision, sizeof status.precision);
    return status;
}

static GBytes *render_stalled_metrics(const struct channel_cache *cache, struct moment now)
{
    const struct plant *plant = cache->plant;
    struct channel_status *statuses = alloc_zeroed(plant->channel_count, sizeof *statuses);
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct channel_status *last = &cache->copy.channels[i];
        const struct device_status *polls = &cache->copy.devices[plant->channels[i].device];
        bool stalled = snapshot_copy_channel_stalled(&cache->copy, plant, i, now);
        statuses[i] = stalled ? stalled_status(last, polls->last_poll.wall_ms) : *last;
    }
    GBytes *metrics = channel_metrics_render(plant, statuses);
    free(statuses);
    return metrics;
}

struct cached_body *channel_cache_metrics(struct channel_cache *cache, struct moment now)
{
    drop_outdated_metrics(cache);
    const struct snapshot_copy *latest = channel_cache_latest(cache);
    bool stalled = snapshot_copy_any_stalled(latest, cache->plant, now);
    /* A stall begins and ends without a new version. */
    if (stalled || cache->metrics_are_stalled)
        cached_body_clear(&cache->metrics);
    if (!cache->metrics.plain) {
        cache->metrics.plain = stalled ? render_stalled_metrics(cache, now)
                                       : channel_metrics_render(cache->plant, latest->channels);
        cache->metrics_version = latest->version;
        cache->metrics_are_stalled = stalled;
    }
    return &cache->metrics;
}

void channel_cache_last_read(struct channel_cache *cache, size_t channel, struct last_read *read)
{
    const struct channel_status *status = &channel_cache_latest(cache)->channels[channel];
    snapshot_get_words(cache->snapshot, channel, read->words, &read->time_ms);
    last_read_decode(read, &cache->plant->channels[channel], status);
}

bool channel_cache_find(const struct channel_cache *cache, const char *id, size_t *channel)
{
    return id_index_find(&cache->by_id, id, channel);
}

struct names_hint channel_cache_suggest(const struct channel_cache *cache, const char *id)
{
    return names_suggest(NAMES_N(cache->channels, cache->plant->channel_count), id);
}

const struct snapshot_copy *channel_cache_latest(struct channel_cache *cache)
{
    snapshot_copy_refresh(&cache->copy, cache->snapshot);
    return &cache->copy;
}

bool channel_cache_set_source(struct channel_cache *cache, size_t index, const char *source)
{
    struct cached_channel *channel = &cache->channels[index];
    if (text_equal(channel->source, *source ? source : NULL))
        return false;
    free(channel->source);
    channel->source = *source ? text_make_printable(alloc_string(source)) : NULL;
    channel_cache_forget(cache, index);
    return true;
}

/* Returns the room that write_channel() needs. */
static size_t render_if_changed(struct channel_cache *cache, size_t index)
{
    struct cached_channel *channel = &cache->channels[index];
    if (!channel->text || channel->version != cache->copy.versions[index]) {
        free(channel->text);
        json_t *object = render_channel(cache->plant, index, &cache->copy.channels[index]);
        json_object_set_new(object, "source",
                            channel->source ? json_string(channel->source) : json_null());
        json_object_set_new(object, "verdict", render_verdict(cache->copy.verdicts[index].verdict));
        channel->text = render_text(object);
        channel->size = strlen(channel->text) - strlen("}");
        channel->version = cache->copy.versions[index];
    }
    return channel->size + TAIL_ROOM;
}

static struct timestamp sampled_at(const struct channel_cache *cache, size_t device)
{
    return timestamp_format(cache->copy.devices[device].last_poll.wall_ms);
}

static char *write_channel(const struct channel_cache *cache, size_t index,
                           const struct timestamp *stamp, char *out)
{
    out = mempcpy(out, cache->channels[index].text, cache->channels[index].size);
    if (cache->copy.channels[index].watch == WATCH_OFF)
        return stpcpy(out, SAMPLED_AT "null}");
    return stpcpy(stpcpy(stpcpy(out, SAMPLED_AT "\""), stamp->text), "\"}");
}

struct MHD_Response *channel_cache_one(struct channel_cache *cache, size_t channel)
{
    channel_cache_latest(cache);
    char *body = alloc_check(malloc(render_if_changed(cache, channel)));
    struct timestamp stamp = sampled_at(cache, cache->plant->channels[channel].device);
    char *end = stpcpy(write_channel(cache, channel, &stamp, body), "\n");
    return response_make(JSON_TYPE, body, (size_t)(end - body));
}

static struct cached_body build_list(struct channel_cache *cache)
{
    const struct plant *plant = cache->plant;
    size_t room = sizeof "{\"channels\":[]}\n";
    for (size_t i = 0; i < plant->channel_count; i++)
        room += render_if_changed(cache, i);
    struct timestamp *stamps = alloc_zeroed(plant->device_count, sizeof *stamps);
    for (size_t i = 0; i < plant->device_count; i++)
        stamps[i] = sampled_at(cache, i);

    char *body = alloc_check(malloc(room));
    char *out = stpcpy(body, "{\"channels\":[");
    for (size_t i = 0; i < plant->channel_count; i++)
        out =
            write_channel(cache, i, &stamps[plant->channels[i].device], stpcpy(out, i ? "," : ""));
    out = stpcpy(out, "]}\n");
    free(stamps);
    return cached_body_take(body, (size_t)(out - body));
}

struct cached_body *channel_cache_all(struct channel_cache *cache, struct moment now)
{
    channel_cache_latest(cache);
    if (cache->all.plain && cache->all_version == cache->copy.version &&
        now.mono_ns - cache->all_built_ns < FRESH_FOR_NS)
        return &cache->all;
    cached_body_clear(&cache->all);
    cache->all = build_list(cache);
    cache->all_version = cache->copy.version;
    cache->all_built_ns = now.mono_ns;
    return &cache->all;
}
