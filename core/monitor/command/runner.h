/* Carries out one procedure, or takes it back, a step for each poll, so that it never blocks:
 * write, read back, wait with a timeout.
 *
 * Ownership: a plain value that borrows the device. Threading: the thread that polls it. */
#pragma once

#include "core/hal/regs/device.h"
#include "core/model/channel.h"

enum runner_state { RUNNER_BUSY, RUNNER_DONE, RUNNER_FAILED };

struct runner {
    struct hal_device *device;
    size_t channel; /* in the device */
    struct hal_procedure procedure;
    uint32_t word;          /* as last taken from the port */
    uint32_t original_word; /* as first taken */
    bool has_word;
    uint64_t blank;            /* a bit for each of the map's registers that may be write-only */
    char failure[DETAIL_SIZE]; /* which step failed, and how */

    uint8_t order[2 * HAL_MAX_STEPS]; /* the steps of this pass */
    size_t count, at;
    bool undoing;
    bool started, written;
    int64_t since_ns;
    uint32_t tried, completed; /* a bit for each step of the forward pass */
};

/* Begins the procedure that the caller has put into `procedure`. */
void runner_start(struct runner *runner);

/* Call after each poll that leaves the channel current. */
enum runner_state runner_tick(struct runner *runner, struct moment now);

/* Turns round: first ends whatever was begun, then takes back what was changed. */
void runner_undo(struct runner *runner);

/* Whether any step that changes a setting may have been written. */
bool runner_has_changed(const struct runner *runner);

/* Whether a step was written that an undo cannot take back. */
bool runner_is_irreversible(const struct runner *runner);

/* The name of a signal that no longer holds what this pass left in it, or NULL. */
const char *runner_overwritten_signal(const struct runner *runner);

/* Writes the undo at once, without reading back. Returns false if that could not all be done. */
bool runner_abandon(struct runner *runner, struct moment now);
