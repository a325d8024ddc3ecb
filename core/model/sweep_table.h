/* The results of an equaliser sweep.
 *
 * Ownership and threading: plain values and a constant table. */
#pragma once

#include "core/model/request.h"

enum { SWEEP_MAX_TRIALS = HAL_MAX_SWEPT + 3, SWEEP_USUAL_DWELL_MS = 2000 };

struct sweep_trial {
    uint32_t value;
    uint32_t errors;
    uint16_t ms;         /* over which they were counted */
    uint8_t lock_losses; /* at most 255 */
    bool locked;         /* all through the dwell */
};

enum sweep_result { SWEEP_UNFINISHED, SWEEP_INCONCLUSIVE, SWEEP_APPLIED, SWEEP_RESULTS };

extern const char *const sweep_result_names[SWEEP_RESULTS];

struct sweep_table {
    struct sweep_trial trials[SWEEP_MAX_TRIALS];
    uint8_t count;
    uint8_t first_round; /* how many of the trials are of it */
    uint16_t confidence; /* that the best is better, in parts of HAL_WHOLE; 0 if untested */
    enum sweep_result result;
};
