/* Finds the objects under sdimonStatus by their names. A row's index is its id, so it depends on
 * nothing that a reload or a restart changes.
 *
 * Ownership: it borrows the server's state, and its rows point into the plant: clear it when that
 * changes. Threading: the server's thread. */
#pragma once

#include "api/snmp/columns.h"

extern const struct oid snmp_status_oid;

/* Zeroed but for `api` at first. */
struct snmp_tables {
    struct api_state *api;
    GArray *rows[SNMP_TABLES]; /* of snmp_row, in the order of their indexes */
    uint64_t alarms_version;
    int64_t refreshed_ns;
};

/* Call it before each request. */
void snmp_tables_refresh(struct snmp_tables *tables);
void snmp_tables_clear(struct snmp_tables *tables);

struct snmp_value snmp_tables_get(const struct snmp_tables *tables, const struct oid *name);

/* Moves `name` to the first object after it, or at it with `include`, and before `end` unless that
 * is empty. If there is none, it stays, and the syntax is SYNTAX_END_OF_VIEW. */
struct snmp_value snmp_tables_next(const struct snmp_tables *tables, struct oid *name, bool include,
                                   const struct oid *end);
