#include "daemon/service/service.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "api/state/mailbox.h"
#include "core/base/alloc.h"
#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/service/reloader.h"
#include "daemon/service/stop_deadline.h"

/* A first sample can take some polls, as when it waits for a heartbeat. */
#define FIRST_SAMPLE_PATIENCE_NS (2 * NS_PER_S)
/* For each part of a stop that may wait for a disk; less once that is known to hang, but enough for
 * the notifiers' last attempts. */
#define STOP_PATIENCE_NS (10 * NS_PER_S)
#define HUNG_STOP_PATIENCE_NS (2 * NS_PER_S)
/* For presets and cable tests to put back what they have changed. */
#define BATCH_PATIENCE_NS (8 * NS_PER_S)

struct service {
    const struct config *config; /* as at the start */
    union listen_address address;
    uv_loop_t loop;
    int signal_fd;
    uv_poll_t signals;
    uv_timer_t watchdog, stop_timer;
    struct generation *first; /* the reloader's, which frees it once it is replaced */
    struct reloader *reloader;
    struct poller *poller;
    struct run_memory memory;
    struct store *store;
    struct notify *notify;
    char *outbox_path;
    bool stopping;
};

static void on_signals(uv_poll_t *handle, int status, int events)
{
    (void)status;
    (void)events;
    struct service *service = handle->loop->data;
    struct signalfd_siginfo signal;
    while (read(service->signal_fd, &signal, sizeof signal) == sizeof signal) {
        if (signal.ssi_signo == SIGHUP)
            reloader_request(service->reloader);
        else
            service->stopping = true;
    }
}

void service_hold_reloads(void)
{
    sigset_t hangup;
    sigemptyset(&hangup);
    sigaddset(&hangup, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &hangup, NULL);
}

/* They stay blocked in every thread until the exit. A libuv handler, once closed, would leave a
 * late signal to kill the daemon in the midst of a clean stop. */
static int open_signals(void)
{
    static const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a full disk like any other */
    sigset_t taken;
    sigemptyset(&taken);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaddset(&taken, numbers[i]);
    pthread_sigmask(SIG_BLOCK, &taken, NULL);
    return signalfd(-1, &taken, SFD_NONBLOCK | SFD_CLOEXEC);
}

/* On the polling loop, so that a poll that hangs starves the watchdog. */
static void feed_watchdog(uv_timer_t *timer)
{
    (void)timer;
    sd_notify(0, "WATCHDOG=1");
}

static void announce(struct service *service)
{
    const struct plant *plant = &service->config->plant;
    struct listen_text address = listen_format(&service->address);
    printf("Watching %zu channel%s. Dashboard: http%s://%s/\n", plant->channel_count,
           plant->channel_count == 1 ? "" : "s", service->config->access.tls_key ? "s" : "",
           address.text);
    fflush(stdout);
    sd_notifyf(0, "READY=1\nSTATUS=Watching %zu channels on %s", plant->channel_count,
               address.text);
    uint64_t watchdog_us;
    if (sd_watchdog_enabled(0, &watchdog_us) > 0) {
        uv_timer_init(&service->loop, &service->watchdog);
        uv_timer_start(&service->watchdog, feed_watchdog, 0, watchdog_us / 4000 + 1);
    }
}

static bool open_store(struct service *service)
{
    const struct config *config = service->config;
    struct store_options options = {
        config->history_path,    &config->plant,  store_room_for(config->plant.channel_count),
        poller_store_progressed, service->poller, config->retention};
    char error[DETAIL_SIZE];
    service->store = store_open(&options, &service->memory, clock_now(), error, sizeof error);
    if (!service->store)
        log_line("cannot use the history %s: %s. Choose another with --history, or with 'path' in "
                 "[history].",
                 options.path, error);
    else if (*error)
        log_line("cannot open the history %s: %s. Watching without it, and trying again.",
                 options.path, error);
    return service->store;
}

static void keep_turning(uv_timer_t *timer)
{
    (void)timer;
}

/* Their commands need polls, so this comes before the poller stops. */
static void let_batches_end(struct service *service, struct api *api)
{
    int64_t by_ns = clock_now().mono_ns + BATCH_PATIENCE_NS;
    api_wind_down(api, by_ns);
    uv_timer_init(&service->loop, &service->stop_timer);
    uv_timer_start(&service->stop_timer, keep_turning, 1, 1);
    while (api_is_at_work(api) && clock_now().mono_ns < by_ns + NS_PER_S)
        uv_run(&service->loop, UV_RUN_ONCE);
    uv_timer_stop(&service->stop_timer);
}

/* Returns whether all of the history was written. */
static bool stop(struct service *service, struct api *api)
{
    sd_notify(0, "STOPPING=1");
    stop_deadline_set(STOP_PATIENCE_NS);
    reloader_stop(service->reloader);
    stop_deadline_set(0); /* the store knows whether its disk is slow or hangs */
    let_batches_end(service, api);
    enum store_ending ending = poller_stop(service->poller);
    stop_deadline_set(ending == STORE_HUNG ? HUNG_STOP_PATIENCE_NS : STOP_PATIENCE_NS);
    if (ending != STORE_WRITTEN)
        log_line("the last of the history could not be written: %s",
                 store_health(service->store).error);
    api_stop(api);
    return ending == STORE_WRITTEN;
}

static bool watch(struct service *service, int listener)
{
    const struct config *config = service->config;
    struct api *api = api_create(&(struct api_options){
        listener, &config->plant, &config->access, service->first->snapshot, service->store,
        clock_now, poller_post_change, poller_changes_waiting, service->poller,
        service->memory.alarms.last_silence_id, poller_picture, notify_hooks(service->notify),
        reloader_api_paused, service->reloader, log_line});
    if (!api) {
        log_line("cannot start the HTTP server");
        store_stop(service->store, clock_now());
        return false;
    }
    poller_start(service->poller, service->store, api, &service->memory, &config->alarms,
                 notify_sink(service->notify));
    run_memory_free(&service->memory);
    int64_t deadline_ns = clock_now().mono_ns + FIRST_SAMPLE_PATIENCE_NS;
    while (!poller_has_sampled(service->poller) && clock_now().mono_ns < deadline_ns)
        uv_run(&service->loop, UV_RUN_ONCE);
    notify_start(service->notify);
    api_set_agentx(api, &config->agentx);
    api_start(api);
    announce(service);
    reloader_start(service->reloader,
                   &(struct reloader_parts){service->poller, service->store, api, service->notify,
                                            service->outbox_path});
    while (!service->stopping)
        uv_run(&service->loop, UV_RUN_ONCE);
    return stop(service, api);
}

static bool watch_and_notify(struct service *service, int listener)
{
    service->outbox_path = alloc_printf("%s-outbox", service->config->history_path);
    struct notify_options options = generation_notify_options(service->first, service->outbox_path);
    service->notify = notify_create(&options);
    bool succeeded = watch(service, listener);
    notify_free(service->notify);
    free(service->outbox_path);
    return succeeded;
}

int service_run(struct config *config, const struct config_origin *origin)
{
    struct service service = {.config = config, .address = config->listen};
    int listener = origin->listener ? origin->listener : listen_open(&service.address);
    if (listener < 0) {
        const char *cause = strerror(errno);
        log_line("cannot listen on %s: %s. Choose another address with --listen.",
                 listen_format(&config->listen).text, cause);
        return EXIT_FAILURE;
    }
    if ((service.signal_fd = open_signals()) < 0) {
        log_line("cannot take signals: %s", strerror(errno));
        close(listener);
        return EXIT_FAILURE;
    }
    umask(umask(0) | S_IWGRP | S_IRWXO); /* its files are not for other users */
    uv_loop_init(&service.loop);
    service.loop.data = &service;
    uv_poll_init(&service.loop, &service.signals, service.signal_fd);
    uv_poll_start(&service.signals, UV_READABLE, on_signals);
    service.first = generation_create(config, NULL, NULL);
    service.reloader = reloader_create(&service.loop, service.first, origin);
    service.poller = poller_create(&service.loop, &config->plant, service.first->snapshot);

    bool succeeded = open_store(&service) && watch_and_notify(&service, listener);
    if (service.store)
        store_free(service.store);
    else
        close(listener);
    loop_finish(&service.loop);
    close(service.signal_fd);
    poller_free(service.poller);
    reloader_free(service.reloader);
    run_memory_free(&service.memory);
    stop_deadline_set(0);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
