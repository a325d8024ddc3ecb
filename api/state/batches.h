/* The presets that are being applied and the cable tests that run, with the latest that have ended.
 *
 * Ownership: it owns the runs. Threading: the server's thread; any thread may read `at_work`. */
#pragma once

#include <glib.h>
#include <uv.h>

#include "core/monitor/batch/cable_run.h"
#include "core/monitor/batch/preset_run.h"

enum { MAX_CABLE_TESTS = 16, ENDED_BATCHES_KEPT = 16 };

struct batches {
    uv_timer_t timer;
    GPtrArray *presets, *cables; /* oldest first */
    _Atomic bool at_work;        /* so the plant must stay as it is */
    int64_t stop_by_ns;          /* 0 until the daemon is to stop */
};

void batches_init(struct batches *batches, uv_loop_t *loop);

/* After the loop has closed the timer. */
void batches_free(struct batches *batches);

/* Each is NULL if there is none. */
struct preset_run *batches_running_preset(const struct batches *batches);
struct preset_run *batches_find_preset(const struct batches *batches, const char *id);
struct cable_run *batches_find_cable(const struct batches *batches, const char *id);

size_t batches_unended_cables(const struct batches *batches);

/* Whether a batch has the use of this channel, with a sentence in `why`. A test that only waits to
 * put it back counts if `even_waiting` is set. */
bool batches_hold(const struct batches *batches, const struct plant *plant, size_t channel,
                  bool even_waiting, char why[DETAIL_SIZE]);

/* Has each go on, and forgets the oldest that have ended. Returns whether any has not ended. */
bool batches_tick(struct batches *batches, const struct batch_host *host, bool reloading);
