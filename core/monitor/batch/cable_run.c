#include "core/monitor/batch/cable_run.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

/* Each counts from a poll of the receiver, however seldom that is. */
#define PATIENCE_NS (2 * NS_PER_S)
#define SETTLE_NS (200 * NS_PER_MS)
/* So that a receiver whose polls have stopped does not leave the checkfield on. */
#define STALL_NS (10 * NS_PER_S)

enum { VPID_BYTES_1_AND_2 = 16 }; /* a shift: the rest may differ from stream to stream */

#define CONCLUDE(run, outcome, ...)                                                                \
    ((run)->test.result = (outcome), TEXT_SET((run)->test.detail, __VA_ARGS__))

static const struct channel_status *receiver_of(const struct cable_run *run,
                                                const struct batch_host *host)
{
    return &host->statuses[run->plan.receiver];
}

static struct poll_mark receiver_poll(const struct cable_run *run, const struct batch_host *host)
{
    return host->last_poll(host->context, run->plan.receiver);
}

static bool has_waited(const struct cable_run *run, const struct batch_host *host, int64_t wait_ns)
{
    return receiver_poll(run, host).mono_ns - run->since_ns >= wait_ns;
}

static void enter(struct cable_run *run, const struct batch_host *host, enum cable_phase phase)
{
    run->phase = phase;
    run->since_ns = host->now.mono_ns;
    run->step = 0;
}

static void store(const struct cable_run *run, const struct batch_host *host)
{
    struct record record = record_make(RECORD_CABLE_TEST, NULL, host->now.wall_ms);
    record.cable_test = run->test;
    host->keep(host->context, &record);
}

static void audit(const struct cable_run *run, const struct batch_host *host, const char *what,
                  const char *detail)
{
    const struct cable_test *test = &run->test;
    struct record record = record_event(EVENT_CABLE_TEST, test->transmitter, host->now.wall_ms);
    TEXT_SET(record.event.command.by, "%s", test->by);
    TEXT_SET(record.event.detail, "%s, %s to %s: %s%s%s", test->id, test->transmitter,
             test->receiver, what, *detail ? "; " : "", detail);
    host->keep(host->context, &record);
    TEXT_SET(record.channel, "%s", test->receiver);
    if (!text_equal(test->transmitter, test->receiver))
        host->keep(host->context, &record);
}

static void hold_receiver(struct cable_run *run, const struct batch_host *host, bool held)
{
    if (held != run->holds_receiver)
        host->edit(host->context, run->plan.receiver,
                   &(struct channel_edit){EDIT_UNDER_TEST, .under_test = held}, run->test.by);
    run->holds_receiver = held;
}

static bool is_simulated(const struct plant *plant, size_t channel)
{
    return plant->devices[plant->channels[channel].device].hardware.kind->simulated;
}

struct cable_run *cable_run_start(const struct cable_test *asked, const struct cable_plan *plan,
                                  const struct batch_host *host)
{
    struct cable_run *run = alloc_zeroed(1, sizeof *run);
    struct cable_test *test = &run->test;
    *test = *asked;
    run->plan = *plan;
    test->forced = asked->forced && plan->needs_force[0];
    if (test->forced) {
        run->sender.consent = plan->consent;
        run->plan.consent = (struct consent){0};
    }
    TEXT_SET(run->sender.by, "%s", test->by);
    TEXT_SET(test->transmitter, "%s", host_channel_id(host, plan->transmitter));
    TEXT_SET(test->receiver, "%s", host_channel_id(host, plan->receiver));
    test->simulated =
        is_simulated(host->plant, plan->transmitter) || is_simulated(host->plant, plan->receiver);
    test->proof = plan->proof;
    test->started_ms = host->now.wall_ms;
    test->transmitter_before = plan->transmitter_before;
    test->receiver_before = plan->receiver_before;
    store(run, host);
    audit(run, host, test->forced ? "started by force" : "started", "");
    hold_receiver(run, host, true);
    enter(run, host, CABLE_SETTING_UP);
    return run;
}

static void announce_result(struct cable_run *run, const struct batch_host *host)
{
    run->test.finished_ms = host->now.wall_ms;
    store(run, host);
    audit(run, host, cable_result_names[run->test.result], run->test.detail);
}

struct cable_run *cable_run_resume(const struct cable_test *stored, const struct batch_host *host)
{
    struct cable_run *run = alloc_zeroed(1, sizeof *run);
    run->test = *stored;
    TEXT_SET(run->sender.by, "%s", stored->by);
    if (stored->result == CABLE_RUNNING) {
        CONCLUDE(run, CABLE_INCONCLUSIVE, "cut short when the daemon died");
        announce_result(run, host);
    }
    enter(run, host, CABLE_AWAITING_DEVICE);
    return run;
}

/* Returns whether the last command has ended well, and so the next may follow. */
static bool command_is_over(struct cable_run *run, const struct batch_host *host)
{
    bool was_busy = run->sent.id[0];
    if (sent_command_is_busy(&run->sent, host))
        return false;
    if (was_busy)
        run->since_ns = host->now.mono_ns;
    if (run->sent.failure[0])
        CONCLUDE(run, CABLE_INCONCLUSIVE, "%s", run->sent.failure);
    return !run->sent.failure[0];
}

static void set_up(struct cable_run *run, const struct batch_host *host)
{
    if (!command_is_over(run, host))
        return;
    if (run->step < run->plan.setup_count) {
        const struct cable_setup *next = &run->plan.setup[run->step++];
        sent_command_start(&run->sent, host, &run->sender, next->channel, &next->request, false);
        return;
    }
    run->sent_settings = host->statuses[run->plan.transmitter].details.settings;
    enter(run, host, CABLE_LOCKING);
}

static void await_lock(struct cable_run *run, const struct batch_host *host)
{
    const struct channel_status *status = receiver_of(run, host);
    if (status->view.state == STATE_LOCKED && has_waited(run, host, 0))
        enter(run, host, CABLE_AWAITING_PROOF);
    else if (has_waited(run, host, PATIENCE_NS))
        CONCLUDE(run, CABLE_FAIL, "the receiver did not lock to the checkfield; its state is %s",
                 channel_state_names[status->view.state]);
}

/* Whether the receiver shows the effect of the proof's last command. */
static bool has_followed(const struct cable_run *run, const struct batch_host *host)
{
    const struct channel_status *status = receiver_of(run, host);
    uint32_t sent = host->statuses[run->plan.transmitter].details.settings.of[HAL_VPID];
    if (status->view.state != STATE_LOCKED)
        return false;
    return run->test.proof == PROOF_VPID
               ? status->view.has_vpid && !((status->view.vpid ^ sent) >> VPID_BYTES_1_AND_2)
               : status->totals.maintenance_lock_losses > run->losses_before_reset;
}

static void judge(struct cable_run *run)
{
    struct cable_test *test = &run->test;
    test->bits = cable_bits_checked(test->format, test->counted_ms);
    if (test->errors)
        CONCLUDE(run, CABLE_FAIL, "%" PRIu64 " error%s", test->errors,
                 test->errors == 1 ? "" : "s");
    else
        CONCLUDE(run, CABLE_PASS, "no error and no loss of lock");
}

static void prove(struct cable_run *run, const struct batch_host *host)
{
    bool by_vpid = run->test.proof == PROOF_VPID;
    if (!command_is_over(run, host))
        return;
    if (run->step && !has_followed(run, host)) {
        if (has_waited(run, host, PATIENCE_NS))
            CONCLUDE(run, CABLE_INCONCLUSIVE,
                     "%s is not shown to be fed by %s%s: it did not follow %s", run->test.receiver,
                     run->test.transmitter, run->has_counted ? " at the end" : "",
                     by_vpid ? "a change of the VPID" : "a reset of the transmitter");
    } else if (run->step < (by_vpid ? 2 : 1)) {
        uint32_t vpid = run->sent_settings.of[HAL_VPID];
        struct hal_request request =
            by_vpid ? cable_marker_for(vpid) : (struct hal_request){.type = HAL_RESET_TX};
        if (run->step++)
            hal_set(&request.given, HAL_VPID, vpid);
        run->losses_before_reset = receiver_of(run, host)->totals.maintenance_lock_losses;
        sent_command_start(&run->sent, host, &run->sender, run->plan.transmitter, &request, false);
    } else if (run->has_counted) {
        judge(run);
    } else {
        enter(run, host, CABLE_SETTLING);
    }
}

static void settle(struct cable_run *run, const struct batch_host *host)
{
    if (!has_waited(run, host, SETTLE_NS))
        return;
    const struct channel_status *status = receiver_of(run, host);
    run->first_poll = receiver_poll(run, host);
    run->counted_from = *status;
    run->test.format = status->view.format ? status->view.format : status->picture.transport;
    run->test.standard = status->view.link.standard;
    if (status->view.state != STATE_LOCKED)
        CONCLUDE(run, CABLE_FAIL, "the receiver lost lock");
    else if (!run->test.format || !run->test.standard)
        CONCLUDE(run, CABLE_INCONCLUSIVE, "the receiver does not tell the format, and so the bits");
    enter(run, host, CABLE_COUNTING);
}

/* Why the count so far vouches for nothing, or NULL. */
static const char *count_doubt(const struct cable_run *run, const struct batch_host *host)
{
    const struct channel_status *status = receiver_of(run, host);
    const struct signal_details *sender = &host->statuses[run->plan.transmitter].details;
    if (hal_settings_differ(&sender->settings, &run->sent_settings) || sender->sending == SDI_NO ||
        sender->settings.of[HAL_PATTERN] != HAL_CHECKFIELD)
        return "the transmitter did not go on sending the checkfield";
    if (status->details.settings.of[HAL_LOOPBACK])
        return "the receiver went into loopback";
    if (status->count_breaks != run->counted_from.count_breaks || !(status->working_on & HAL_RX))
        return "the receiver's count has a gap, as after a counter's reset or a missed poll";
    if (status->count_is_stuck ||
        status->precision[cable_counter_for(run->test.standard)] != HAL_EXACT)
        return "the receiver's errors cannot be counted: its counter is full, or not exact";
    return NULL;
}

static void count(struct cable_run *run, const struct batch_host *host)
{
    struct cable_test *test = &run->test;
    struct poll_mark poll = receiver_poll(run, host);
    const struct channel_status *status = receiver_of(run, host), *from = &run->counted_from;
    test->errors = status->totals.maintenance_errors - from->totals.maintenance_errors;
    test->lock_losses =
        status->totals.maintenance_lock_losses - from->totals.maintenance_lock_losses;
    if (run->phase == CABLE_COUNTING) {
        run->last_poll = poll;
        test->counted_ms = (poll.mono_ns - run->first_poll.mono_ns) / NS_PER_MS;
    }
    const char *doubt = count_doubt(run, host);
    if (doubt) {
        CONCLUDE(run, CABLE_INCONCLUSIVE, "%s", doubt);
    } else if (test->lock_losses || status->view.state != STATE_LOCKED) {
        CONCLUDE(run, CABLE_FAIL, "the receiver lost lock");
    } else if (status->picture.transport != from->picture.transport ||
               status->view.link.standard != test->standard) {
        CONCLUDE(run, CABLE_INCONCLUSIVE, "the format changed at the receiver");
    } else if (run->phase == CABLE_COUNTING && test->counted_ms >= test->duration_ms) {
        enter(run, host, CABLE_DRAINING);
    } else if (run->phase == CABLE_DRAINING && poll.count > run->last_poll.count + 1) {
        run->has_counted = true;
        enter(run, host, CABLE_AWAITING_PROOF);
    }
}

static bool is_readable(const struct channel_status *status)
{
    return status->watch != WATCH_OFF && channel_live_state(status) != STATE_UNREACHABLE;
}

static void check_channels(struct cable_run *run, const struct batch_host *host)
{
    const size_t channels[] = {run->plan.transmitter, run->plan.receiver};
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        const struct channel_status *status = &host->statuses[channels[i]];
        const char *id = host_channel_id(host, channels[i]);
        int64_t poll_ns = host->plant->devices[host->plant->channels[channels[i]].device].poll_ns;
        if (!is_readable(status) ||
            host->now.mono_ns - host->last_poll(host->context, channels[i]).mono_ns >
                poll_ns + STALL_NS)
            CONCLUDE(run, CABLE_INCONCLUSIVE, "%s could no longer be read", id);
        else if (status->protected && !consent_covers(&run->sender.consent, channels[i], true))
            CONCLUDE(run, CABLE_INCONCLUSIVE, "%s was marked as protected", id);
    }
}

static void end_restoration(struct cable_run *run, const struct batch_host *host,
                            enum restoration restoration, const char *why)
{
    run->test.restoration = restoration;
    TEXT_SET(run->test.restoration_detail, "%s", why);
    store(run, host);
    audit(run, host, restoration == RESTORATION_DONE ? "restored" : "not restored", why);
    hold_receiver(run, host, false);
    enter(run, host, restoration == RESTORATION_PENDING ? CABLE_AWAITING_DEVICE : CABLE_ENDED);
}

void cable_run_give_up(struct cable_run *run, const struct batch_host *host, const char *why)
{
    end_restoration(run, host, RESTORATION_FAILED, why);
}

/* A checkfield left on air is worse than anything that putting it back disturbs. */
static void begin_restoring(struct cable_run *run, const struct batch_host *host)
{
    const struct hal_settings *before = &run->test.transmitter_before;
    uint32_t commanded = hal_command_kinds[HAL_SET_TX_PATTERN].takes | HAL_ONE(HAL_FORMAT) |
                         hal_command_kinds[HAL_SET_TX_INSERTION].takes | HAL_ONE(HAL_PASSTHROUGH);
    run->sender.consent.everyone = true;
    run->restores[0] = (struct restore){run->plan.transmitter, *before, .commanded = commanded};
    run->restores[1] = (struct restore){run->plan.receiver, run->test.receiver_before,
                                        .commanded = HAL_ONE(HAL_LOOPBACK)};
    enter(run, host, CABLE_RESTORING);
}

static void restore_both(struct cable_run *run, const struct batch_host *host)
{
    if (sent_command_is_busy(&run->sent, host))
        return;
    for (size_t i = 0; i < COUNT_OF(run->restores); i++)
        if (!restore_tick(&run->restores[i], host, &run->sender))
            return;
    enum restoration restoration = RESTORATION_DONE;
    char why[NOTE_SIZE], detail[DETAIL_SIZE] = "";
    for (const struct restore *one = run->restores; one < run->restores + COUNT_OF(run->restores);
         one++) {
        if (restore_is_whole(one, host, why))
            continue;
        bool later = host->out_of_time || !is_readable(&host->statuses[one->channel]);
        restoration =
            later || restoration == RESTORATION_PENDING ? RESTORATION_PENDING : RESTORATION_FAILED;
        text_append(detail, sizeof detail, "%s%s: %s", *detail ? "; " : "",
                    host_channel_id(host, one->channel),
                    later ? "it is put back as soon as it can be reached" : why);
    }
    run->awaits_only_receiver = is_readable(&host->statuses[run->plan.transmitter]);
    end_restoration(run, host, restoration, detail);
}

static void await_device(struct cable_run *run, const struct batch_host *host)
{
    const struct cable_test *test = &run->test;
    size_t transmitter = plant_find_channel(host->plant, test->transmitter);
    size_t receiver =
        test->receiver_before.known ? plant_find_channel(host->plant, test->receiver) : transmitter;
    if (transmitter == host->plant->channel_count) {
        cable_run_give_up(run, host, "the transmitter is no longer configured");
        return;
    }
    bool receiver_is_gone = receiver == host->plant->channel_count;
    if (receiver_is_gone)
        run->test.receiver_before = (struct hal_settings){0};
    run->plan.transmitter = transmitter;
    run->plan.receiver = receiver_is_gone ? transmitter : receiver;
    const struct channel_status *status = &host->statuses[transmitter];
    if (is_readable(status) && status->details.settings.known &&
        (!run->awaits_only_receiver || is_readable(receiver_of(run, host))))
        begin_restoring(run, host);
}

void cable_run_tick(struct cable_run *run, const struct batch_host *host, bool may_prove,
                    bool may_restore)
{
    static void (*const phases[CABLE_PHASES])(struct cable_run *, const struct batch_host *) = {
        [CABLE_SETTING_UP] = set_up, [CABLE_LOCKING] = await_lock, [CABLE_PROVING] = prove,
        [CABLE_SETTLING] = settle,   [CABLE_COUNTING] = count,     [CABLE_DRAINING] = count};
    if (run->phase == CABLE_AWAITING_PROOF && may_prove)
        enter(run, host, CABLE_PROVING);
    if (run->test.result == CABLE_RUNNING)
        check_channels(run, host);
    if (run->test.result == CABLE_RUNNING && phases[run->phase])
        phases[run->phase](run, host);
    if (run->test.result != CABLE_RUNNING && run->phase < CABLE_RESTORING) {
        announce_result(run, host);
        begin_restoring(run, host);
    }
    if (run->phase == CABLE_AWAITING_DEVICE && may_restore)
        await_device(run, host);
    if (run->phase == CABLE_RESTORING)
        restore_both(run, host);
}

void cable_run_cancel(struct cable_run *run, const struct batch_host *host, const char *by,
                      const char *why)
{
    if (run->test.result != CABLE_RUNNING)
        return;
    CONCLUDE(run, CABLE_INCONCLUSIVE, "%s", why);
    sent_command_cancel(&run->sent, host, by);
}

void cable_run_free(struct cable_run *run)
{
    consent_free(&run->plan.consent);
    consent_free(&run->sender.consent);
    free(run);
}
