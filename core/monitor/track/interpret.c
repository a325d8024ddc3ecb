#include "core/monitor/track/interpret.h"

#include "core/base/text.h"
#include "core/sdi/identify.h"
#include "core/sdi/vpid.h"

#define LONGEST_ACQUISITION_NS NS_PER_S

static enum channel_state state_of(const struct reading *reading, const struct sdi_picture *picture,
                                   int64_t lock_age_ns)
{
    if (reading->unreachable)
        return STATE_UNREACHABLE;
    if (reading->disabled)
        return STATE_DISABLED;
    if (reading->lock == HAL_LOCK_NONE)
        return STATE_NO_SIGNAL;
    if (reading->lock == HAL_LOCK_RATE)
        return lock_age_ns < LONGEST_ACQUISITION_NS ? STATE_ACQUIRING : STATE_UNKNOWN_FORMAT;
    bool nameless = reading->timing.height && !picture->transport;
    return reading->unknown_code || nameless ? STATE_UNKNOWN_FORMAT : STATE_LOCKED;
}

static enum test_mode test_mode_of(const struct reading *reading)
{
    if (reading->unreachable || reading->disabled)
        return TEST_MODE_NONE;
    if (bit_set_has(reading->faults, FAULT_LOOPBACK))
        return TEST_MODE_LOOPBACK;
    return bit_set_has(reading->faults, FAULT_TEST_PATTERN) ? TEST_MODE_PATTERN : TEST_MODE_NONE;
}

static const char *reason_of(const struct reading *reading)
{
    if (reading->unreachable)
        return reading->unreachable;
    if (reading->reason)
        return reading->reason;
    return reading->disabled ? "the input is switched off" : "";
}

/* A VPID that contradicts the timing is stale or wrong, and so proves nothing. */
static enum sdi_answer vpid_qualifies(const struct channel_status *status,
                                      struct qualified_format wanted)
{
    struct sdi_vpid vpid = sdi_vpid_decode(status->view.vpid);
    if (!status->view.has_vpid || !vpid.payload || status->picture.vpid_agrees == SDI_NO)
        return SDI_CANNOT_TELL;
    if (wanted.level && wanted.level != vpid.payload->level)
        return SDI_NO;
    if (!wanted.transfer)
        return SDI_YES;
    return vpid.transfer
               ? sdi_answer_of(text_equal(vpid.transfer, sdi_transfer_names[wanted.transfer]))
               : SDI_CANNOT_TELL;
}

enum sdi_answer interpret_expectation(const struct channel_status *status)
{
    const struct expectation *expect = &status->expect;
    if (status->view.state != STATE_LOCKED || expectation_is_empty(expect))
        return SDI_CANNOT_TELL;
    struct sdi_format_set sure = expect->plain, possible = expect->plain;
    for (size_t i = 0; i < expectation_qualified_count(expect); i++) {
        const struct sdi_format *format = &sdi_formats[expect->qualified[i].format];
        enum sdi_answer answer = vpid_qualifies(status, expect->qualified[i]);
        sdi_set_add(&sure, answer == SDI_YES ? format : NULL);
        sdi_set_add(&possible, answer == SDI_NO ? NULL : format);
    }
    if (sdi_picture_matches(&status->picture, sure) == SDI_YES)
        return SDI_YES;
    return sdi_sets_meet(status->picture.candidates, possible) ? SDI_CANNOT_TELL : SDI_NO;
}

static void judge_picture(struct interpretation *result, int64_t now_ns)
{
    struct channel_status *status = &result->status;
    struct lock_state *lock = &result->lock;
    bool locked = status->view.state == STATE_LOCKED;
    if (!lock->vpid_doubted)
        lock->vpid_doubted_since_ns = now_ns;
    lock->vpid_doubted = locked && status->picture.vpid_agrees == SDI_NO;
    bool may_be_stale = lock->vpid_doubted && now_ns - lock->vpid_doubted_since_ns < VPID_SETTLE_NS;
    result->unsettled |= may_be_stale;
    status->vpid_agrees = locked && !may_be_stale ? status->picture.vpid_agrees : SDI_CANNOT_TELL;
    status->meets_expect = interpret_expectation(status);
}

/* Nothing is asked of a signal that need not be there. */
static void judge_content(struct interpretation *result, const struct content *content,
                          const struct channel_setup *setup, bit_set faults_before, int64_t now_ns)
{
    struct channel_status *status = &result->status;
    struct content_verdict verdict = {0};
    if (content && status->full_lock && !status->view.optional)
        verdict = requirement_judge(&setup->requirement, content, faults_before, now_ns);
    status->has_content = content;
    status->shortfall = verdict.shortfall;
    status->faults |= verdict.faults;
    result->unsettled |= verdict.unsettled;
}

static enum concern concern_of(const struct channel_status *status)
{
    if (status->meets_expect == SDI_NO)
        return CONCERN_UNEXPECTED_FORMAT;
    if (status->faults & ~faults_raising(status->faults, ALARM_TEST_MODE))
        return CONCERN_FAULT;
    return status->vpid_agrees == SDI_NO ? CONCERN_VPID_MISMATCH : CONCERN_NONE;
}

static void judge_counting(struct channel_status *status, const struct reading *reading)
{
    bool broken = reading->unreachable || reading->reloaded;
    status->count_is_stuck = false;
    for (enum counter counter = 0; counter_is_per_second(counter) && !broken; counter++) {
        const struct tally *tally = &reading->tallies[counter];
        bool sd = status->view.link.standard == SDI_SD;
        if (counter_kinds[counter].traits & (sd ? COUNTER_NOT_IN_SD : COUNTER_ONLY_IN_SD))
            continue;
        broken = tally->reset || tally->missed;
        status->count_is_stuck |= tally->saturated || tally->ongoing;
    }
    status->count_breaks += broken || status->count_is_stuck;
}

struct interpretation interpret(const struct channel_status *before, struct lock_state lock_before,
                                const struct reading *reading, struct channel_context context,
                                struct moment now)
{
    struct interpretation result = {*before, lock_before, false};
    struct channel_status *status = &result.status;
    if (reading->lock != lock_before.lock || before->view.state == STATE_UNOBSERVED)
        result.lock.since_ns = now.mono_ns;
    result.lock.lock = reading->lock;

    struct sdi_picture picture = {0};
    if (reading->lock != HAL_LOCK_NONE)
        picture = sdi_identify_reading(reading);
    enum channel_state state = state_of(reading, &picture, now.mono_ns - result.lock.since_ns);
    const uint32_t *vpid = state_has_signal(state) ? hal_sound_vpid(&reading->details) : NULL;
    status->view = (struct channel_view){
        .state = state,
        .link = picture.link.standard ? picture.link : (struct sdi_link){0},
        .format = state == STATE_LOCKED ? picture.format : NULL,
        .has_vpid = vpid,
        .vpid = vpid ? *vpid : 0,
        .optional = status->watch == WATCH_OPTIONAL,
        .test_mode = test_mode_of(reading),
        .maintenance = context.maintenance & (reading->transmits_only ? HAL_TX : HAL_RX)};
    status->full_lock = reading->lock == HAL_LOCK_FULL;
    status->picture = status->full_lock ? picture : (struct sdi_picture){0};
    status->details = reading->details;
    status->working_on = context.maintenance;
    TEXT_SET(status->reason, "%s", reason_of(reading));
    if (state != before->view.state)
        status->since_ms = now.wall_ms;

    bool is_read = !reading->unreachable && status->watch != WATCH_OFF;
    status->faults = is_read ? reading->faults | context.faults : 0;
    status->has_extra_values = is_read && reading->extras;
    status->extra_values =
        status->has_extra_values ? reading->extra_values : (struct extra_values){0};
    for (size_t i = 0; i < COUNTERS && is_read; i++)
        status->precision[i] = reading->tallies[i].precision;
    result.unsettled = state == STATE_ACQUIRING;
    judge_counting(status, reading);
    judge_picture(&result, now.mono_ns);
    judge_content(&result, is_read ? reading->content : NULL, context.setup, before->faults,
                  now.mono_ns);
    status->view.concern = concern_of(status);
    return result;
}
