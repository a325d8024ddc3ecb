/* What can be wrong beside a channel's state. A new fault is one row here.
 *
 * Ownership and threading: a constant table. */
#pragma once

#include "core/base/bit_set.h"
#include "core/model/alarm_type.h"
#include "core/model/extras.h"

/* The halves of a channel, as bits. */
enum hal_side { HAL_RX = 1, HAL_TX = 2, HAL_BOTH = 3 };

extern const char *const hal_side_names[HAL_BOTH + 1];

struct fault_kind {
    const char *name; /* in JSON and the metric's label, and what the history stores */
    enum hal_side side;
    enum alarm_type alarm; /* that it raises */
    const char *meaning;
};

/* The monitor finds those from LEG_SWAPPED on; the others come with a reading. */
#define FAULT_LIST(ROW)                                                                            \
    ROW(LINK_B_UNLOCKED, "link_b_unlocked", HAL_RX, ALARM_RX_FAULT, "link B is not locked")        \
    ROW(LINKS_NOT_ALIGNED, "links_not_aligned", HAL_RX, ALARM_RX_FAULT,                            \
        "links A and B are not aligned")                                                           \
    ROW(VPID_CHECKSUM, "vpid_checksum", HAL_RX, ALARM_RX_FAULT, "the VPID has a checksum error")   \
    ROW(VPID_PARITY, "vpid_parity", HAL_RX, ALARM_RX_FAULT, "the VPID has a parity error")         \
    ROW(VPID_LINE, "vpid_line", HAL_RX, ALARM_RX_FAULT, "the VPID is on the wrong line")           \
    ROW(RX_TRANSCEIVER, "rx_transceiver", HAL_RX, ALARM_RX_FAULT,                                  \
        "the receiver's transceiver could not be reconfigured")                                    \
    ROW(RESET_NEEDED, "reset_needed", HAL_RX, ALARM_RX_FAULT,                                      \
        "the reference clock is back; the transceiver needs a reset")                              \
    ROW(OVERRUN, "receiver_overrun", HAL_RX, ALARM_RX_FAULT,                                       \
        "packets are dropped in this machine, which is too busy or has too small a socket buffer") \
    ROW(RX_OVERFLOW, "rx_overflow", HAL_RX, ALARM_RX_FAULT,                                        \
        "the receiver's video buffer overflows, as the video is not taken in time")                \
    ROW(RX_UNDERFLOW, "rx_underflow", HAL_RX, ALARM_RX_FAULT,                                      \
        "the receiver's video buffer underflows")                                                  \
    ROW(RX_BUFFER, "rx_buffer_error", HAL_RX, ALARM_RX_FAULT,                                      \
        "the receiver's transceiver has buffer errors")                                            \
    ROW(RX_POWERED_DOWN, "rx_powered_down", HAL_RX, ALARM_RX_FAULT,                                \
        "the receiver's transceiver is powered down")                                              \
    ROW(TX_PLL, "tx_pll", HAL_TX, ALARM_TX_FAULT, "the transmitter's PLL is not locked")           \
    ROW(TX_NOT_READY, "tx_not_ready", HAL_TX, ALARM_TX_FAULT,                                      \
        "the transmitter is in reset or changing its rate")                                        \
    ROW(TX_CABLE, "tx_cable", HAL_TX, ALARM_TX_FAULT,                                              \
        "the cable driver sees no load or no signal")                                              \
    ROW(TX_SLEW, "tx_slew", HAL_TX, ALARM_TX_FAULT, "the slew rate does not suit the standard")    \
    ROW(TX_TIMING, "tx_timing", HAL_TX, ALARM_TX_FAULT,                                            \
        "the transmitter's clock enable is out of step")                                           \
    ROW(TX_TRANSCEIVER, "tx_transceiver", HAL_TX, ALARM_TX_FAULT,                                  \
        "the transmitter's transceiver could not be reconfigured")                                 \
    ROW(TX_SD_CLOCK, "tx_sd_clock", HAL_TX, ALARM_TX_FAULT,                                        \
        "SD cannot be sent on the 1/1.001 clock")                                                  \
    ROW(TX_OVERFLOW, "tx_overflow", HAL_TX, ALARM_TX_FAULT,                                        \
        "the transmitter's video buffer overflows")                                                \
    ROW(TX_UNDERFLOW, "tx_underflow", HAL_TX, ALARM_TX_FAULT,                                      \
        "the transmitter's video buffer underflows, as the video does not come in time")           \
    ROW(TX_BUFFER, "tx_buffer_error", HAL_TX, ALARM_TX_FAULT,                                      \
        "the transmitter's transceiver has buffer errors")                                         \
    ROW(TX_POWERED_DOWN, "tx_powered_down", HAL_TX, ALARM_TX_FAULT,                                \
        "the transmitter's transceiver is powered down")                                           \
    ROW(LOOPBACK, "loopback", HAL_RX, ALARM_TEST_MODE,                                             \
        "the receiver is in loopback, and does not see its cable")                                 \
    ROW(TEST_PATTERN, "test_pattern", HAL_TX, ALARM_TEST_MODE,                                     \
        "the transmitter sends a test pattern")                                                    \
    ROW(LEG_SWAPPED, "leg_swapped", HAL_RX, ALARM_RX_FAULT,                                        \
        "this input has another leg of its link")                                                  \
    ROW(LEG_MISMATCHED, "leg_mismatched", HAL_RX, ALARM_RX_FAULT,                                  \
        "the legs of its link are not of one signal")                                              \
    ROW(DRIFT, "settings_drifted", HAL_BOTH, ALARM_SETTINGS_DRIFTED,                               \
        "the settings are no longer those that were commanded")                                    \
    CONTENT_FAULT_LIST(ROW)

/* Where a signal falls short of what its channel must carry. */
#define CONTENT_FAULT_LIST(ROW)                                                                    \
    ROW(AUDIO_MISSING, "audio_missing", HAL_RX, ALARM_AUDIO_MISSING, "no audio comes")             \
    ROW(AUDIO_SILENT, "audio_silent", HAL_RX, ALARM_AUDIO_SILENT, "the audio is silent")           \
    ROW(LOUDNESS, "loudness", HAL_RX, ALARM_LOUDNESS, "the loudness is off its target")            \
    ROW(TRUE_PEAK, "true_peak", HAL_RX, ALARM_LOUDNESS, "the true peak is too high")               \
    ROW(TIMECODE_MISSING, "timecode_missing", HAL_RX, ALARM_ANCILLARY, "no timecode comes")        \
    ROW(TIMECODE_STALLED, "timecode_stalled", HAL_RX, ALARM_ANCILLARY,                             \
        "the timecode stands still")                                                               \
    ROW(CAPTIONS_MISSING, "captions_missing", HAL_RX, ALARM_ANCILLARY, "no captions come")         \
    ROW(CAPTIONS_DAMAGED, "captions_damaged", HAL_RX, ALARM_ANCILLARY, "the captions are damaged") \
    ROW(CAPTIONS_EMPTY, "captions_empty", HAL_RX, ALARM_ANCILLARY, "the captions have no text")    \
    ROW(TELETEXT_MISSING, "teletext_missing", HAL_RX, ALARM_ANCILLARY, "no teletext comes")        \
    ROW(TELETEXT_DAMAGED, "teletext_damaged", HAL_RX, ALARM_ANCILLARY, "the teletext is damaged")  \
    ROW(TELETEXT_EMPTY, "teletext_empty", HAL_RX, ALARM_ANCILLARY,                                 \
        "the teletext has no subtitles")                                                           \
    ROW(AFD_MISSING, "afd_missing", HAL_RX, ALARM_ANCILLARY, "no AFD comes")                       \
    ROW(SCTE104_MISSING, "scte104_missing", HAL_RX, ALARM_ANCILLARY, "no SCTE 104 comes")

#define FAULT_ID(id, ...) FAULT_##id,
enum fault { FAULT_LIST(FAULT_ID) FAULTS };
enum { FIRST_CONTENT_FAULT = FAULT_AUDIO_MISSING };

/* In a channel's set of faults, a board's own flags follow ours. */
_Static_assert((int)FAULTS + MAX_BOARD_FLAGS <= BIT_SET_SIZE, "a channel's faults are a bit_set");

extern const struct fault_kind fault_kinds[FAULTS];

/* One of ours, or of the board's. The result borrows `extras`. */
struct fault_kind fault_kind_of(const struct extras *extras, unsigned fault);

/* Those of `faults` that raise this type of alarm. */
bit_set faults_raising(bit_set faults, enum alarm_type alarm);
