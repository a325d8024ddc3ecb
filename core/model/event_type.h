/* The types of event. A new one is one row here.
 *
 * Ownership and threading: a constant table. */
#pragma once

#include "core/base/bit_set.h"

/* The name is the `type` in JSON, and what the history stores. The kind is for filters. */
#define EVENT_TYPE_LIST(ROW)                                                                       \
    ROW(LOCK_LOST, "lock_lost", "lock")                                                            \
    ROW(LOCK_ACQUIRED, "lock_acquired", "lock")                                                    \
    ROW(STATE_CHANGED, "state_changed", "lock")                                                    \
    ROW(FORMAT_CHANGED, "format_changed", "format")                                                \
    ROW(VPID_CHANGED, "vpid_changed", "format")                                                    \
    ROW(CRC_ERRORS, "crc_errors", "errors")                                                        \
    ROW(EDH_ERRORS, "edh_errors", "errors")                                                        \
    ROW(TRS_ERRORS, "trs_errors", "errors")                                                        \
    ROW(ANC_ERRORS, "anc_errors", "errors")                                                        \
    ROW(TX_LOCK_LOST, "tx_lock_lost", "lock")                                                      \
    ROW(FAULT_STARTED, "fault_started", "faults")                                                  \
    ROW(FAULT_ENDED, "fault_ended", "faults")                                                      \
    ROW(COUNTER_RESET, "counter_reset", "errors")                                                  \
    ROW(COUNTER_SATURATED, "counter_saturated", "errors")                                          \
    ROW(DEVICE_UNREACHABLE, "device_unreachable", "system")                                        \
    ROW(DEVICE_RECOVERED, "device_recovered", "system")                                            \
    ROW(COMMAND, "command", "audit")                                                               \
    ROW(CHANNEL_CHANGED, "channel_changed", "audit")                                               \
    ROW(PRESET, "preset", "audit")                                                                 \
    ROW(CABLE_TEST, "cable_test", "audit")                                                         \
    ROW(NOTE, "note", "notes")                                                                     \
    ROW(ALARM_RAISED, "alarm_raised", "alarms")                                                    \
    ROW(ALARM_CLEARED, "alarm_cleared", "alarms")                                                  \
    ROW(ALARM_ACKNOWLEDGED, "alarm_acknowledged", "alarms")                                        \
    ROW(SILENCE_CHANGED, "silence_changed", "alarms")                                              \
    ROW(DOWNTIME_CHANGED, "downtime_changed", "alarms")                                            \
    ROW(PACKETS_LOST, "packets_lost", "errors")                                                    \
    ROW(DAEMON_STARTED, "daemon_started", "system")                                                \
    ROW(DAEMON_STOPPED, "daemon_stopped", "system")                                                \
    ROW(GAP, "gap", "system")                                                                      \
    ROW(CONFIG_RELOADED, "config_reloaded", "system")                                              \
    ROW(CONFIG_REJECTED, "config_rejected", "system")                                              \
    ROW(BOARD_ERRORS, "board_errors", "errors")                                                    \
    ROW(AUDIO_DROPOUT, "audio_dropout", "content")                                                 \
    ROW(AUDIO_ERRORS, "audio_errors", "content")                                                   \
    ROW(AUDIO_CLIPPING, "audio_clipping", "content")                                               \
    ROW(TIMECODE_JUMP, "timecode_jump", "content")                                                 \
    ROW(TIMECODE_STALL, "timecode_stall", "content")                                               \
    ROW(DATA_ERRORS, "data_errors", "content")                                                     \
    ROW(AFD_CHANGED, "afd_changed", "content")                                                     \
    ROW(SCTE104, "scte104", "content")                                                             \
    ROW(POLLS_RESUMED, "polls_resumed", "system")                                                  \
    ROW(DISTURBED, "disturbed", "audit")

#define EVENT_TYPE_ID(id, ...) EVENT_##id,
enum event_type { EVENT_NONE, EVENT_TYPE_LIST(EVENT_TYPE_ID) EVENT_TYPES };

_Static_assert((int)EVENT_TYPES <= BIT_SET_SIZE, "a filter is a bit_set");

/* NULL for EVENT_NONE. */
extern const char *const event_type_names[EVENT_TYPES];
extern const char *const event_type_kinds[EVENT_TYPES];
