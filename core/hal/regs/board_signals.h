/* The signals that a board may have around any core. Every driver's table starts with them.
 *
 * Ownership and threading: constants. */
#pragma once

#include "core/hal/regs/signal.h"
#include "core/model/request.h"

enum {
    HAL_SIGNAL_LOCK_LOSSES,
    HAL_SIGNAL_EPOCH,
    HAL_SIGNAL_HEARTBEAT,
    HAL_SIGNAL_IDENTITY,
    HAL_SIGNAL_OTHER_STICKY,
    HAL_SIGNAL_REFCLK_OK,
    HAL_SIGNAL_CARRIER_DETECT,
    HAL_SIGNAL_SWITCHING_ERRORS,
    HAL_SIGNAL_TRANSCEIVER_RESET,
    HAL_SIGNAL_EQUALIZER,
    HAL_SIGNAL_CABLE_EQUALIZER,
    HAL_SIGNAL_LOOPBACK,
    HAL_SIGNAL_PASSTHROUGH,
    HAL_SIGNAL_TX_LOCK_LOSSES,
    HAL_SIGNAL_CABLE_FAULT,
    HAL_SIGNAL_SLEW_SD,
    HAL_SIGNAL_SWING,
    HAL_SIGNAL_PRE_EMPHASIS,
    HAL_SIGNAL_POST_EMPHASIS,
    HAL_SIGNAL_PATTERN,
    HAL_SIGNAL_INTEGER_CLOCK,
    HAL_SIGNAL_FRACTIONAL_CLOCK,
    HAL_SIGNAL_PORT_ADDRESS,
    HAL_SIGNAL_PORT_DATA,
    HAL_SIGNAL_PORT_READ_DATA,
    HAL_SIGNAL_PORT_CHANNEL,
    HAL_SIGNAL_PORT_ENABLE,
    HAL_SIGNAL_PORT_READ,
    HAL_SIGNAL_PORT_WRITE,
    HAL_SIGNAL_PORT_DONE,
    HAL_SIGNAL_PORT_BUSY,
    HAL_SIGNAL_PORT_ERROR,
    HAL_SIGNAL_PORT_REQUEST,
    HAL_SIGNAL_PORT_IN_USE,
    HAL_FIRST_CORE_SIGNAL
};

/* Signal 0 is never a control, so in a place for one it stands for none. */
enum { HAL_NO_CONTROL = HAL_SIGNAL_LOCK_LOSSES };

/* clang-format off */
#define HAL_BOARD_SIGNALS \
    [HAL_SIGNAL_LOCK_LOSSES] = HAL_COUNT(RX, "lock_losses", COUNTER_LOCK_LOSSES), \
    [HAL_SIGNAL_EPOCH] = HAL_CODE(BOTH, "epoch", 0, 0), \
    [HAL_SIGNAL_HEARTBEAT] = HAL_CODE(BOTH, "heartbeat", 0, 0), \
    [HAL_SIGNAL_IDENTITY] = HAL_CODE(BOTH, "identity", 0, 0), \
    [HAL_SIGNAL_OTHER_STICKY] = HAL_SHOWN(BOTH, "other_sticky", 0), \
    [HAL_SIGNAL_REFCLK_OK] = HAL_CODE(BOTH, "refclk_ok", 1, 0), \
    [HAL_SIGNAL_CARRIER_DETECT] = HAL_FLAG(RX, "carrier_detect", HAL_CARRIER, 0), \
    [HAL_SIGNAL_SWITCHING_ERRORS] = HAL_COUNT(RX, "switching_errors", COUNTER_SWITCHING_LINE), \
    [HAL_SIGNAL_TRANSCEIVER_RESET] = \
        HAL_PULSE(RX, "transceiver_reset", HAL_RESET_RX_TRANSCEIVER, 0), \
    [HAL_SIGNAL_EQUALIZER] = HAL_KNOB(RX, "equalizer", 0, HAL_EQUALIZER), \
    [HAL_SIGNAL_CABLE_EQUALIZER] = HAL_KNOB(RX, "cable_equalizer", 0, HAL_CABLE_EQUALIZER), \
    /* 1: the receiver takes the transmitter's output in place of its cable. */ \
    [HAL_SIGNAL_LOOPBACK] = HAL_KNOB(RX, "loopback", 1, HAL_LOOPBACK), \
    /* 1: the transmitter sends what the receiver takes. */ \
    [HAL_SIGNAL_PASSTHROUGH] = HAL_KNOB(TX, "passthrough", 1, HAL_PASSTHROUGH), \
    [HAL_SIGNAL_TX_LOCK_LOSSES] = HAL_COUNT(TX, "tx.lock_losses", COUNTER_TX_LOCK_LOSSES), \
    [HAL_SIGNAL_CABLE_FAULT] = HAL_FLAG(TX, "tx.cable_fault", HAL_TX_CABLE_FAULT, 0), \
    [HAL_SIGNAL_SLEW_SD] = HAL_INPUT(TX, "tx.slew_sd", 1, 0), \
    [HAL_SIGNAL_SWING] = HAL_KNOB(TX, "tx.swing", 0, HAL_SWING), \
    [HAL_SIGNAL_PRE_EMPHASIS] = HAL_KNOB(TX, "tx.pre_emphasis", 0, HAL_PRE_EMPHASIS), \
    [HAL_SIGNAL_POST_EMPHASIS] = HAL_KNOB(TX, "tx.post_emphasis", 0, HAL_POST_EMPHASIS), \
    /* An enum hal_pattern. */ \
    [HAL_SIGNAL_PATTERN] = HAL_KNOB(TX, "tx.pattern", 3, HAL_PATTERN), \
    /* The values of the core's clock select for 148.5 and 148.35 MHz; constants as a rule. */ \
    [HAL_SIGNAL_INTEGER_CLOCK] = HAL_SHOWN(TX, "tx.integer_clock", 0), \
    [HAL_SIGNAL_FRACTIONAL_CLOCK] = HAL_SHOWN(TX, "tx.fractional_clock", 0), \
    /* The indirect port. An access starts when `enable` rises, with `write` as its direction; \
     * or, without `enable`, when `read` or `write` does. It is over when `done` is high, and \
     * `busy` low. Without `read_data`, the answer is in `data`. */ \
    [HAL_SIGNAL_PORT_ADDRESS] = HAL_INPUT(BOTH, "port.address", 0, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_DATA] = HAL_INPUT(BOTH, "port.data", 0, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_READ_DATA] = HAL_SHOWN(BOTH, "port.read_data", 0), \
    [HAL_SIGNAL_PORT_CHANNEL] = HAL_INPUT(BOTH, "port.channel", 0, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_ENABLE] = HAL_INPUT(BOTH, "port.enable", 1, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_READ] = HAL_INPUT(BOTH, "port.read", 1, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_WRITE] = HAL_INPUT(BOTH, "port.write", 1, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_DONE] = HAL_SHOWN(BOTH, "port.done", 1), \
    [HAL_SIGNAL_PORT_BUSY] = HAL_SHOWN(BOTH, "port.busy", 1), \
    [HAL_SIGNAL_PORT_ERROR] = HAL_SHOWN(BOTH, "port.error", 1), \
    /* An arbiter's: while `request` is high and `in_use` low, the core's own module waits. */ \
    [HAL_SIGNAL_PORT_REQUEST] = HAL_INPUT(BOTH, "port.request", 1, HAL_OF_PORT), \
    [HAL_SIGNAL_PORT_IN_USE] = HAL_SHOWN(BOTH, "port.in_use", 1)
/* clang-format on */
