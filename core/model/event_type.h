/* The types of event. A new one is one row here.
 *
 * Ownership and threading: a constant table. */
#pragma once

#include "core/base/bit_set.h"

/* The name is the `type` in JSON, and what the history stores. */
#define EVENT_TYPE_LIST(ROW)                                                                       \
    ROW(LOCK_LOST, "lock_lost")                                                                    \
    ROW(LOCK_ACQUIRED, "lock_acquired")                                                            \
    ROW(STATE_CHANGED, "state_changed")                                                            \
    ROW(FORMAT_CHANGED, "format_changed")                                                          \
    ROW(VPID_CHANGED, "vpid_changed")                                                              \
    ROW(CRC_ERRORS, "crc_errors")                                                                  \
    ROW(EDH_ERRORS, "edh_errors")                                                                  \
    ROW(TRS_ERRORS, "trs_errors")                                                                  \
    ROW(ANC_ERRORS, "anc_errors")                                                                  \
    ROW(TX_LOCK_LOST, "tx_lock_lost")                                                              \
    ROW(FAULT_STARTED, "fault_started")                                                            \
    ROW(FAULT_ENDED, "fault_ended")                                                                \
    ROW(COUNTER_RESET, "counter_reset")                                                            \
    ROW(COUNTER_SATURATED, "counter_saturated")                                                    \
    ROW(DEVICE_UNREACHABLE, "device_unreachable")                                                  \
    ROW(DEVICE_RECOVERED, "device_recovered")                                                      \
    ROW(COMMAND, "command")                                                                        \
    ROW(CHANNEL_CHANGED, "channel_changed")                                                        \
    ROW(NOTE, "note")                                                                              \
    ROW(ALARM_RAISED, "alarm_raised")                                                              \
    ROW(ALARM_CLEARED, "alarm_cleared")                                                            \
    ROW(ALARM_ACKNOWLEDGED, "alarm_acknowledged")                                                  \
    ROW(SILENCE_CHANGED, "silence_changed")                                                        \
    ROW(PACKETS_LOST, "packets_lost")                                                              \
    ROW(DAEMON_STARTED, "daemon_started")                                                          \
    ROW(DAEMON_STOPPED, "daemon_stopped")                                                          \
    ROW(GAP, "gap")                                                                                \
    ROW(CONFIG_RELOADED, "config_reloaded")                                                        \
    ROW(CONFIG_REJECTED, "config_rejected")                                                        \
    ROW(BOARD_ERRORS, "board_errors")                                                              \
    ROW(POLLS_RESUMED, "polls_resumed")

#define EVENT_TYPE_ID(id, name) EVENT_##id,
enum event_type { EVENT_NONE, EVENT_TYPE_LIST(EVENT_TYPE_ID) EVENT_TYPES };

_Static_assert((int)EVENT_TYPES <= BIT_SET_SIZE, "a filter is a bit_set");

/* NULL for EVENT_NONE. */
extern const char *const event_type_names[EVENT_TYPES];
