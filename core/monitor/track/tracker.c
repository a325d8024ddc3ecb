#include "core/monitor/track/tracker.h"

#include <string.h>

#include "core/base/text.h"
#include "core/monitor/track/tracker_step.h"
#include "core/sdi/identify.h"

#define LONGEST_ACQUISITION_NS NS_PER_S
/* A VPID lags the signal by some frames, both in coming and in going. */
#define VPID_SETTLE_NS (300 * NS_PER_MS)

void tracker_init(struct tracker *tracker, const struct channel_setup *setup,
                  const struct channel_totals *totals, struct record_sink sink)
{
    *tracker = (struct tracker){
        .setup = setup, .sink = sink, .status.totals = *totals, .status.watch = setup->watch};
    tracker->status.precision[COUNTER_LOCK_LOSSES] = HAL_LOWER_BOUND;
}

/* The totals go first, so that no stored event tells of errors that the totals lack. */
static void save_totals(struct tracker *tracker)
{
    error_seconds_save(&tracker->error_seconds, tracker->setup->id, &tracker->status.totals,
                       tracker->sink);
    if (tracker->totals_changed) {
        struct record record = record_make(RECORD_TOTALS, tracker->setup->id, 0);
        record.counts.totals = tracker->status.totals;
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

struct record tracker_event(const struct tracker *tracker, enum event_type type,
                            const struct step *step)
{
    struct record record = record_event(type, tracker->setup->id, step->now.wall_ms);
    record.event.view = tracker->status.view;
    record.event.previous_state = step->before.state;
    return record;
}

void tracker_offer(struct tracker *tracker, const struct record *event, const struct step *step)
{
    storm_offer(&tracker->storm, event, step->now.mono_ns, event_sink(tracker));
}

void tracker_tell(struct tracker *tracker, enum event_type type, const char *detail,
                  const struct step *step)
{
    struct record record = tracker_event(tracker, type, step);
    TEXT_SET(record.event.detail, "%s", detail);
    tracker_offer(tracker, &record, step);
}

static enum channel_state classify(const struct tracker *tracker, const struct step *step)
{
    const struct reading *reading = step->reading;
    if (reading->unreachable)
        return STATE_UNREACHABLE;
    if (reading->disabled)
        return STATE_DISABLED;
    if (reading->lock == HAL_LOCK_NONE)
        return STATE_NO_SIGNAL;
    if (reading->lock == HAL_LOCK_RATE)
        return step->now.mono_ns - tracker->lock_since_ns < LONGEST_ACQUISITION_NS
                   ? STATE_ACQUIRING
                   : STATE_UNKNOWN_FORMAT;
    bool nameless = reading->timing.height && !tracker->status.picture.transport;
    return reading->unknown_code || nameless ? STATE_UNKNOWN_FORMAT : STATE_LOCKED;
}

static enum test_mode test_mode_of(const struct reading *reading)
{
    if (reading->unreachable || reading->disabled)
        return TEST_MODE_NONE;
    if (reading->faults & BIT(FAULT_LOOPBACK))
        return TEST_MODE_LOOPBACK;
    return reading->faults & BIT(FAULT_TEST_PATTERN) ? TEST_MODE_PATTERN : TEST_MODE_NONE;
}

static void judge_picture(struct tracker *tracker, const struct step *step)
{
    struct channel_status *status = &tracker->status;
    bool locked = status->view.state == STATE_LOCKED;
    bool doubted = locked && status->picture.vpid_agrees == SDI_NO;
    if (!tracker->vpid_doubted)
        tracker->vpid_doubted_since_ns = step->now.mono_ns;
    tracker->vpid_doubted = doubted;
    bool may_be_stale =
        doubted && step->now.mono_ns - tracker->vpid_doubted_since_ns < VPID_SETTLE_NS;
    tracker->waiting |= may_be_stale;
    status->vpid_agrees = locked && !may_be_stale ? status->picture.vpid_agrees : SDI_CANNOT_TELL;
    status->meets_expect = locked && !sdi_set_is_empty(tracker->setup->expect)
                               ? sdi_picture_matches(&status->picture, tracker->setup->expect)
                               : SDI_CANNOT_TELL;
}

static void update_status(struct tracker *tracker, const struct step *step)
{
    const struct reading *reading = step->reading;
    struct channel_status *status = &tracker->status;
    if (reading->lock != tracker->lock || step->before.state == STATE_UNOBSERVED)
        tracker->lock_since_ns = step->now.mono_ns;
    tracker->lock = reading->lock;
    status->full_lock = reading->lock == HAL_LOCK_FULL;

    struct sdi_picture picture = {0};
    if (reading->lock != HAL_LOCK_NONE)
        picture = sdi_identify_reading(reading);
    status->picture = status->full_lock ? picture : (struct sdi_picture){0};
    enum channel_state state = classify(tracker, step);
    const uint32_t *vpid = state_has_signal(state) ? hal_sound_vpid(&reading->details) : NULL;
    status->view = (struct channel_view){
        .state = state,
        .link = picture.link.standard ? picture.link : (struct sdi_link){0},
        .format = state == STATE_LOCKED ? picture.format : NULL,
        .has_vpid = vpid,
        .vpid = vpid ? *vpid : 0,
        .optional = status->watch == WATCH_OPTIONAL,
        .test_mode = test_mode_of(reading),
        .maintenance = tracker->maintenance & (reading->transmits_only ? HAL_TX : HAL_RX)};
    status->details = reading->details;
    status->working_on = tracker->maintenance;
    if (state != step->before.state)
        status->since_ms = step->now.wall_ms;

    const char *reason = reading->disabled ? "the input is switched off" : "";
    reason = reading->reason ? reading->reason : reason;
    TEXT_SET(status->reason, "%s", reading->unreachable ? reading->unreachable : reason);
    for (size_t i = 0; i < COUNTERS && !reading->unreachable; i++)
        if (status->watch != WATCH_OFF)
            status->precision[i] = reading->tallies[i].precision;
    tracker->waiting = state == STATE_ACQUIRING;
    judge_picture(tracker, step);
}

static void tell_transition(struct tracker *tracker, const struct step *step)
{
    const struct channel_status *status = &tracker->status;
    enum channel_state state = status->view.state, before = step->before.state;
    /* To disarm a channel is not to lose its signal. */
    bool was_locked = step->lock_before == HAL_LOCK_FULL && status->watch != WATCH_OFF;
    bool is_locked = status->full_lock;
    if (state == STATE_UNREACHABLE) {
        tracker_count_glitches(tracker, loss_count_end(&tracker->losses), step);
        if (before != state)
            tracker_tell(tracker, EVENT_DEVICE_UNREACHABLE, status->reason, step);
        return;
    }
    if (before == STATE_UNOBSERVED || before == STATE_UNREACHABLE) {
        tracker->losses.owed = false;
        tracker_tell(tracker,
                     before == STATE_UNREACHABLE ? EVENT_DEVICE_RECOVERED : EVENT_STATE_CHANGED,
                     status->reason, step);
        return;
    }

    uint64_t losses = loss_count_step(&tracker->losses, was_locked, is_locked,
                                      step->reading->tallies[COUNTER_LOCK_LOSSES].count);
    tracker->waiting |= tracker->losses.held != 0;
    if (was_locked && !is_locked) {
        tracker_count_losses(tracker, losses, step);
        return;
    }
    tracker_count_glitches(tracker, losses, step);
    if (is_locked && !was_locked)
        tracker_tell(tracker, EVENT_LOCK_ACQUIRED, "", step);
    else if (state != before && state != STATE_ACQUIRING)
        tracker_tell(tracker, EVENT_STATE_CHANGED, status->reason, step);
}

static void tell_format(struct tracker *tracker, const struct step *step)
{
    const struct channel_view *view = &tracker->status.view;
    struct channel_view *announced = &tracker->announced;
    if (!tracker->status.full_lock)
        return;
    if (step->before.state == STATE_UNOBSERVED) {
        *announced = *view;
        return;
    }
    bool new_format = view->format != announced->format ||
                      view->link.standard != announced->link.standard ||
                      view->link.level != announced->link.level;
    bool new_vpid = view->has_vpid != announced->has_vpid || view->vpid != announced->vpid;
    if (!new_format && !new_vpid)
        return;
    /* Just after locking, wait for a VPID that is due or stale before telling of its absence. */
    bool vpid_due = tracker->status.picture.vpid_agrees != SDI_YES &&
                    step->now.mono_ns - tracker->lock_since_ns < VPID_SETTLE_NS;
    bool format_due = !view->format && view->state == STATE_LOCKED && view->link.standard >= SDI_3G;
    if (vpid_due && (format_due || !new_format)) {
        tracker->waiting = true;
        return;
    }
    struct record record =
        tracker_event(tracker, new_format ? EVENT_FORMAT_CHANGED : EVENT_VPID_CHANGED, step);
    record.event.previous_format = announced->format;
    tracker_offer(tracker, &record, step);
    *announced = *view;
}

/* While nothing can be read, faults are neither shown nor said to have ended. */
static void tell_faults(struct tracker *tracker, const struct step *step)
{
    struct channel_status *status = &tracker->status;
    status->faults = step->reading->unreachable || status->watch == WATCH_OFF
                         ? 0
                         : step->reading->faults | tracker->outside_faults;
    for (enum fault fault = 0; fault < FAULTS && !step->reading->unreachable; fault++) {
        if (!((status->faults ^ tracker->announced_faults) >> fault & 1))
            continue;
        bool started = status->faults >> fault & 1;
        struct record record =
            tracker_event(tracker, started ? EVENT_FAULT_STARTED : EVENT_FAULT_ENDED, step);
        record.event.fault = fault;
        record.event.view.maintenance = tracker->maintenance & fault_kinds[fault].side;
        TEXT_SET(record.event.detail, "%s", started ? fault_kinds[fault].meaning : "");
        tracker_offer(tracker, &record, step);
        tracker->announced_faults ^= BIT(fault);
    }
}

bool tracker_step(struct tracker *tracker, const struct reading *reading, struct moment now)
{
    struct channel_status *status = &tracker->status;
    const char *id = tracker->setup->id;
    bool still_unreachable = reading->unreachable && status->view.state == STATE_UNREACHABLE &&
                             strcmp(reading->unreachable, status->reason) == 0;
    bool news = (reading->changed && !still_unreachable) || tracker->waiting;
    error_seconds_tick(&tracker->error_seconds, id, &status->totals, now.wall_ms, tracker->sink);
    if (news) {
        struct step step = {reading, now, status->view, tracker->lock, status->picture.transport};
        update_status(tracker, &step);
        tracker_count_errors(tracker, &step);
        tell_transition(tracker, &step);
        tell_format(tracker, &step);
        tell_faults(tracker, &step);
        tracker_check_counters(tracker, &step);
    }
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
    struct step step = {NULL, last_seen, tracker->status.view, tracker->lock, NULL};
    tracker_count_glitches(tracker, loss_count_end(&tracker->losses), &step);
    storm_flush(&tracker->storm, event_sink(tracker));
    save_totals(tracker);
    timeline_stop(&tracker->timeline, tracker->setup->id, last_seen, tracker->sink);
    tracker->waiting = true;
}
