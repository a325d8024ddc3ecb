/* What the simulator feeds a channel, and the faults that befall it.
 *
 * Ownership: plain values; a profile's cues belong to whoever built it. Threading: any thread. */
#pragma once

#include "core/base/findings.h"
#include "core/base/moment.h"
#include "core/hal/regs/sim/source.h"

#define SIM_USUAL_SIGNAL "1080i50"
#define SIM_LONGEST_FAULT_NS (86400 * NS_PER_S)
enum { SIM_MAX_ERRORS = 30000 };

enum sim_fault_type {
    SIM_CABLE_PULL,
    SIM_GLITCH,
    SIM_CRC_BURST,
    SIM_MARGINAL_CABLE,
    SIM_ROUTER_SWITCH,
    SIM_FORMAT_CHANGE,
    SIM_BOARD_HANG,
    SIM_FPGA_RELOAD,
    SIM_RESTORE,
    SIM_LONG_CABLE,
    SIM_VPID_DAMAGE,
    SIM_REFCLK_LOSS,
    SIM_TX_PLL_LOSS,
    SIM_TX_CABLE_PULL,
    /* Each of these is played only by the cores that have a wire for it. */
    SIM_OVERFLOW,
    SIM_UNDERFLOW,
    SIM_BUFFER_ERROR,
    SIM_POWER_DOWN,
    SIM_SD_8_BIT,
    SIM_FRACTIONAL_REFERENCE,
    /* And these by the maps that have flags, counters or measurements of their own. */
    SIM_BOARD_FAULT,
    SIM_OUT_OF_RANGE,
    /* And these by the generator, and by the maps that have [content]. */
    SIM_AUDIO_SILENCE,
    SIM_AUDIO_LOSS,
    SIM_DATA_LOSS,
    SIM_FAULT_TYPES
};

enum sim_argument { SIM_TAKES_NOTHING, SIM_TAKES_DURATION, SIM_TAKES_COUNT, SIM_TAKES_SIGNAL };

struct sim_fault_kind {
    const char *name;
    enum sim_argument takes;
};

extern const struct sim_fault_kind sim_fault_kinds[SIM_FAULT_TYPES];

struct sim_fault {
    enum sim_fault_type type;
    int64_t duration_ns; /* 0: 2 ms for a glitch, and otherwise until a restore */
    unsigned count;      /* 0: ten errors */
    struct sim_signal signal;
};

struct sim_cue {
    int64_t after_ns; /* from the first poll */
    bool repeats;
    struct sim_fault fault;
};

struct sim_profile {
    struct sim_signal signal;
    bool cabled; /* to the transmitter at `cabled_to`, a base on its board, in place of `signal` */
    uint32_t cabled_to;
    struct sim_cue *cues;
    size_t cue_count;
};

/* Either may be NULL. */
bool sim_profile_equal(const struct sim_profile *a, const struct sim_profile *b);

/* "1080p50 level-b no-vpid", "2160p50 leg-3 HLG", or "none". */
bool sim_signal_parse(const char *text, struct sim_signal *signal);

/* "at 5s cable_pull 3s", "every 1m crc_burst 25". Returns false after reporting why not. */
bool sim_cue_parse(const char *text, struct place place, struct sim_cue *cue,
                   struct findings *findings);
