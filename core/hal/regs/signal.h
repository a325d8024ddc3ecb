/* A wire of a core or of its board, and what it means.
 *
 * Ownership and threading: constant tables, and plain values that borrow their `map` and `mapped`.
 */
#pragma once

#include "core/model/reading.h"

enum { HAL_MAX_SIGNALS = 136, HAL_MEANS_NOTHING = -1 };

/* Status is read on every poll. The rest is read once a second, and while a command runs. */
enum hal_role {
    HAL_STATUS,  /* `means` a hal_flag */
    HAL_COUNTER, /* status that is counted by its kind, and `means` a counter */
    HAL_CONTROL, /* written by commands; `means` the hal_setting that it holds as it is */
    HAL_RESET,   /* a control that `means` the hal_command_type that pulses it */
    HAL_PASSIVE  /* only shown; the map may give it any kind */
};

enum hal_trait {
    HAL_REQUIRED = 1,      /* in a map that has its side */
    HAL_ACTIVE_LOW = 2,    /* as the vendor defines it; a '!' in the map inverts it again */
    HAL_ALWAYS_POLLED = 4, /* a control that changes what the status means */
    HAL_OF_PORT = 8,       /* writing it disturbs no signal by itself */
    HAL_RESETS_BOTH = 16,  /* the receiver's reset is the transmitter's too */
    HAL_NEVER_READ = 32    /* a control that fills its register, and that a read could stall on */
};

struct hal_signal {
    const char *name;
    enum hal_side side;
    enum hal_role role;
    unsigned width; /* 0: any */
    int means;
    unsigned traits;
};

/* Rows of a table of signals. `side` is RX, TX or BOTH. */
#define HAL_ROW(side, name, role, width, means, traits)                                            \
    {                                                                                              \
        name, HAL_##side, role, width, means, traits                                               \
    }
#define HAL_CODE(side, name, width, traits)                                                        \
    HAL_ROW(side, name, HAL_STATUS, width, HAL_MEANS_NOTHING, traits)
#define HAL_FLAG(side, name, flag, traits) HAL_ROW(side, name, HAL_STATUS, 1, flag, traits)
#define HAL_COUNT(side, name, counted) HAL_ROW(side, name, HAL_COUNTER, 0, counted, 0)
#define HAL_INPUT(side, name, width, traits)                                                       \
    HAL_ROW(side, name, HAL_CONTROL, width, HAL_MEANS_NOTHING, traits)
#define HAL_KNOB(side, name, width, setting) HAL_ROW(side, name, HAL_CONTROL, width, setting, 0)
#define HAL_PULSE(side, name, command, traits) HAL_ROW(side, name, HAL_RESET, 1, command, traits)
#define HAL_SHOWN(side, name, width) HAL_ROW(side, name, HAL_PASSIVE, width, HAL_MEANS_NOTHING, 0)

static inline bool hal_is_control(const struct hal_signal *signal)
{
    return signal->role == HAL_CONTROL || signal->role == HAL_RESET;
}

struct hal_map;

/* One channel's signals, indexed like its driver's table. What it does not have reads 0. */
struct hal_values {
    const struct hal_map *map;
    const bool *mapped;
    uint32_t unknown_settings; /* write-only ones that nothing has written */
    uint32_t of[HAL_MAX_SIGNALS];
};

static inline bool hal_has(const struct hal_values *values, unsigned signal)
{
    return values->mapped[signal];
}

/* The answer of a one-bit signal that the map may leave out. */
static inline enum sdi_answer hal_flag(const struct hal_values *values, unsigned signal)
{
    return hal_has(values, signal) ? sdi_answer_of(values->of[signal]) : SDI_CANNOT_TELL;
}
