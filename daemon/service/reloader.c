#include "daemon/service/reloader.h"

#include <stdlib.h>
#include <systemd/sd-daemon.h>

#include "core/base/alloc.h"
#include "daemon/log.h"

enum { LOOK_AGAIN_MS = 50 };

struct reloader {
    struct config_origin origin;
    const struct config *first;
    struct reloader_parts parts;
    uv_async_t loaded_signal, paused_signal;
    uv_timer_t timer;
    enum { HALTED, IDLE, LOADING, PAUSING } phase;
    bool requested;

    uv_thread_t loader;
    struct pending_config loaded; /* the loader's, while it runs */
    struct pending_config pending;
    bool pending_waits; /* for commands, with its access rules already in force */
    struct generation *current;
    struct queue retired;
};

static void load(void *context)
{
    struct reloader *reloader = context;
    reloader->loaded = pending_config_load(&reloader->origin, reloader->first,
                                           reloader->current->config, reloader->parts.store);
    uv_async_send(&reloader->loaded_signal);
}

static void retire(struct reloader *reloader, struct generation *generation)
{
    if (generation)
        queue_push(&reloader->retired, &generation);
}

static void drop(struct reloader *reloader, struct pending_config *pending)
{
    pending_config_release(pending);
    retire(reloader, pending->generation);
    pending->generation = NULL;
}

static void free_retired(struct reloader *reloader)
{
    for (size_t i = 0; i < reloader->retired.count; i++)
        generation_free(*(struct generation **)queue_at(&reloader->retired, i));
    queue_free(&reloader->retired);
}

static bool is_busy(const struct reloader_parts *parts)
{
    return poller_is_busy(parts->poller) || api_is_at_work(parts->api);
}

static void on_timer(uv_timer_t *timer);

static void advance(struct reloader *reloader)
{
    const struct reloader_parts *parts = &reloader->parts;
    if (reloader->phase != IDLE)
        return;
    if (reloader->pending.generation && (!reloader->pending_waits || !is_busy(parts))) {
        reloader->phase = PAUSING;
        api_pause(parts->api);
        return;
    }
    if (reloader->retired.count && api_is_current(parts->api) && notify_is_current(parts->notify))
        free_retired(reloader);
    if (reloader->requested && uv_thread_create(&reloader->loader, load, reloader) == 0) {
        reloader->requested = false;
        reloader->phase = LOADING;
    } else if (reloader->requested || reloader->pending.generation || reloader->retired.count) {
        uv_timer_start(&reloader->timer, on_timer, LOOK_AGAIN_MS, 0);
    }
}

static void on_timer(uv_timer_t *timer)
{
    advance(timer->data);
}

static void on_loaded(uv_async_t *signal)
{
    struct reloader *reloader = signal->data;
    if (reloader->phase != LOADING)
        return;
    uv_thread_join(&reloader->loader);
    if (reloader->loaded.generation) {
        drop(reloader, &reloader->pending);
        reloader->pending = reloader->loaded;
        reloader->pending_waits = false;
    } else {
        log_line("the configuration is refused: %s", reloader->loaded.summary);
        poller_announce(reloader->parts.poller, EVENT_CONFIG_REJECTED, reloader->loaded.summary);
    }
    reloader->phase = IDLE;
    advance(reloader);
}

static void change_over(struct reloader *reloader)
{
    const struct reloader_parts *parts = &reloader->parts;
    struct pending_config *next = &reloader->pending;
    const struct config *config = next->generation->config;
    struct notify_options options = generation_notify_options(next->generation, parts->outbox_path);
    store_make_room(parts->store, config->plant.channel_count);
    store_set_retention(parts->store, config->retention);
    poller_reconfigure(parts->poller, &next->change, &config->alarms, next->generation->snapshot,
                       next->memories);
    api_set_agentx(parts->api, &config->agentx);
    notify_reconfigure(parts->notify, &options);
    char detail[NOTE_SIZE];
    pending_config_audit(next, detail);
    poller_announce(parts->poller, EVENT_CONFIG_RELOADED, detail);
    poller_poll_all(parts->poller);
    pending_config_log(next);
    log_line("the configuration is reloaded: %s", next->summary);
    sd_notifyf(0, "STATUS=Reloaded %s", next->summary);

    retire(reloader, reloader->current);
    reloader->current = next->generation;
    pending_config_release(next);
    next->generation = NULL;
}

/* A command holds on to its map, and cutting it short could disturb a signal. A token that has been
 * withdrawn does not wait for that. */
static void on_paused(uv_async_t *signal)
{
    struct reloader *reloader = signal->data;
    const struct reloader_parts *parts = &reloader->parts;
    if (reloader->phase != PAUSING)
        return;
    if (poller_changes_waiting(parts->poller)) { /* they are carried out between polls */
        uv_async_send(signal);
        return;
    }
    api_set_access(parts->api, &reloader->pending.generation->config->access);
    poller_poll_all(parts->poller);
    if (!is_busy(parts)) {
        change_over(reloader);
    } else if (!reloader->pending_waits) {
        log_line("the new access rules hold; the rest of the reload waits for commands to end");
        api_hold_commands(parts->api);
        reloader->pending_waits = true;
    }
    api_resume(parts->api);
    reloader->phase = IDLE;
    advance(reloader);
}

struct reloader *reloader_create(uv_loop_t *loop, struct generation *first,
                                 const struct config_origin *origin)
{
    struct reloader *reloader = alloc_zeroed(1, sizeof *reloader);
    *reloader = (struct reloader){.origin = *origin,
                                  .first = first->config,
                                  .current = first,
                                  .retired = QUEUE_OF(struct generation *)};
    uv_async_init(loop, &reloader->loaded_signal, on_loaded);
    uv_async_init(loop, &reloader->paused_signal, on_paused);
    uv_timer_init(loop, &reloader->timer);
    reloader->loaded_signal.data = reloader->paused_signal.data = reloader->timer.data = reloader;
    return reloader;
}

void reloader_start(struct reloader *reloader, const struct reloader_parts *parts)
{
    reloader->parts = *parts;
    reloader->phase = IDLE;
    advance(reloader);
}

void reloader_request(struct reloader *reloader)
{
    if (!reloader->origin.path) {
        log_line("the demo has no configuration file to read again");
        return;
    }
    reloader->requested = true;
    advance(reloader);
}

void reloader_api_paused(void *reloader)
{
    uv_async_send(&((struct reloader *)reloader)->paused_signal);
}

void reloader_stop(struct reloader *reloader)
{
    if (reloader->phase == LOADING) {
        uv_thread_join(&reloader->loader);
        drop(reloader, &reloader->loaded);
    } else if (reloader->phase == PAUSING) {
        api_resume(reloader->parts.api);
    }
    drop(reloader, &reloader->pending);
    reloader->phase = HALTED;
}

void reloader_free(struct reloader *reloader)
{
    retire(reloader, reloader->current);
    free_retired(reloader);
    free(reloader);
}
