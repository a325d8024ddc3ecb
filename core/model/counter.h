/* What a channel counts. A new counter is one row here: the tracker, the history, JSON, CSV and the
 * metrics all follow this table.
 *
 * Ownership and threading: plain values and a constant table. */
#pragma once

#include "core/model/event_type.h"

enum counter_trait {
    COUNTER_NOT_IN_SD = 1, /* SD has no line CRC */
    COUNTER_ONLY_IN_SD = 2,
    COUNTER_IS_LOCK_LOSS = 4,     /* and not an error */
    COUNTER_NEEDS_NO_LOCK = 8,    /* it counts whatever the receiver's lock */
    COUNTER_COUNTS_IN_A_CUT = 16, /* it does not go to switching_line on a routed channel */
    COUNTER_IN_TX_OBJECT = 32,    /* JSON has it in `tx`, and not in `errors` */
};

struct counter_kind {
    const char *name; /* the JSON member and CSV column, and what the history stores */
    const char *unit;
    unsigned traits;
    enum event_type event;      /* that tells of it, if it is news by itself */
    const char *metric, *help;  /* NULL: it has none */
    const char *name_in_stream; /* its JSON member in `streams`; NULL: it is the whole channel's */
};

/* Each of these makes a second an errored one, and is kept second by second. Add rows at the end,
 * since their order is that of the report's columns. */
#define PER_SECOND_COUNTER_LIST(ROW)                                                               \
    ROW(CRC, "crc", .unit = "errors", .traits = COUNTER_NOT_IN_SD, .event = EVENT_CRC_ERRORS,      \
        .metric = "channel_crc_errors_total", .help = "Line CRC errors while locked.")             \
    ROW(EDH, "edh", .unit = "errors", .traits = COUNTER_ONLY_IN_SD, .event = EVENT_EDH_ERRORS,     \
        .metric = "channel_edh_errors_total", .help = "EDH errors while locked in SD.")            \
    ROW(LOCK_LOSSES, "lock_losses", .unit = "losses", .traits = COUNTER_IS_LOCK_LOSS,              \
        .event = EVENT_LOCK_LOST, .metric = "channel_lock_losses_total",                           \
        .help = "Losses of lock.")                                                                 \
    ROW(TRS, "trs", .unit = "errors", .event = EVENT_TRS_ERRORS,                                   \
        .metric = "channel_trs_errors_total", .help = "EAV and SAV errors while locked.")          \
    ROW(ANC, "anc_checksum", .unit = "errors", .event = EVENT_ANC_ERRORS,                          \
        .metric = "channel_anc_checksum_errors_total",                                             \
        .help = "Ancillary checksum errors while locked.")                                         \
    ROW(PACKETS_LOST, "packets_lost", .unit = "packets", .traits = COUNTER_NEEDS_NO_LOCK,          \
        .event = EVENT_PACKETS_LOST, .metric = "channel_packets_lost_total",                       \
        .help = "ST 2022-6 packets that did not come in time.")                                    \
    ROW(BOARD_ERRORS, "board_errors", .unit = "errors", .event = EVENT_BOARD_ERRORS,               \
        .metric = "channel_board_errors_total",                                                    \
        .help = "Errors in the board's own counters while locked.")

/* Of these there is only a total. */
#define TOTAL_COUNTER_LIST(ROW)                                                                    \
    ROW(CRC_Y, "crc_y", .unit = "errors", .traits = COUNTER_NOT_IN_SD)                             \
    ROW(CRC_C, "crc_c", .unit = "errors", .traits = COUNTER_NOT_IN_SD)                             \
    ROW(EAV, "eav", .unit = "errors")                                                              \
    ROW(SAV, "sav", .unit = "errors")                                                              \
    ROW(SWITCHING_LINE, "switching_line", .unit = "errors",                                        \
        .metric = "channel_switching_line_errors_total",                                           \
        .help = "CRC errors on the switching line, which are no fault.")                           \
    ROW(REALIGNMENTS, "realignments", .unit = "realignments", .traits = COUNTER_COUNTS_IN_A_CUT)   \
    ROW(OVERFLOWS, "overflows", .unit = "overflows", .metric = "channel_overflows_total",          \
        .help = "Overflows of the receiver's video buffer.")                                       \
    ROW(UNDERFLOWS, "underflows", .unit = "underflows", .metric = "channel_underflows_total",      \
        .help = "Underflows of the receiver's video buffer.")                                      \
    ROW(BUFFER_ERRORS, "buffer_errors", .unit = "errors", .metric = "channel_buffer_errors_total", \
        .help = "Buffer errors of the receiver's transceiver.")                                    \
    ROW(TX_LOCK_LOSSES, "tx_lock_losses", .unit = "losses",                                        \
        .traits = COUNTER_IS_LOCK_LOSS | COUNTER_NEEDS_NO_LOCK | COUNTER_IN_TX_OBJECT,             \
        .event = EVENT_TX_LOCK_LOST, .metric = "channel_tx_lock_losses_total",                     \
        .help = "Losses of the transmitter's PLL lock.")                                           \
    ROW(TX_OVERFLOWS, "tx_overflows", .unit = "overflows", .traits = COUNTER_NEEDS_NO_LOCK,        \
        .metric = "channel_tx_overflows_total",                                                    \
        .help = "Overflows of the transmitter's video buffer.")                                    \
    ROW(TX_UNDERFLOWS, "tx_underflows", .unit = "underflows", .traits = COUNTER_NEEDS_NO_LOCK,     \
        .metric = "channel_tx_underflows_total",                                                   \
        .help = "Underflows of the transmitter's video buffer.")                                   \
    ROW(TX_BUFFER_ERRORS, "tx_buffer_errors", .unit = "errors", .traits = COUNTER_NEEDS_NO_LOCK,   \
        .metric = "channel_tx_buffer_errors_total",                                                \
        .help = "Buffer errors of the transmitter's transceiver.")                                 \
    ROW(PACKETS_REORDERED, "packets_reordered", .unit = "packets",                                 \
        .traits = COUNTER_NEEDS_NO_LOCK)                                                           \
    ROW(PACKETS_DUPLICATED, "packets_duplicated", .unit = "packets",                               \
        .traits = COUNTER_NEEDS_NO_LOCK)                                                           \
    ROW(PACKETS_REPAIRED, "packets_repaired", .unit = "packets", .traits = COUNTER_NEEDS_NO_LOCK,  \
        .metric = "channel_packets_repaired_total",                                                \
        .help = "ST 2022-6 packets that were lost, and that FEC made anew.")                       \
    STREAM_COUNTER_LIST(ROW, A, "a.")                                                              \
    STREAM_COUNTER_LIST(ROW, B, "b.")

#define STREAM_COUNTER_LIST(ROW, stream, prefix)                                                   \
    ROW(CRC_##stream, prefix "crc", .unit = "errors", .traits = COUNTER_NOT_IN_SD,                 \
        .name_in_stream = "crc")                                                                   \
    ROW(CRC_##stream##_Y, prefix "crc_y", .unit = "errors", .traits = COUNTER_NOT_IN_SD,           \
        .name_in_stream = "crc_y")                                                                 \
    ROW(CRC_##stream##_C, prefix "crc_c", .unit = "errors", .traits = COUNTER_NOT_IN_SD,           \
        .name_in_stream = "crc_c")                                                                 \
    ROW(ANC_##stream, prefix "anc_checksum", .unit = "errors", .name_in_stream = "anc_checksum")

#define COUNTER_ID(id, ...) COUNTER_##id,
#define COUNTER_ONE(...) +1 /* NOLINT(bugprone-macro-parentheses): a term of a sum */
enum counter { PER_SECOND_COUNTER_LIST(COUNTER_ID) TOTAL_COUNTER_LIST(COUNTER_ID) COUNTERS };

enum {
    PER_SECOND_COUNTERS = 0 PER_SECOND_COUNTER_LIST(COUNTER_ONE),
    COUNTERS_PER_STREAM = COUNTER_CRC_B - COUNTER_CRC_A
};

_Static_assert((int)COUNTERS <= BIT_SET_SIZE, "lower bounds are a bit_set");

extern const struct counter_kind counter_kinds[COUNTERS];

static inline bool counter_is_per_second(enum counter counter)
{
    return (int)counter < PER_SECOND_COUNTERS;
}
