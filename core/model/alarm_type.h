/* The types of alarm. Each has its row in core/alarm/types/alarm_types.c.
 *
 * Ownership and threading: constants. */
#pragma once

enum alarm_type {
    ALARM_SIGNAL_LOST,
    ALARM_UNEXPECTED_FORMAT,
    ALARM_VPID_MISSING,
    ALARM_VPID_MISMATCH,
    ALARM_ERROR_RATE,
    ALARM_ERRORS_CLIMBING,
    ALARM_FLAPPING,
    ALARM_BLACK,
    ALARM_FREEZE,
    ALARM_RX_FAULT,
    ALARM_TX_FAULT,
    ALARM_SETTINGS_DRIFTED,
    ALARM_TEST_MODE,
    ALARM_BOARD_FAULT,
    ALARM_SIGNAL_DUE,
    ALARM_NO_REDUNDANCY,
    ALARM_PAIR_LOST,
    ALARM_PAIR_MISMATCH,
    ALARM_AUDIO_MISSING,
    ALARM_AUDIO_SILENT,
    ALARM_LOUDNESS,
    ALARM_ANCILLARY,
    ALARM_DEVICE_UNREACHABLE,
    ALARM_POLL_OVERRUN,
    ALARM_HISTORY_FAILING,
    ALARM_NOTIFIER_FAILING,
    ALARM_MEASUREMENT, /* the last, since a channel has one of these for each of its limits */
    ALARM_TYPES
};
