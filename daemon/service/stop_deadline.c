#include "daemon/service/stop_deadline.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "daemon/log.h"

#define LOOK_EVERY_NS (100 * NS_PER_MS)

static _Atomic int64_t deadline_ns;

static void *watch(void *unused)
{
    (void)unused;
    while (clock_now().mono_ns < deadline_ns)
        clock_sleep(LOOK_EVERY_NS);
    log_line("stopping without waiting any longer for a disk that does not answer");
    _exit(EXIT_FAILURE);
}

void stop_deadline_set(int64_t duration_ns)
{
    static bool watched;
    pthread_t thread;
    deadline_ns = duration_ns ? clock_now().mono_ns + duration_ns : INT64_MAX;
    if (!watched && pthread_create(&thread, NULL, watch, NULL) == 0)
        watched = pthread_detach(thread) == 0;
}
