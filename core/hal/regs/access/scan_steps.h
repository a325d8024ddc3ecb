/* The accesses of one poll, in order. On a board without pages, latches or wide fields, they are
 * one read.
 *
 * Ownership: the caller frees the steps. Threading: pure functions. */
#pragma once

#include "core/hal/regs/access/wide_field.h"

/* Those from HAL_SCAN_READ to HAL_SCAN_REREAD are in their order on a page. */
enum hal_scan_action {
    HAL_SCAN_READ,         /* `count` slots from `first` */
    HAL_SCAN_LATCH,        /* raise the latches in the slot `first` */
    HAL_SCAN_READ_LATCHED, /* as a read */
    HAL_SCAN_UNLATCH,
    HAL_SCAN_REREAD,  /* the wide field `first`, if it has changed */
    HAL_SCAN_VERIFY,  /* stop unless the board may be written to */
    HAL_SCAN_SELECT,  /* the page `count`, in the slot `first` */
    HAL_SCAN_CHECK,   /* that it is still selected, or else go back `count` steps */
    HAL_SCAN_RESTORE, /* the page that was found */
    HAL_SCAN_FLUSH    /* wait until the writes have arrived */
};

struct hal_scan_step {
    enum hal_scan_action action;
    uint32_t first, count;
};

struct hal_scan_steps {
    struct hal_scan_step *all;
    size_t count;
};

/* `complete`: with the registers that are not read on every poll. */
struct hal_scan_steps hal_scan_steps_make(const struct hal_device_spec *spec,
                                          const struct hal_plan *plan,
                                          const struct hal_wide_field *wide, size_t wide_count,
                                          bool complete);
