/* A change that an operator asks of a channel.
 *
 * Ownership and threading: plain values and a constant table. */
#pragma once

#include "core/model/reading.h"

enum hal_command_type {
    HAL_RESET_RX,
    HAL_RESET_RX_TRANSCEIVER,
    HAL_SET_RX_RATES,
    HAL_FORCE_RX_RATE,
    HAL_SET_SYNC_SWITCH,
    HAL_SET_EQUALIZER,
    HAL_SET_CABLE_EQUALIZER,
    HAL_SWEEP_EQUALIZER,
    HAL_SWEEP_CABLE_EQUALIZER,
    HAL_RESET_TX,
    HAL_SET_TX_FORMAT,
    HAL_SET_TX_CLOCK,
    HAL_SET_TX_DRIVER,
    HAL_SET_TX_PATTERN,
    HAL_SET_TX_INSERTION,
    HAL_SET_LOOPBACK,
    HAL_SET_PASSTHROUGH,
    HAL_READ_ATTRIBUTE,
    HAL_SET_ATTRIBUTE,
    HAL_COMMAND_TYPES
};

enum hal_action { HAL_PULSES, HAL_SETS, HAL_SWEEPS, HAL_USES_PORT };

struct hal_command_kind {
    const char *name;
    enum hal_action action;
    enum hal_side side;
    uint32_t takes;               /* a bit for each setting; all but a sweep need at least one */
    enum hal_command_type trials; /* for a sweep, the command that sets what it tries */
};

extern const struct hal_command_kind hal_command_kinds[HAL_COMMAND_TYPES];

enum { HAL_ATTRIBUTE_NAME_SIZE = 32, HAL_MAX_ATTRIBUTES = 32, HAL_MAX_SWEPT = 16 };

struct hal_request {
    enum hal_command_type type;
    bool force;
    struct hal_settings given;
    char attribute[HAL_ATTRIBUTE_NAME_SIZE]; /* as the map spells it */
    uint32_t reviewed; /* the digest of the impact that its sender has seen, or 0 */
};

bool hal_request_equal(const struct hal_request *a, const struct hal_request *b);

/* The setting that a sweep tries. */
enum hal_setting hal_swept_setting(enum hal_command_type sweep);
