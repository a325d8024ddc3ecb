#include "core/alarm/types/alarm_types.h"

#include <inttypes.h>
#include <math.h>

#include "core/alarm/types/pair_conditions.h"
#include "core/base/text.h"
#include "core/sdi/vpid.h"

static bool is_locked(const struct alarm_facts *facts)
{
    return facts->status->view.state == STATE_LOCKED;
}

static bool has_flag(const struct alarm_facts *facts, enum hal_flag flag)
{
    return facts->status->details.flags[flag] == SDI_YES;
}

static enum sdi_answer has_fault(const struct alarm_facts *facts)
{
    return sdi_answer_of(faults_raising(facts->status->faults, facts->type));
}

static enum sdi_answer signal_is_lost(const struct alarm_facts *facts)
{
    const struct channel_view *view = &facts->status->view;
    return sdi_answer_of(!state_has_signal(view->state) && !view->optional &&
                         !pair_covers_loss(facts));
}

static enum sdi_answer signal_is_due(const struct alarm_facts *facts)
{
    const struct channel_status *status = facts->status;
    return sdi_answer_of(status->schedule_phase == SCHEDULE_OPENING &&
                         status->arming.own == WATCH_REQUIRED && !is_locked(facts));
}

static void describe_due(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE,
                "the input is not locked, and its schedule %s is about to open",
                facts->channel->schedule->id);
}

static void describe_loss(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    if (facts->status->reason[0])
        text_append(detail, DETAIL_SIZE, ": %s", facts->status->reason);
}

static enum sdi_answer format_is_unexpected(const struct alarm_facts *facts)
{
    const struct channel_status *status = facts->status;
    bool covered = pair_covers_loss(facts) && !status->view.optional;
    return sdi_answer_of((status->view.state == STATE_UNKNOWN_FORMAT && !covered) ||
                         status->meets_expect == SDI_NO);
}

static void describe_format(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    const struct channel_view *view = &facts->status->view;
    const char *standard = sdi_standard_names[view->link.standard];
    if (view->format)
        text_append(detail, DETAIL_SIZE, "%s", view->format->name);
    else
        text_append(detail, DETAIL_SIZE, "an unknown format on %s",
                    standard ? standard : "an unknown rate");
    const struct expectation *expect = &facts->status->expect;
    struct sdi_vpid vpid = sdi_vpid_decode(view->vpid);
    if (vpid.payload && expectation_qualified_count(expect)) {
        if (vpid.payload->level)
            text_append(detail, DETAIL_SIZE, " 3G-%s", sdi_level_names[vpid.payload->level]);
        if (vpid.transfer)
            text_append(detail, DETAIL_SIZE, " %s", vpid.transfer);
    }
    if (!expectation_is_empty(expect))
        text_append(detail, DETAIL_SIZE, ", where it should be %s",
                    expectation_text(expect, " or ").text);
}

static enum alarm_end explain_format_end(const struct alarm_facts *facts)
{
    bool in_doubt = facts->status->meets_expect == SDI_CANNOT_TELL &&
                    !expectation_is_empty(&facts->status->expect);
    return in_doubt ? ALARM_END_UNKNOWN : ALARM_END_RECOVERED;
}

static enum sdi_answer vpid_is_missing(const struct alarm_facts *facts)
{
    const struct signal_details *details = &facts->status->details;
    bool needed =
        facts->status->view.link.standard >= SDI_3G || facts->channel->leg || details->two_streams;
    return sdi_answer_of(is_locked(facts) && needed && details->reads_vpid &&
                         !details->has_vpid[0]);
}

static enum sdi_answer vpid_contradicts(const struct alarm_facts *facts)
{
    return sdi_answer_of(facts->status->vpid_agrees == SDI_NO);
}

static void describe_vpid(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE, "the VPID %08" PRIx32 " does not fit the measured timing",
                facts->status->view.vpid);
}

/* Until the window has filled, as after a restart, only a yes is certain. */
static enum sdi_answer answer_of_window(bool over, bool filled)
{
    return over || filled ? sdi_answer_of(over) : SDI_CANNOT_TELL;
}

static enum sdi_answer takes_errors(const struct alarm_facts *facts)
{
    const struct error_rates *rates = facts->rates;
    return answer_of_window(rates->errored_seconds >= facts->rule->threshold ||
                                rates->errors >= facts->rule->burst,
                            rates->seconds >= RATE_SLOTS);
}

static void describe_errors(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE, "%u errors in %u of the last 60 seconds", facts->rates->errors,
                facts->rates->errored_seconds);
}

static enum sdi_answer errors_are_climbing(const struct alarm_facts *facts)
{
    return trend_is_climbing(&facts->rates->trend);
}

static enum sdi_answer is_flapping(const struct alarm_facts *facts)
{
    return answer_of_window(facts->rates->losses >= facts->rule->threshold,
                            facts->rates->seconds / LOSS_SLOT_S >= RATE_SLOTS);
}

static void describe_flapping(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE, "%u losses of lock in five minutes", facts->rates->losses);
}

static enum sdi_answer is_black(const struct alarm_facts *facts)
{
    return sdi_answer_of(is_locked(facts) && has_flag(facts, HAL_BLACK));
}

static enum sdi_answer is_frozen(const struct alarm_facts *facts)
{
    return sdi_answer_of(is_locked(facts) && has_flag(facts, HAL_FROZEN) &&
                         !has_flag(facts, HAL_BLACK));
}

static enum alarm_end explain_freeze_end(const struct alarm_facts *facts)
{
    return has_flag(facts, HAL_BLACK) ? ALARM_END_SUPERSEDED : ALARM_END_RECOVERED;
}

static enum sdi_answer transmitter_has_fault(const struct alarm_facts *facts)
{
    if (facts->status->working_on & HAL_TX)
        return SDI_CANNOT_TELL;
    bool spare =
        facts->status->view.optional && hal_channel_sides(&facts->channel->hardware) == HAL_TX;
    return spare ? SDI_NO : has_fault(facts);
}

static enum alarm_end explain_transmitter_end(const struct alarm_facts *facts)
{
    if (has_fault(facts) == SDI_YES)
        return ALARM_END_OPTIONAL;
    return facts->status->details.flags[HAL_TX_ENABLED] == SDI_NO ? ALARM_END_SWITCHED_OFF
                                                                  : ALARM_END_RECOVERED;
}

static enum sdi_answer is_in_test_mode(const struct alarm_facts *facts)
{
    return facts->status->working_on ? SDI_CANNOT_TELL : has_fault(facts);
}

/* -1 if the channel does not have the one that the limit is on. */
static int measurement_of(const struct alarm_facts *facts)
{
    return extras_find_measurement(channel_extras(&facts->channel->setup),
                                   facts->rule->limit->measurement);
}

static enum sdi_answer is_past_limit(const struct alarm_facts *facts)
{
    const struct alarm_limit *limit = facts->rule->limit;
    int place = measurement_of(facts);
    if (place < 0)
        return SDI_NO;
    double value = channel_measurement(facts->status, (size_t)place);
    double margin = facts->active ? limit->hysteresis : 0;
    return isfinite(value)
               ? sdi_answer_of(value > limit->above - margin || value < limit->below + margin)
               : SDI_CANNOT_TELL;
}

static void describe_limit(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    const struct alarm_limit *limit = facts->rule->limit;
    size_t place = (size_t)measurement_of(facts);
    const struct measurement_kind *kind = &facts->channel->setup.extras->measurements[place];
    double value = channel_measurement(facts->status, place);
    bool high = value > limit->above;
    text_append(detail, DETAIL_SIZE, "%s is %g%s%s, %s %g", kind->name, value,
                kind->unit[0] ? " " : "", kind->unit, high ? "above" : "below",
                high ? limit->above : limit->below);
}

static enum alarm_end explain_limit_end(const struct alarm_facts *facts)
{
    return measurement_of(facts) < 0 ? ALARM_END_RULE_DISABLED : ALARM_END_RECOVERED;
}

static enum sdi_answer falls_short(const struct alarm_facts *facts)
{
    bool in_doubt = faults_raising(shortfall_doubts(facts->status->shortfall), facts->type);
    return has_fault(facts) == SDI_NO && in_doubt ? SDI_CANNOT_TELL : has_fault(facts);
}

static enum alarm_end explain_content_end(const struct alarm_facts *facts)
{
    if (facts->status->view.optional)
        return ALARM_END_OPTIONAL;
    bool is_of_sound = facts->type == ALARM_AUDIO_SILENT || facts->type == ALARM_LOUDNESS;
    return is_of_sound && facts->status->shortfall.missing ? ALARM_END_SUPERSEDED
                                                           : ALARM_END_RECOVERED;
}

#define OF_CONTENT                                                                                 \
    .needs = NEEDS_INPUT, .condition = falls_short, .explain_end = explain_content_end

#define DEFAULTS(level, raise_ms, clear_ms)                                                        \
    .defaults.enabled = true, .defaults.severity = SEVERITY_##level,                               \
    .defaults.raise_ns = (raise_ms)*NS_PER_MS, .defaults.clear_ns = (clear_ms)*NS_PER_MS

const struct alarm_kind alarm_kinds[ALARM_TYPES] = {
    [ALARM_SIGNAL_LOST] = {"signal_lost", "Signal lost", DEFAULTS(CRITICAL, 1500, 2000),
                           .needs = NEEDS_INPUT, .condition = signal_is_lost,
                           .wording = "the input is not locked", .describe = describe_loss},
    [ALARM_UNEXPECTED_FORMAT] = {"unexpected_format", "Unexpected format",
                                 DEFAULTS(CRITICAL, 1500, 2000), .needs = NEEDS_SIGNAL,
                                 .condition = format_is_unexpected, .describe = describe_format,
                                 .explain_end = explain_format_end},
    [ALARM_VPID_MISSING] = {"vpid_missing", "VPID missing", DEFAULTS(WARNING, 5000, 2000),
                            .needs = NEEDS_INPUT, .condition = vpid_is_missing,
                            .wording = "this kind of link must carry a VPID, and has none"},
    [ALARM_VPID_MISMATCH] = {"vpid_mismatch", "VPID contradicts the timing",
                             DEFAULTS(WARNING, 5000, 2000), .needs = NEEDS_INPUT,
                             .condition = vpid_contradicts, .describe = describe_vpid},
    [ALARM_ERROR_RATE] = {"error_rate", "Taking errors", DEFAULTS(WARNING, 0, 10000),
                          .defaults.threshold = 3, .defaults.burst = 100, .needs = NEEDS_SIGNAL,
                          .is_rate = true, .condition = takes_errors, .describe = describe_errors},
    [ALARM_ERRORS_CLIMBING] = {"errors_climbing", "Errors climbing", DEFAULTS(WARNING, 0, 600000),
                               .needs = NEEDS_SIGNAL, .is_rate = true,
                               .condition = errors_are_climbing,
                               .wording = "errors come more often than they used to on this link"},
    /* A cut between sources that are not in step makes a routed channel lock again. */
    [ALARM_FLAPPING] = {"flapping", "Flapping", DEFAULTS(WARNING, 0, 10000),
                        .defaults.threshold = 3, .routed_threshold = 30, .needs = NEEDS_SIGNAL,
                        .is_rate = true, .condition = is_flapping, .describe = describe_flapping},
    [ALARM_BLACK] = {"black", "Black picture", DEFAULTS(WARNING, 10000, 2000), .needs = NEEDS_INPUT,
                     .condition = is_black, .wording = "the picture is black"},
    [ALARM_FREEZE] = {"freeze", "Frozen picture", DEFAULTS(WARNING, 10000, 2000),
                      .needs = NEEDS_INPUT, .condition = is_frozen,
                      .wording = "the picture does not move", .explain_end = explain_freeze_end},
    [ALARM_AUDIO_MISSING] = {"audio_missing", "Audio missing", DEFAULTS(CRITICAL, 1500, 2000),
                             OF_CONTENT},
    /* Its fault has waited for the channel's silence_after. */
    [ALARM_AUDIO_SILENT] = {"audio_silent", "Audio silent", DEFAULTS(CRITICAL, 0, 2000),
                            OF_CONTENT},
    [ALARM_LOUDNESS] = {"loudness", "Loudness out of limits", DEFAULTS(WARNING, 1500, 10000),
                        OF_CONTENT},
    [ALARM_ANCILLARY] = {"ancillary", "Ancillary data fault", DEFAULTS(WARNING, 1500, 2000),
                         OF_CONTENT},
    [ALARM_RX_FAULT] = {"rx_fault", "Receiver fault", DEFAULTS(WARNING, 1500, 2000),
                        .needs = NEEDS_INPUT, .condition = has_fault},
    [ALARM_TX_FAULT] = {"tx_fault", "Transmitter fault", DEFAULTS(CRITICAL, 1500, 2000),
                        .condition = transmitter_has_fault, .explain_end = explain_transmitter_end},
    [ALARM_SETTINGS_DRIFTED] = {"settings_drifted", "Settings drifted",
                                DEFAULTS(WARNING, 5000, 2000), .condition = has_fault},
    [ALARM_TEST_MODE] = {"test_mode", "Test mode", DEFAULTS(WARNING, 1500, 2000),
                         .condition = is_in_test_mode},
    [ALARM_BOARD_FAULT] = {"board_fault", "Board fault", DEFAULTS(WARNING, 1500, 2000),
                           .condition = has_fault},
    [ALARM_SIGNAL_DUE] = {"signal_due", "Signal due", DEFAULTS(WARNING, 1500, 2000),
                          .needs = NEEDS_INPUT, .condition = signal_is_due,
                          .describe = describe_due},
    [ALARM_NO_REDUNDANCY] = {"no_redundancy", "No redundancy", DEFAULTS(WARNING, 1500, 2000),
                             .needs = NEEDS_INPUT, .is_of_pair = true,
                             .condition = pair_has_no_redundancy,
                             .describe = pair_describe_redundancy},
    [ALARM_PAIR_LOST] = {"pair_lost", "Main and backup lost", DEFAULTS(CRITICAL, 1500, 2000),
                         .is_of_pair = true, .condition = pair_is_lost,
                         .describe = pair_describe_loss, .explain_end = pair_explain_loss_end},
    [ALARM_PAIR_MISMATCH] = {"pair_mismatch", "Main and backup differ",
                             DEFAULTS(WARNING, 5000, 2000), .needs = NEEDS_INPUT,
                             .is_of_pair = true, .condition = pair_is_mismatched,
                             .describe = pair_describe_mismatch,
                             .explain_end = pair_explain_mismatch_end},
    [ALARM_DEVICE_UNREACHABLE] = {"device_unreachable", "Device unreachable",
                                  DEFAULTS(CRITICAL, 2000, 2000), .scope = SCOPE_DEVICE},
    [ALARM_POLL_OVERRUN] = {"poll_overrun", "Polls are late", DEFAULTS(WARNING, 10000, 30000),
                            .scope = SCOPE_DEVICE},
    [ALARM_HISTORY_FAILING] = {"history_failing", "History failing", DEFAULTS(CRITICAL, 5000, 5000),
                               .scope = SCOPE_DAEMON},
    [ALARM_NOTIFIER_FAILING] = {"notifier_failing", "Notifier failing",
                                DEFAULTS(WARNING, 30000, 5000), .scope = SCOPE_DAEMON},
    [ALARM_MEASUREMENT] = {"measurement", "Measurement out of limits",
                           DEFAULTS(WARNING, 1500, 2000), .condition = is_past_limit,
                           .describe = describe_limit, .explain_end = explain_limit_end},
};

struct alarm_kind alarm_kind_of(enum alarm_type type, const struct unknown_name *unknown)
{
    return type < ALARM_TYPES ? alarm_kinds[type]
                              : (struct alarm_kind){.name = unknown->text, .title = unknown->text};
}

bit_set alarm_types_of_scope(enum alarm_scope scope)
{
    bit_set types = 0;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        types |= alarm_kinds[type].scope == scope ? BIT(type) : 0;
    return types;
}
