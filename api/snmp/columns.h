/* The value of each column of SDIMON-MIB's tables, from the server's copy of the plant's state.
 *
 * Ownership: a row borrows its id and its alarm. Threading: the server's thread. */
#pragma once

#include "api/snmp/agentx.h"
#include "api/state/state.h"

enum snmp_table { TABLE_DAEMON, TABLE_CHANNELS, TABLE_DEVICES, TABLE_ALARMS, SNMP_TABLES };

struct snmp_row {
    const char *id; /* the index of a channel or a device */
    int64_t number; /* the place of either, or the id of an alarm */
    const struct alarm *alarm;
};

struct snmp_columns {
    uint32_t first, last; /* those that can be read */
    /* Its syntax is SYNTAX_NO_SUCH_INSTANCE where the value is not known. */
    struct snmp_value (*read)(struct api_state *api, const struct snmp_row *row, uint32_t column);
};

extern const struct snmp_columns snmp_columns[SNMP_TABLES];
