/* The plant of a configuration with one device, polled in simulated time.
 *
 * Ownership: it lasts as long as the program. Threading: one thread. */
#pragma once

#include "core/monitor/monitor.h"
#include "daemon/config/config.h"

struct bench_plant {
    struct config *config;
    struct monitor *monitor;
    struct moment now;
};

/* Ends the program if the file is wrong. */
struct bench_plant bench_plant_load(const char *path);

void bench_plant_watch(struct bench_plant *bench, struct record_sink sink);

/* Lets one interval pass, and polls. */
void bench_plant_poll(struct bench_plant *bench);
