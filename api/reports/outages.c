/* Each outage, the earliest first. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/reports/figures.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/store/read/past_state.h"
#include "core/store/report/outage_notes.h"

struct outage_query {
    int64_t limit; /* 0 if it was not given */
    struct outage_cursor after;
};

static void add_note(json_t *notes, const char *kind, int64_t time_ms, const char *by,
                     const char *text)
{
    if (*text && json_array_size(notes) < MAX_OUTAGE_NOTES)
        json_array_append_new(notes, json_pack("{ss so ss ss}", "kind", kind, "time",
                                               render_time(time_ms), "by", by, "text", text));
}

static json_t *notes_json(const struct report *report, const struct outage *outage,
                          const struct channel_setup *setup)
{
    json_t *notes = json_array();
    for (size_t i = 0; i < report->downtimes.count; i++) {
        const struct silence *downtime = queue_at(&report->downtimes, i);
        if (downtime->from_ms < outage->period.to_ms &&
            downtime->until_ms > outage->period.from_ms && silence_names(downtime, setup))
            add_note(notes, "downtime", downtime->entered_ms, downtime->by, downtime->note);
    }
    for (size_t i = 0; outage->notes && i < outage->notes->len; i++) {
        const struct outage_note *note = &g_array_index(outage->notes, struct outage_note, i);
        add_note(notes, note->kind, note->time_ms, note->by, note->text);
    }
    return notes;
}

/* Takes the notes, and returns them as one cell. */
static json_t *notes_text(json_t *notes)
{
    GString *text = g_string_new(NULL);
    size_t i;
    json_t *note;
    json_array_foreach (notes, i, note)
        g_string_append_printf(text, "%s%s: %s", i ? " | " : "",
                               json_string_value(json_object_get(note, "by")),
                               json_string_value(json_object_get(note, "text")));
    json_t *cell = json_string(text->str);
    g_string_free(text, TRUE);
    json_decref(notes);
    return cell;
}

static json_t *row_json(const struct report *report, const struct outage *outage,
                        const struct channel_setup *setup, const char *source)
{
    struct period period = outage->period;
    struct planned planned = planned_of(&report->downtimes, setup, period);
    int64_t planned_ms = periods_cover_ms(&planned.all, period);
    json_t *row = json_pack("{ss ss so so sI sb ss ss? ss?}", "channel", setup->id, "name",
                            setup->name, "from", report_time(report, period.from_ms), "to",
                            report_time(report, period.to_ms), "duration_ms",
                            (json_int_t)(period.to_ms - period.from_ms), "began_before",
                            outage->began_before, "cause", channel_state_names[outage->cause],
                            "ended_by", outage->ended_by, "source", *source ? source : NULL);
    figures_add_integer(row, "incident", outage->incident, outage->incident);
    render_add(row, json_pack("{ss?}", "incident_cause", outage->incident_cause));
    figures_add_integer(row, "planned_down_ms", true, planned_ms);
    figures_add_integer(row, "after_the_fact_ms", true,
                        planned_ms - periods_cover_ms(&planned.ahead, period));
    json_t *notes = notes_json(report, outage, setup);
    json_object_set_new(row, "notes", report->selection->as_csv ? notes_text(notes) : notes);
    planned_free(&planned);
    return row;
}

static void add_page(struct report *report, struct outage_page *page)
{
    outage_notes_read(page, &report->reader);
    report_set_columns(
        report, row_json(report, &(struct outage){0}, &(struct channel_setup){.groups = ""}, ""));
    const struct outage *outage = NULL;
    for (size_t i = 0; i < page->outages->len; i++) {
        outage = outage_at(page, i);
        const struct selected *of = outage->owner;
        char source[SOURCE_SIZE];
        channel_reader_select(&report->reader, outage->channel, of->watched_until_ms);
        past_source(&report->reader, outage->period.from_ms, source);
        report_add_row(report, row_json(report, outage, &of->channel->setup, source));
    }
    json_object_set_new(
        report->extras, "next",
        outage && page->has_more
            ? json_sprintf("%" PRId64 "_%s", outage->period.from_ms, outage->channel)
            : json_null());
}

static void read_outages(struct report *report)
{
    const struct outage_query *query = report->query;
    bool wants_all = report->selection->as_csv && !query->limit;
    int64_t limit = wants_all ? MAX_CSV_ROWS : query->limit ? query->limit : MAX_LIGHT_PAGE;
    struct outage_page page = outage_page_make(report->period, query->after, (size_t)limit);
    for (size_t i = 0; i < report->selection->count; i++) {
        const struct selected *of = &report->selection->channels[i];
        channel_reader_select(&report->reader, of->channel->setup.id, of->watched_until_ms);
        outage_page_read(&page, &report->reader, of->channel->setup.id, of);
    }
    outage_page_finish(&page);
    if (wants_all && page.has_more)
        reply_problem(report->request, MHD_HTTP_BAD_REQUEST,
                      "There are over %d outages. Ask for a shorter period, or fewer channels.",
                      MAX_CSV_ROWS);
    else
        add_page(report, &page);
    outage_page_free(&page);
}

static bool read_cursor(struct request *request, struct outage_cursor *cursor)
{
    const char *text = input_text(request, "cursor");
    if (!text)
        return true;
    char *rest;
    cursor->from_ms = strtoll(text, &rest, 10);
    if (rest == text || *rest != '_' || !rest[1] || strlen(rest) > ID_SIZE) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'cursor' is '%.80s'. It must be the 'next' of a page.", text);
        return false;
    }
    TEXT_SET(cursor->channel, "%s", rest + 1);
    return true;
}

void get_outage_report(struct request *request)
{
    static const struct report_kind kind = {"outages", "outages", read_outages};
    struct outage_query query = {0};
    if (input_number(request, "limit", 1, MAX_PER_PAGE, &query.limit) &&
        read_cursor(request, &query.after))
        report_start(request, &kind, &query, sizeof query);
}
