#include "core/store/report/outage_notes.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

static void free_note(void *note)
{
    free(((struct outage_note *)note)->by);
    free(((struct outage_note *)note)->text);
}

/* The row is at its time, author and text. */
static void add_note(struct outage *outage, const char *kind, struct row row)
{
    int64_t time_ms = row_get_int(&row);
    const char *by = row_get_text(&row), *text = row_get_text(&row);
    if (!*text || (outage->notes && outage->notes->len == MAX_OUTAGE_NOTES))
        return;
    if (!outage->notes) {
        outage->notes = g_array_new(FALSE, FALSE, sizeof(struct outage_note));
        g_array_set_clear_func(outage->notes, free_note);
    }
    struct outage_note note = {kind, time_ms, text_make_printable(alloc_string(by)),
                               alloc_string(text)};
    g_array_append_val(outage->notes, note);
}

/* The place of a channel's first outage whose notes reach past this time. */
static size_t find_after(const GPtrArray *outages, int64_t at_ms)
{
    size_t low = 0, high = outages->len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (((struct outage *)outages->pdata[middle])->notes_until_ms > at_ms)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static void take_note(const GPtrArray *outages, struct row *row)
{
    int64_t time_ms = row_get_int(&(struct row){row->statement, row->done});
    size_t place = find_after(outages, time_ms);
    struct outage *outage = place < outages->len ? outages->pdata[place] : NULL;
    if (outage && outage->period.from_ms <= time_ms)
        add_note(outage, "note", *row);
}

static void take_alarm(const GPtrArray *outages, struct row *row)
{
    int64_t began_ms = row_get_int(row), ended_ms = row_get_int(row), incident = row_get_int(row);
    const char *cause = row_get_text(row);
    bool is_of_format = row_get_int(row);
    for (size_t i = find_after(outages, began_ms); i < outages->len; i++) {
        struct outage *outage = outages->pdata[i];
        if (outage->period.from_ms >= ended_ms)
            break;
        if (outage->period.to_ms <= began_ms ||
            (is_of_format && outage->cause != STATE_UNKNOWN_FORMAT))
            continue;
        if (!outage->incident) {
            outage->incident = incident;
            outage->incident_cause = *cause ? text_make_printable(alloc_string(cause)) : NULL;
        }
        add_note(outage, "acknowledgement", *row);
    }
}

/* The statement's first column is a channel's id. */
static void take_rows(struct channel_reader *reader, enum channel_reader_statement which,
                      struct period period, GHashTable *by_channel,
                      void (*take)(const GPtrArray *outages, struct row *row))
{
    sqlite3_stmt *rows = channel_reader_ask(reader, which, period.from_ms, period.to_ms);
    for (struct row row; channel_reader_step(reader, rows, &row);) {
        const GPtrArray *outages = g_hash_table_lookup(by_channel, row_get_text(&row));
        if (outages)
            take(outages, &row);
    }
}

static void free_list(void *outages)
{
    g_ptr_array_unref(outages);
}

void outage_notes_read(struct outage_page *page, struct channel_reader *reader)
{
    if (!page->outages->len)
        return;
    GHashTable *by_channel = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_list);
    struct period period = outage_at(page, 0)->period;
    for (size_t i = 0; i < page->outages->len; i++) {
        struct outage *outage = outage_at(page, i);
        GPtrArray *outages = g_hash_table_lookup(by_channel, outage->channel);
        if (!outages) {
            outages = g_ptr_array_new();
            g_hash_table_insert(by_channel, (char *)outage->channel, outages);
        }
        g_ptr_array_add(outages, outage);
        period.to_ms = time_max(period.to_ms, outage->notes_until_ms);
    }
    take_rows(reader, READ_ALL_OUTAGE_ALARMS, period, by_channel, take_alarm);
    take_rows(reader, READ_ALL_NOTES, period, by_channel, take_note);
    g_hash_table_destroy(by_channel);
}
