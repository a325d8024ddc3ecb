#include "api/snmp/tables.h"

#include <string.h>

/* A walk is thousands of requests, and each refresh takes the lock that the poller needs. */
#define FRESH_FOR_NS (50 * NS_PER_MS)

const struct oid snmp_status_oid = {11, {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 8352, 3}};

/* A text index starts with its length (RFC 2578, section 7.7). */
static int compare_rows(const void *first, const void *second)
{
    const struct snmp_row *a = first, *b = second;
    size_t a_key = a->id ? strlen(a->id) : (uint32_t)a->number;
    size_t b_key = b->id ? strlen(b->id) : (uint32_t)b->number;
    return a_key != b_key ? (a_key > b_key) - (a_key < b_key) : g_strcmp0(a->id, b->id);
}

static void add_row(GArray *rows, struct snmp_row row)
{
    g_array_append_val(rows, row);
}

static void list_plant(struct snmp_tables *tables)
{
    const struct plant *plant = tables->api->options.plant;
    GArray **rows = tables->rows;
    for (enum snmp_table table = 0; table < SNMP_TABLES; table++)
        rows[table] = g_array_new(FALSE, FALSE, sizeof(struct snmp_row));
    add_row(rows[TABLE_DAEMON], (struct snmp_row){0});
    for (size_t i = 0; i < plant->channel_count; i++)
        add_row(rows[TABLE_CHANNELS],
                (struct snmp_row){plant->channels[i].setup.id, (int64_t)i, NULL});
    for (size_t i = 0; i < plant->device_count; i++)
        add_row(rows[TABLE_DEVICES], (struct snmp_row){plant->devices[i].id, (int64_t)i, NULL});
    g_array_sort(rows[TABLE_CHANNELS], compare_rows);
    g_array_sort(rows[TABLE_DEVICES], compare_rows);
}

static void list_alarms(struct snmp_tables *tables)
{
    const struct alarm_list *list = &tables->api->alarms;
    GArray *rows = g_array_set_size(tables->rows[TABLE_ALARMS], 0);
    for (size_t i = 0; i < list->alarms.count; i++) {
        const struct alarm *alarm = alarm_list_at(list, i);
        if (alarm_is_active(alarm))
            add_row(rows, (struct snmp_row){NULL, alarm->id, alarm});
    }
    g_array_sort(rows, compare_rows);
    tables->alarms_version = tables->api->alarms_version;
}

void snmp_tables_refresh(struct snmp_tables *tables)
{
    int64_t now_ns = tables->api->options.clock().mono_ns;
    bool is_new = !tables->rows[0];
    if (!is_new && now_ns - tables->refreshed_ns < FRESH_FOR_NS)
        return;
    tables->refreshed_ns = now_ns;
    channel_cache_latest(&tables->api->channels);
    if (is_new)
        list_plant(tables);
    if (is_new || tables->alarms_version != tables->api->alarms_version)
        list_alarms(tables);
}

void snmp_tables_clear(struct snmp_tables *tables)
{
    for (enum snmp_table table = 0; table < SNMP_TABLES && tables->rows[table]; table++)
        g_array_free(tables->rows[table], TRUE);
    *tables = (struct snmp_tables){.api = tables->api};
}

static const struct snmp_row *row_at(const struct snmp_tables *tables, enum snmp_table table,
                                     size_t place)
{
    return &g_array_index(tables->rows[table], struct snmp_row, place);
}

/* Without a row, it names the column. The daemon's scalars have no entry above them. */
static void name_cell(struct oid *name, enum snmp_table table, uint32_t column,
                      const struct snmp_row *row)
{
    *name = snmp_status_oid;
    name->parts[name->length++] = 1U + table;
    if (table != TABLE_DAEMON)
        name->parts[name->length++] = 1;
    name->parts[name->length++] = column;
    if (!row)
        return;
    name->parts[name->length++] = (uint32_t)(row->id ? (int64_t)strlen(row->id) : row->number);
    for (const char *at = row->id; at && *at; at++)
        name->parts[name->length++] = (uint8_t)*at;
}

/* The place of a column's first row whose name is after `start`, or with `include` at it. */
static size_t find_row(const struct snmp_tables *tables, enum snmp_table table, uint32_t column,
                       const struct oid *start, bool include)
{
    size_t low = 0, high = tables->rows[table]->len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        struct oid name;
        name_cell(&name, table, column, row_at(tables, table, middle));
        if (oid_compare(&name, start) >= (include ? 0 : 1))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Negative if the whole column comes before `name`, and 0 if `name` is in it. */
static int compare_column(enum snmp_table table, uint32_t column, const struct oid *name)
{
    struct oid prefix;
    name_cell(&prefix, table, column, NULL);
    bool is_inside = name->length >= prefix.length &&
                     memcmp(name->parts, prefix.parts, prefix.length * sizeof *prefix.parts) == 0;
    return is_inside ? 0 : oid_compare(&prefix, name);
}

struct snmp_value snmp_tables_get(const struct snmp_tables *tables, const struct oid *name)
{
    for (enum snmp_table table = 0; table < SNMP_TABLES; table++) {
        const struct snmp_columns *columns = &snmp_columns[table];
        for (uint32_t column = columns->first; column <= columns->last; column++) {
            if (compare_column(table, column, name) != 0)
                continue;
            size_t place = find_row(tables, table, column, name, true);
            if (place == find_row(tables, table, column, name, false))
                return (struct snmp_value){.syntax = SYNTAX_NO_SUCH_INSTANCE};
            return columns->read(tables->api, row_at(tables, table, place), column);
        }
    }
    return (struct snmp_value){.syntax = SYNTAX_NO_SUCH_OBJECT};
}

static bool next_in_column(const struct snmp_tables *tables, enum snmp_table table, uint32_t column,
                           struct oid *name, bool include, struct snmp_value *value)
{
    if (compare_column(table, column, name) < 0)
        return false;
    for (size_t place = find_row(tables, table, column, name, include);
         place < tables->rows[table]->len; place++) {
        const struct snmp_row *row = row_at(tables, table, place);
        *value = snmp_columns[table].read(tables->api, row, column);
        if (value->syntax != SYNTAX_NO_SUCH_INSTANCE) {
            name_cell(name, table, column, row);
            return true;
        }
    }
    return false;
}

struct snmp_value snmp_tables_next(const struct snmp_tables *tables, struct oid *name, bool include,
                                   const struct oid *end)
{
    struct oid next = *name;
    struct snmp_value value;
    bool found = false;
    for (enum snmp_table table = 0; table < SNMP_TABLES && !found; table++)
        for (uint32_t column = snmp_columns[table].first;
             column <= snmp_columns[table].last && !found; column++)
            found = next_in_column(tables, table, column, &next, include, &value);
    if (!found || (end->length && oid_compare(&next, end) >= 0))
        return (struct snmp_value){.syntax = SYNTAX_END_OF_VIEW};
    *name = next;
    return value;
}
