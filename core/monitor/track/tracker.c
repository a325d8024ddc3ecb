#include "core/monitor/track/tracker.h"

#include <math.h>
#include <string.h>

#include "core/base/text.h"
#include "core/model/verdict.h"
#include "core/monitor/track/board_extras.h"
#include "core/monitor/track/compare.h"
#include "core/monitor/track/content_events.h"

void tracker_init(struct tracker *tracker, const struct channel_setup *setup,
                  const struct channel_totals *totals, struct record_sink sink)
{
    *tracker = (struct tracker){.setup = setup,
                                .sink = sink,
                                .status.totals = *totals,
                                .status.expect = setup->expect,
                                .status.watch = setup->watch,
                                .status.arming.own = setup->watch};
    tracker->status.precision[COUNTER_LOCK_LOSSES] = HAL_LOWER_BOUND;
}

/* The totals go first, so that no stored event tells of errors that the totals lack. */
static void save_totals(struct tracker *tracker)
{
    error_seconds_save(&tracker->error_seconds, tracker->setup, &tracker->status.totals,
                       tracker->sink);
    if (tracker->totals_changed) {
        struct record record =
            record_totals(RECORD_TOTALS, tracker->setup, &tracker->status.totals, 0);
        record_send(tracker->sink, &record);
    }
    tracker->totals_changed = false;
}

static void send_after_totals(void *context, const struct record *record)
{
    struct tracker *tracker = context;
    save_totals(tracker);
    record_send(tracker->sink, record);
}

static struct record_sink event_sink(struct tracker *tracker)
{
    return (struct record_sink){send_after_totals, tracker};
}

static void add_totals(struct tracker *tracker, const struct changes *changes, int64_t now_ms)
{
    struct channel_totals *totals = &tracker->status.totals, added = changes->added;
    added.lower_bounds &= ~totals->lower_bounds;
    for (enum counter counter = 0; counter_is_per_second(counter); counter++) {
        if (bit_set_has(changes->errored, counter))
            error_seconds_add(&tracker->error_seconds, totals, counter, added.counts[counter],
                              now_ms);
        added.counts[counter] = 0;
    }
    tracker->totals_changed |= memcmp(&added, &(struct channel_totals){0}, sizeof added) != 0;
    channel_totals_add(totals, &added);
}

static void emit(struct tracker *tracker, const struct changes *changes,
                 enum channel_state state_before, struct moment now)
{
    tracker->compared = changes->state;
    add_totals(tracker, changes, now.wall_ms);
    if (changes->relocked)
        tracker->status.since_ms = now.wall_ms;
    for (const struct change *change = changes->events; change < changes->events + changes->count;
         change++) {
        struct record record = record_event(change->type, tracker->setup->id, now.wall_ms);
        struct event *event = &record.event;
        event->count = change->count;
        event->between_polls = change->between_polls;
        event->fault = change->fault;
        if (change->fault >= FAULTS)
            TEXT_SET(event->unknown_fault.text, "%s",
                     fault_kind_of(tracker->setup->extras, change->fault).name);
        event->view = tracker->status.view;
        event->view.maintenance = change->maintenance;
        event->previous_state = state_before;
        event->previous_format = change->previous_format;
        if (change->detail)
            TEXT_SET(event->detail, "%s", change->detail);
        if (change->type == EVENT_FAULT_STARTED)
            shortfall_describe(tracker->status.shortfall, &tracker->setup->requirement,
                               change->fault, event->detail, sizeof event->detail);
        if (!change->maintenance)
            tracker->status.last_error =
                verdict_last_error(tracker->status.last_error, change->type);
        storm_offer(&tracker->storm, &record, now.mono_ns, event_sink(tracker));
    }
}

static struct channel_context context_of(const struct tracker *tracker)
{
    return (struct channel_context){tracker->setup, tracker->maintenance, tracker->outside_faults};
}

struct content_listener {
    struct tracker *tracker;
    int64_t now_ns;
};

/* Each trigger says something else, so they are merged only in a flood. */
static void offer_content_event(void *context, const struct record *record)
{
    enum { TRIGGER_BURST = 32 };
    const struct content_listener *listener = context;
    struct tracker *tracker = listener->tracker;
    if (record->event.type == EVENT_SCTE104 &&
        token_bucket_take(&tracker->triggers, TRIGGER_BURST, NS_PER_S, listener->now_ns))
        record_send(event_sink(tracker), record);
    else
        storm_offer(&tracker->storm, record, listener->now_ns, event_sink(tracker));
}

static void emit_content(struct tracker *tracker, const struct reading *reading, struct moment now)
{
    struct record blank = record_event(EVENT_NONE, tracker->setup->id, now.wall_ms);
    blank.event.view = tracker->status.view;
    blank.event.previous_state = tracker->status.view.state;
    content_events_send(reading->content_before, reading->content,
                        tracker->setup->requirement.audio, &blank,
                        (struct record_sink){offer_content_event,
                                             &(struct content_listener){tracker, now.mono_ns}});
}

static void take_reading(struct tracker *tracker, const struct reading *reading, struct moment now)
{
    struct channel_context context = context_of(tracker);
    struct interpretation next = interpret(&tracker->status, tracker->lock, reading, context, now);
    struct poll_pair polls = {&tracker->status, &next.status, tracker->lock.lock, next.lock,
                              reading,          context,      now.mono_ns};
    struct changes changes = compare(&polls, &tracker->compared);
    enum channel_state state_before = tracker->status.view.state;
    tracker->status = next.status;
    tracker->lock = next.lock;
    tracker->waiting = next.unsettled || changes.unsettled;
    emit(tracker, &changes, state_before, now);
    if (tracker->status.has_content)
        emit_content(tracker, reading, now);
}

/* Returns whether the status may have changed. */
static bool take_with_extras(struct tracker *tracker, const struct reading *reading, bool news,
                             struct moment now)
{
    const double *shown = tracker->status.extra_values.measurements;
    for (size_t i = 0; i < reading->extras->measurement_count; i++) {
        double value = reading->extra_values.measurements[i];
        news |= value != shown[i] && !(isnan(value) && isnan(shown[i]));
    }
    if (news) {
        struct reading folded = board_extras_fold(reading);
        take_reading(tracker, &folded, now);
    }
    return news;
}

bool tracker_step(struct tracker *tracker, const struct reading *reading, struct moment now)
{
    struct channel_status *status = &tracker->status;
    const char *id = tracker->setup->id;
    bool still_unreachable = reading->unreachable && status->view.state == STATE_UNREACHABLE &&
                             strcmp(reading->unreachable, status->reason) == 0;
    bool news = (reading->changed && !still_unreachable) || tracker->waiting;
    error_seconds_tick(&tracker->error_seconds, tracker->setup, &status->totals, now.wall_ms,
                       tracker->sink);
    if (reading->extras && !reading->unreachable)
        news = take_with_extras(tracker, reading, news, now);
    else if (news)
        take_reading(tracker, reading, now);
    measurement_minutes_note(&tracker->measurements, id, reading, now, tracker->sink);
    if (tracker->totals_changed && now.mono_ns >= tracker->totals_due_ns) {
        tracker->totals_due_ns = now.mono_ns + NS_PER_S;
        save_totals(tracker);
    }
    if (news || tracker->timeline.merging)
        timeline_note(&tracker->timeline, id, &status->view, now, tracker->sink);
    storm_tick(&tracker->storm, now.mono_ns, event_sink(tracker));
    return news;
}

bool tracker_is_idle(const struct tracker *tracker)
{
    return !tracker->waiting && !tracker->error_seconds.unsaved && !tracker->totals_changed &&
           !tracker->timeline.merging && storm_is_calm(&tracker->storm);
}

void tracker_pause(struct tracker *tracker, struct moment last_seen)
{
    const struct channel_status *status = &tracker->status;
    struct poll_pair polls = {status,           status, tracker->lock.lock,
                              tracker->lock,    NULL,   context_of(tracker),
                              last_seen.mono_ns};
    struct changes changes = compare_end(&polls, &tracker->compared);
    emit(tracker, &changes, status->view.state, last_seen);
    measurement_minutes_stop(&tracker->measurements, tracker->setup->id, last_seen, tracker->sink);
    storm_stop(&tracker->storm, event_sink(tracker));
    save_totals(tracker);
    timeline_stop(&tracker->timeline, tracker->setup->id, last_seen, tracker->sink);
    tracker->status.count_breaks++;
    tracker->waiting = true;
}
