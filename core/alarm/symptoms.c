#include "core/alarm/symptoms.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/text.h"
#include "core/model/performance.h"

enum { LOSS_SLOT_S = 5 };

void symptoms_set_thresholds(struct symptoms *symptoms, const struct alarm_policy *policy,
                             const struct channel_setup *setup)
{
    struct alarm_rule errors = alarm_rule_for(policy, ALARM_ERROR_RATE, setup);
    symptoms->max_seconds = errors.threshold;
    symptoms->max_errors = errors.burst;
    symptoms->max_losses = alarm_rule_for(policy, ALARM_FLAPPING, setup).threshold;
}

/* Until the window has filled, as after a restart, only a yes is certain. */
static enum sdi_answer answer_of_window(bool over, bool filled)
{
    return over || filled ? sdi_answer_of(over) : SDI_CANNOT_TELL;
}

static void judge_rates(struct symptoms *symptoms)
{
    uint8_t *of = symptoms->of;
    of[ALARM_ERROR_RATE] = answer_of_window(symptoms->recent_seconds >= symptoms->max_seconds ||
                                                symptoms->recent_errors >= symptoms->max_errors,
                                            symptoms->seconds >= SYMPTOM_SLOTS);
    of[ALARM_FLAPPING] = answer_of_window(symptoms->recent_losses >= symptoms->max_losses,
                                          symptoms->seconds / LOSS_SLOT_S >= SYMPTOM_SLOTS);
    of[ALARM_ERRORS_CLIMBING] = trend_is_climbing(&symptoms->trend);
    if (symptoms->held || symptoms->disarmed)
        of[ALARM_ERROR_RATE] = of[ALARM_FLAPPING] = of[ALARM_ERRORS_CLIMBING] =
            symptoms->disarmed ? SDI_NO : SDI_CANNOT_TELL;
}

static void judge_receiver(uint8_t *of, const struct watched_channel *channel,
                           const struct channel_status *status)
{
    const struct channel_view *view = &status->view;
    const struct signal_details *details = &status->details;
    bool locked = view->state == STATE_LOCKED, unknown = view->state == STATE_UNKNOWN_FORMAT;
    bool needs_vpid = view->link.standard >= SDI_3G || channel->leg || details->two_streams;
    of[ALARM_SIGNAL_LOST] = sdi_answer_of(!locked && !unknown && !view->optional);
    of[ALARM_VPID_MISSING] =
        sdi_answer_of(locked && needs_vpid && details->reads_vpid && !details->has_vpid[0]);
    of[ALARM_VPID_MISMATCH] = sdi_answer_of(status->vpid_agrees == SDI_NO);
    of[ALARM_BLACK] = sdi_answer_of(locked && details->flags[HAL_BLACK] == SDI_YES);
    of[ALARM_FREEZE] = sdi_answer_of(locked && details->flags[HAL_FROZEN] == SDI_YES &&
                                     details->flags[HAL_BLACK] != SDI_YES);
    of[ALARM_RX_FAULT] = sdi_answer_of(faults_raising(status->faults, ALARM_RX_FAULT));
}

void symptoms_note(struct symptoms *symptoms, const struct watched_channel *channel,
                   const struct channel_status *status)
{
    const struct channel_view *view = &status->view;
    const uint64_t *counts = status->totals.counts;
    uint8_t *of = symptoms->of;
    symptoms->errors = counts[COUNTER_CRC] + counts[COUNTER_EDH] + counts[COUNTER_TRS] +
                       counts[COUNTER_ANC] + counts[COUNTER_PACKETS_LOST];
    symptoms->losses = counts[COUNTER_LOCK_LOSSES] + counts[COUNTER_TX_LOCK_LOSSES];
    if (!symptoms->primed) {
        symptoms->errors_seen = symptoms->errors;
        symptoms->losses_seen = symptoms->losses;
    }
    symptoms->primed = true;
    symptoms->disarmed = status->watch == WATCH_OFF;
    symptoms->unreachable = !symptoms->disarmed && channel_live_state(status) == STATE_UNREACHABLE;
    symptoms->held =
        symptoms->unreachable || view->maintenance || view->test_mode == TEST_MODE_LOOPBACK;
    symptoms->receiving = view->state == STATE_LOCKED;
    symptoms->optional = view->optional;

    /* What cannot be seen is neither raised nor cleared. */
    memset(of, SDI_NO, sizeof symptoms->of);
    if (hal_channel_sides(&channel->hardware) & HAL_RX && view->state != STATE_DISABLED)
        judge_receiver(of, channel, status);
    of[ALARM_UNEXPECTED_FORMAT] =
        sdi_answer_of(view->state == STATE_UNKNOWN_FORMAT || status->meets_expect == SDI_NO);
    if (symptoms->held)
        memset(of, SDI_CANNOT_TELL, sizeof symptoms->of);
    if (!symptoms->unreachable) {
        bool spare = view->optional && hal_channel_sides(&channel->hardware) == HAL_TX;
        of[ALARM_TX_FAULT] =
            status->working_on & HAL_TX
                ? SDI_CANNOT_TELL
                : sdi_answer_of(!spare && faults_raising(status->faults, ALARM_TX_FAULT));
        of[ALARM_SETTINGS_DRIFTED] =
            sdi_answer_of(faults_raising(status->faults, ALARM_SETTINGS_DRIFTED));
        of[ALARM_TEST_MODE] = status->working_on
                                  ? SDI_CANNOT_TELL
                                  : sdi_answer_of(faults_raising(status->faults, ALARM_TEST_MODE));
    }
    if (symptoms->disarmed)
        memset(of, SDI_NO, sizeof symptoms->of);
    judge_rates(symptoms);
}

static uint16_t added(uint16_t count, uint64_t more)
{
    return more < (uint64_t)(UINT16_MAX - count) ? (uint16_t)(count + more) : UINT16_MAX;
}

void symptoms_pass_second(struct symptoms *symptoms)
{
    uint64_t errors = symptoms->errors - symptoms->errors_seen;
    uint64_t losses = symptoms->optional ? 0 : symptoms->losses - symptoms->losses_seen;
    symptoms->errors_seen = symptoms->errors;
    symptoms->losses_seen = symptoms->losses;

    uint16_t *slot = &symptoms->errors_in[symptoms->seconds % SYMPTOM_SLOTS];
    symptoms->recent_seconds += (unsigned)(errors != 0) - (*slot != 0);
    symptoms->recent_errors += (unsigned)added(0, errors) - *slot;
    *slot = added(0, errors);
    slot = &symptoms->losses_in[symptoms->seconds / LOSS_SLOT_S % SYMPTOM_SLOTS];
    uint16_t count = added(symptoms->seconds % LOSS_SLOT_S ? *slot : 0, losses);
    symptoms->recent_losses += (unsigned)count - *slot;
    *slot = count;
    symptoms->seconds++;

    symptoms->trend_errored |= errors != 0;
    symptoms->trend_seconds += symptoms->receiving && !symptoms->held;
    if (symptoms->trend_seconds == TREND_SLOT_S) {
        trend_add(&symptoms->trend, symptoms->trend_errored);
        symptoms->trend_seconds = symptoms->trend_errored = 0;
    }
    judge_rates(symptoms);
}

enum alarm_end symptoms_explain_end(enum alarm_type type, const struct channel_setup *setup,
                                    const struct channel_status *status)
{
    const struct channel_view *view = &status->view;
    if (status->watch == WATCH_OFF)
        return ALARM_END_DISARMED;
    if (type == ALARM_TX_FAULT && faults_raising(status->faults, type))
        return ALARM_END_OPTIONAL;
    if (type == ALARM_TX_FAULT && status->details.flags[HAL_TX_ENABLED] == SDI_NO)
        return ALARM_END_SWITCHED_OFF;
    if (type == ALARM_TX_FAULT || type == ALARM_SETTINGS_DRIFTED || type == ALARM_TEST_MODE)
        return ALARM_END_RECOVERED;

    /* The rest are about a signal, and also end when there is none to judge. */
    if (view->state == STATE_DISABLED)
        return ALARM_END_SWITCHED_OFF;
    if (performance_is_idle(view))
        return ALARM_END_OPTIONAL;
    if (view->state != STATE_LOCKED ||
        (type == ALARM_FREEZE && status->details.flags[HAL_BLACK] == SDI_YES))
        return ALARM_END_SUPERSEDED;
    bool in_doubt = status->meets_expect == SDI_CANNOT_TELL && !sdi_set_is_empty(setup->expect);
    return type == ALARM_UNEXPECTED_FORMAT && in_doubt ? ALARM_END_UNKNOWN : ALARM_END_RECOVERED;
}

static void append(char detail[DETAIL_SIZE], const char *separator, const char *text)
{
    size_t used = strlen(detail);
    text_format(detail + used, DETAIL_SIZE - used, "%s%s", used ? separator : "", text);
}

static void describe_format(const struct channel_setup *setup, const struct channel_status *status,
                            char detail[DETAIL_SIZE])
{
    const char *name = sdi_format_name(status->view.format);
    const char *standard = sdi_standard_names[status->view.link.standard];
    text_format(detail, DETAIL_SIZE, "%s%s", name ? name : "an unknown format on ",
                name       ? ""
                : standard ? standard
                           : "an unknown rate");
    const char *separator = ", where it should be ";
    for (size_t i = 0; i < sdi_format_count; i++) {
        if (sdi_set_has(setup->expect, &sdi_formats[i])) {
            append(detail, separator, sdi_formats[i].name);
            separator = " or ";
        }
    }
}

void symptoms_describe(const struct symptoms *symptoms, enum alarm_type type,
                       const struct channel_setup *setup, const struct channel_status *status,
                       char detail[DETAIL_SIZE])
{
    static const char *const plain[ALARM_CHANNEL_TYPES] = {
        [ALARM_SIGNAL_LOST] = "the input is not locked",
        [ALARM_VPID_MISSING] = "this kind of link must carry a VPID, and has none",
        [ALARM_ERRORS_CLIMBING] = "errors come more often than they used to on this link",
        [ALARM_BLACK] = "the picture is black",
        [ALARM_FREEZE] = "the picture does not move"};
    text_format(detail, DETAIL_SIZE, "%s", plain[type] ? plain[type] : "");
    bit_set faults = faults_raising(status->faults, type);
    for (enum fault fault = 0; fault < FAULTS; fault++)
        if (faults >> fault & 1)
            append(detail, "; ", fault_kinds[fault].meaning);
    if (type == ALARM_SIGNAL_LOST && status->reason[0])
        append(detail, ": ", status->reason);
    if (type == ALARM_UNEXPECTED_FORMAT)
        describe_format(setup, status, detail);
    if (type == ALARM_VPID_MISMATCH)
        text_format(detail, DETAIL_SIZE, "the VPID %08" PRIx32 " does not fit the measured timing",
                    status->view.vpid);
    if (type == ALARM_ERROR_RATE)
        text_format(detail, DETAIL_SIZE, "%u errors in %u of the last 60 seconds",
                    symptoms->recent_errors, symptoms->recent_seconds);
    if (type == ALARM_FLAPPING)
        text_format(detail, DETAIL_SIZE, "%u losses of lock in five minutes",
                    symptoms->recent_losses);
}
