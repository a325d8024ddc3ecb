#include "core/hal/regs/sim/receiver.h"

#define LINE_NS (30 * NS_PER_US)
#define LINES_TO_UNLOCK 15 /* XAPP1075, MAX_ERRS_LOCKED */
#define LINES_TO_LOCK 3    /* PG290, "SDI Mode Detection" */
#define FRAMES_TO_FORMAT 2 /* XAPP1075: "more than one video frame time" */
#define FRAMES_OF_STALE_VPID 4
/* The documents give no figure for these two. */
#define SEARCH_DWELL_NS (7 * NS_PER_MS)
#define BRIEF_LOSS_NS (5 * NS_PER_MS)

#define GLITCH_NS (2 * NS_PER_MS)
enum { BURST_ERRORS = 10, SWITCHING_ERRORS = 2, ACQUISITION_ERRORS = 7, ERRORS_PER_DROPOUT = 150 };

unsigned sim_search_position(int64_t now_ns, unsigned count)
{
    return (unsigned)(now_ns / SEARCH_DWELL_NS % count);
}

static uint32_t random_below(struct sim_receiver *receiver, uint32_t limit)
{
    receiver->random = receiver->random * 1664525U + 1013904223U;
    return (receiver->random >> 8) % limit;
}

static int64_t frame_ns(const struct sim_receiver *receiver)
{
    return NS_PER_S / receiver->tuned.rate;
}

static struct sim_signal incoming(const struct sim_receiver *receiver)
{
    if (receiver->controls.looped)
        return receiver->controls.loop;
    return receiver->unplugged ? (struct sim_signal){0} : receiver->signal;
}

bool sim_receiver_has_carrier(const struct sim_receiver *receiver)
{
    return incoming(receiver).format;
}

static bool receivable(const struct sim_receiver *receiver)
{
    const struct sim_controls *controls = &receiver->controls;
    return sim_receiver_has_carrier(receiver) && !controls->held &&
           (controls->searched >> sim_transport_of(incoming(receiver)).standard & 1 ||
            (controls->keeps_lock && receiver->lock != HAL_LOCK_NONE));
}

static bool signals_equal(struct sim_signal a, struct sim_signal b)
{
    return a.format == b.format && a.level_b == b.level_b && a.no_vpid == b.no_vpid &&
           a.leg == b.leg;
}

static bool signal_unchanged(const struct sim_receiver *receiver)
{
    return signals_equal(incoming(receiver), receiver->tuned_signal);
}

/* After a glitch the search has not moved on, and the format is still known. */
static bool only_glitched(const struct sim_receiver *receiver, int64_t now_ns)
{
    return signal_unchanged(receiver) && now_ns < receiver->lost_ns + BRIEF_LOSS_NS;
}

static void take_errors(struct sim_receiver *receiver, uint32_t count)
{
    if (receiver->lock != HAL_LOCK_NONE)
        receiver->counts[receiver->tuned.standard == SDI_SD ? COUNTER_EDH : COUNTER_CRC] += count;
}

static int64_t time_to_next_stage(const struct sim_receiver *receiver, int64_t now_ns)
{
    bool glitched = only_glitched(receiver, now_ns);
    if (receiver->lock == HAL_LOCK_NONE) {
        if (!receivable(receiver))
            return SIM_NEVER;
        int64_t search_ns = SEARCH_DWELL_NS * sim_transport_of(incoming(receiver)).standard;
        return LINES_TO_LOCK * LINE_NS + (glitched ? 0 : search_ns);
    }
    if (!receivable(receiver) || !signal_unchanged(receiver))
        return receiver->controls.held ? 0 : LINES_TO_UNLOCK * LINE_NS;
    if (receiver->lock == HAL_LOCK_FULL)
        return SIM_NEVER;
    return glitched || receiver->tuned.standard == SDI_SD ? 0
                                                          : FRAMES_TO_FORMAT * frame_ns(receiver);
}

static int64_t after(int64_t now_ns, int64_t duration_ns)
{
    return duration_ns == SIM_NEVER ? SIM_NEVER : now_ns + duration_ns;
}

static void update_lock(struct sim_receiver *receiver, int64_t now_ns)
{
    receiver->lock_due_ns = after(now_ns, time_to_next_stage(receiver, now_ns));
}

static void next_stage(struct sim_receiver *receiver, int64_t now_ns)
{
    if (receiver->lock == HAL_LOCK_NONE) {
        bool glitched = only_glitched(receiver, now_ns);
        if (!glitched)
            receiver->lost_ns = INT64_MIN;
        receiver->lock = HAL_LOCK_RATE;
        receiver->tuned_signal = incoming(receiver);
        receiver->tuned = sim_transport_of(incoming(receiver));
        if (receiver->tuned.vpid)
            receiver->vpid_due_ns = now_ns + frame_ns(receiver);
        take_errors(receiver, glitched ? 0 : ACQUISITION_ERRORS);
    } else if (receivable(receiver) && signal_unchanged(receiver)) {
        receiver->lock = HAL_LOCK_FULL;
    } else {
        take_errors(receiver, receiver->controls.held ? 0 : LINES_TO_UNLOCK);
        receiver->counts[COUNTER_LOCK_LOSSES] += receiver->lock == HAL_LOCK_FULL;
        receiver->lost_ns =
            receiver->lock == HAL_LOCK_FULL && !receiver->controls.held ? now_ns : INT64_MIN;
        receiver->lock = HAL_LOCK_NONE;
        receiver->vpid_due_ns = now_ns + FRAMES_OF_STALE_VPID * frame_ns(receiver);
    }
    update_lock(receiver, now_ns);
}

static void capture_vpid(struct sim_receiver *receiver, int64_t now_ns)
{
    (void)now_ns;
    receiver->vpid_valid = receiver->lock != HAL_LOCK_NONE && receiver->tuned.vpid;
    if (receiver->vpid_valid)
        receiver->vpid = receiver->tuned.vpid;
}

static void plug_in(struct sim_receiver *receiver, int64_t now_ns)
{
    receiver->unplugged = false;
    update_lock(receiver, now_ns);
}

static void unplug(struct sim_receiver *receiver, int64_t duration_ns, int64_t now_ns)
{
    int64_t until_ns = after(now_ns, duration_ns);
    if (!receiver->unplugged || until_ns > receiver->plug_due_ns)
        receiver->plug_due_ns = until_ns;
    receiver->unplugged = true;
}

static void marginal_error(struct sim_receiver *receiver, int64_t now_ns)
{
    if (now_ns >= receiver->marginal_until_ns)
        return;
    receiver->error_due_ns = now_ns + NS_PER_MS * (1 + random_below(receiver, 200));
    take_errors(receiver, 1 + random_below(receiver, 3));
    if (random_below(receiver, ERRORS_PER_DROPOUT) == 0) {
        unplug(receiver, GLITCH_NS, now_ns);
        update_lock(receiver, now_ns);
    }
}

static void long_cable_error(struct sim_receiver *receiver, int64_t now_ns)
{
    if (now_ns >= receiver->long_until_ns)
        return;
    receiver->long_due_ns = now_ns + NS_PER_MS * (1 + random_below(receiver, 10));
    take_errors(receiver, !receiver->controls.looped &&
                              random_below(receiver, 8) < receiver->controls.mistuning);
}

static void mend_vpid(struct sim_receiver *receiver, int64_t now_ns)
{
    (void)now_ns;
    receiver->vpid_damaged = false;
}

bool sim_receiver_advance(struct sim_receiver *receiver, int64_t now_ns)
{
    const struct timer {
        int64_t *due_ns;
        void (*fire)(struct sim_receiver *receiver, int64_t now_ns);
    } timers[] = {
        {&receiver->lock_due_ns, next_stage},       {&receiver->vpid_due_ns, capture_vpid},
        {&receiver->plug_due_ns, plug_in},          {&receiver->error_due_ns, marginal_error},
        {&receiver->long_due_ns, long_cable_error}, {&receiver->mend_due_ns, mend_vpid}};
    for (bool happened = false;; happened = true) {
        const struct timer *first = timers;
        for (size_t i = 1; i < sizeof timers / sizeof timers[0]; i++)
            if (*timers[i].due_ns < *first->due_ns)
                first = &timers[i];
        int64_t due_ns = *first->due_ns;
        if (due_ns > now_ns)
            return happened;
        *first->due_ns = SIM_NEVER;
        first->fire(receiver, due_ns);
    }
}

void sim_receiver_control(struct sim_receiver *receiver, struct sim_controls controls,
                          int64_t now_ns)
{
    struct sim_controls before = receiver->controls;
    struct sim_signal fed = incoming(receiver);
    receiver->controls = controls;
    if (controls.held != before.held || controls.searched != before.searched ||
        !signals_equal(fed, incoming(receiver)))
        update_lock(receiver, now_ns);
}

void sim_receiver_feed(struct sim_receiver *receiver, struct sim_signal signal, int64_t now_ns)
{
    struct sim_signal before = receiver->signal;
    receiver->signal = signal;
    if (!signals_equal(before, signal)) {
        update_lock(receiver, now_ns);
    } else if (before.vpid != signal.vpid && receiver->lock != HAL_LOCK_NONE &&
               signal_unchanged(receiver)) { /* another VPID alone breaks no lock */
        receiver->tuned.vpid = sim_transport_of(incoming(receiver)).vpid;
        receiver->vpid_due_ns = now_ns + frame_ns(receiver);
    }
}

void sim_receiver_inject(struct sim_receiver *receiver, const struct sim_fault *fault,
                         int64_t now_ns)
{
    int64_t usual_ns = fault->type == SIM_GLITCH ? GLITCH_NS : SIM_NEVER;
    int64_t duration_ns = fault->duration_ns ? fault->duration_ns : usual_ns;
    switch (fault->type) {
    case SIM_CRC_BURST:
        take_errors(receiver, fault->count ? fault->count : BURST_ERRORS);
        return;
    case SIM_ROUTER_SWITCH: /* a clean RP 168 cut spoils the switching line, and keeps lock */
        receiver->counts[COUNTER_SWITCHING_LINE] +=
            receiver->lock == HAL_LOCK_FULL ? SWITCHING_ERRORS : 0;
        receiver->counts[COUNTER_REALIGNMENTS] += receiver->lock == HAL_LOCK_FULL;
        return;
    case SIM_MARGINAL_CABLE:
        receiver->marginal_until_ns = after(now_ns, duration_ns);
        receiver->error_due_ns = now_ns;
        return;
    case SIM_LONG_CABLE:
        receiver->long_until_ns = after(now_ns, duration_ns);
        receiver->long_due_ns = now_ns;
        return;
    case SIM_VPID_DAMAGE:
        receiver->vpid_damaged = true;
        receiver->mend_due_ns = after(now_ns, duration_ns);
        return;
    case SIM_CABLE_PULL:
    case SIM_GLITCH:
        unplug(receiver, duration_ns, now_ns);
        break;
    case SIM_FORMAT_CHANGE:
        sim_receiver_feed(receiver, fault->signal, now_ns);
        break;
    case SIM_RESTORE:
        sim_receiver_feed(receiver, receiver->usual, now_ns);
        receiver->unplugged = receiver->vpid_damaged = false;
        receiver->plug_due_ns = receiver->error_due_ns = receiver->long_due_ns = SIM_NEVER;
        break;
    default: /* the board's, not the cable's */
        return;
    }
    update_lock(receiver, now_ns);
}

void sim_receiver_init(struct sim_receiver *receiver, struct sim_signal signal,
                       struct sim_controls controls, uint32_t seed, int64_t now_ns)
{
    *receiver = (struct sim_receiver){.usual = signal,
                                      .signal = signal,
                                      .controls = controls,
                                      .random = seed,
                                      .lost_ns = INT64_MIN,
                                      .vpid_due_ns = SIM_NEVER,
                                      .plug_due_ns = SIM_NEVER,
                                      .error_due_ns = SIM_NEVER,
                                      .long_due_ns = SIM_NEVER,
                                      .mend_due_ns = SIM_NEVER};
    update_lock(receiver, now_ns - NS_PER_S);
    sim_receiver_advance(receiver, now_ns);
}
