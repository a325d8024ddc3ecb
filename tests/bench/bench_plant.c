#include "tests/bench/bench_plant.h"

#include <stdlib.h>
#include <time.h>

#include "core/base/alloc.h"

struct bench_plant bench_plant_load(const char *path)
{
    struct findings findings = {0};
    struct config *config = path ? config_load(path, &findings) : NULL;
    findings_print(&findings, stderr);
    if (!config)
        exit(EXIT_FAILURE);
    return (struct bench_plant){config, NULL, {0, time(NULL) * MS_PER_S}};
}

static void ignore_status(void *context, size_t channel, const struct channel_status *status)
{
    (void)context;
    (void)channel;
    (void)status;
}

void bench_plant_watch(struct bench_plant *bench, struct record_sink sink)
{
    const struct plant *plant = &bench->config->plant;
    struct channel_memory *memories = alloc_zeroed(plant->channel_count, sizeof *memories);
    bench->monitor = monitor_create(
        plant, 0, memories, (struct monitor_hooks){sink, ignore_status, NULL, NULL}, bench->now);
    free(memories);
    while (!monitor_has_sampled(bench->monitor)) /* its bus opens on another thread */
        monitor_poll(bench->monitor, bench->now);
}

void bench_plant_poll(struct bench_plant *bench)
{
    int64_t interval_ns = bench->config->plant.devices[0].poll_ns;
    bench->now.mono_ns += interval_ns;
    bench->now.wall_ms += interval_ns / NS_PER_MS;
    monitor_poll(bench->monitor, bench->now);
}
