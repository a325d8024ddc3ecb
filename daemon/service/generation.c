#include "daemon/service/generation.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "daemon/clock.h"
#include "daemon/log.h"

struct generation *generation_create(struct config *config, const struct plant *before,
                                     const struct plant_change *change)
{
    struct generation *generation = alloc_zeroed(1, sizeof *generation);
    config->plant.handles =
        handle_table_make(config->plant.channel_count, before ? &before->handles : NULL,
                          before ? change->channels.was : NULL);
    generation->config = config;
    generation->owns_config = before;
    generation->snapshot = snapshot_create(&config->plant);
    generation->seen = snapshot_copy_create(&config->plant);
    uv_mutex_init(&generation->seen_lock);
    return generation;
}

void generation_free(struct generation *generation)
{
    uv_mutex_destroy(&generation->seen_lock);
    snapshot_copy_free(&generation->seen);
    snapshot_destroy(generation->snapshot);
    handle_table_free(&generation->config->plant.handles);
    if (generation->owns_config)
        config_free(generation->config);
    free(generation);
}

static void read_channels(void *context, struct live_channel *channels)
{
    struct generation *generation = context;
    const struct plant *plant = &generation->config->plant;
    uv_mutex_lock(&generation->seen_lock);
    snapshot_copy_refresh(&generation->seen, generation->snapshot);
    struct moment now = clock_now();
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct channel_status *status = &generation->seen.channels[i];
        channels[i] = (struct live_channel){status->view, status->since_ms, status->faults};
        channels[i].view.state = channel_live_state(status);
        if (snapshot_copy_channel_stalled(&generation->seen, plant, i, now))
            channels[i] = (struct live_channel){.view.state = STATE_UNOBSERVED};
    }
    uv_mutex_unlock(&generation->seen_lock);
}

struct notify_options generation_notify_options(struct generation *generation,
                                                const char *outbox_path)
{
    const struct config *config = generation->config;
    return (struct notify_options){&config->plant, config->notifiers, config->notifier_count,
                                   outbox_path,    clock_now,         log_line,
                                   read_channels,  generation};
}
