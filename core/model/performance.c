#include "core/model/performance.h"

enum { SEVERE_PERCENT = 30, BITS_IN_A_PACKET = 1376 * 8 };

static const int64_t megabits_per_s[SDI_STANDARDS] = {
    [SDI_SD] = 270, [SDI_HD] = 1485, [SDI_3G] = 2970, [SDI_6G] = 5940, [SDI_12G] = 11880};

bool performance_is_maintenance(const struct channel_view *view)
{
    return view->maintenance || view->test_mode == TEST_MODE_LOOPBACK ||
           (view->test_mode == TEST_MODE_PATTERN && view->state == STATE_LOCKED);
}

bool performance_is_idle(const struct channel_view *view)
{
    return view->optional && !performance_is_maintenance(view) &&
           (view->state == STATE_NO_SIGNAL || view->state == STATE_ACQUIRING);
}

enum verdict performance_of_view(const struct channel_view *view)
{
    static const enum verdict of_state[CHANNEL_STATES] = {[STATE_LOCKED] = VERDICT_CLEAN,
                                                          [STATE_ACQUIRING] = VERDICT_SEVERE,
                                                          [STATE_UNKNOWN_FORMAT] = VERDICT_SEVERE,
                                                          [STATE_NO_SIGNAL] = VERDICT_SEVERE};
    return performance_is_maintenance(view) || performance_is_idle(view) ? VERDICT_NOT_JUDGED
                                                                         : of_state[view->state];
}

/* With the blanking. A 2160-line picture travels as rasters of 1,125 lines. */
static unsigned lines_of(const struct sdi_format *format)
{
    return format->height < 576    ? 525
           : format->height == 576 ? 625
           : format->height == 720 ? 750
                                   : 1125;
}

static bool is_severe_share(uint64_t errors, unsigned blocks_per_frame, struct sdi_rate rate)
{
    return (double)errors * 100 * (rate.fractional ? 1001 : 1000) >=
           (double)SEVERE_PERCENT * blocks_per_frame * rate.whole * 1000;
}

/* Lost packets take at least their share of the lines with them. */
static bool is_severe_loss(uint64_t packets, enum sdi_standard standard)
{
    return megabits_per_s[standard] && (double)packets * BITS_IN_A_PACKET * 100 >=
                                           SEVERE_PERCENT * 1e6 * (double)megabits_per_s[standard];
}

enum verdict performance_of_errors(const struct channel_view *view,
                                   const uint64_t counts[PER_SECOND_COUNTERS])
{
    /* An unknown format is taken for the one with the fewest lines a second. */
    const struct sdi_format *format = view->format;
    if (!format)
        format = sdi_format_named(view->link.standard == SDI_SD ? "625i50" : "720p23.98");
    struct sdi_rate sd_rate =
        sdi_format_is_sd(format) ? format->rate : (struct sdi_rate){25, false};
    bool severe = counts[COUNTER_LOCK_LOSSES] ||
                  is_severe_loss(counts[COUNTER_PACKETS_LOST], view->link.standard) ||
                  is_severe_share(counts[COUNTER_CRC], lines_of(format), format->rate) ||
                  is_severe_share(counts[COUNTER_TRS], lines_of(format), format->rate) ||
                  is_severe_share(counts[COUNTER_EDH], 2, sd_rate);
    return severe ? VERDICT_SEVERE : VERDICT_ERRORED;
}

int64_t performance_kilobits_per_ms(const struct channel_view *view)
{
    return state_has_signal(view->state) && !view->maintenance ? megabits_per_s[view->link.standard]
                                                               : 0;
}

void g826_add(struct g826_seconds *sum, struct g826_seconds more)
{
    sum->available += more.available;
    sum->errored += more.errored;
    sum->severe += more.severe;
    sum->unavailable += more.unavailable;
}

void g826_settle(struct g826 *rule)
{
    if (rule->pending.available)
        rule->ends_unavailable = rule->unavailable;
    g826_add(&rule->settled, rule->unavailable
                                 ? (struct g826_seconds){.unavailable = rule->pending.available}
                                 : rule->pending);
    rule->pending = (struct g826_seconds){0};
}

void g826_take(struct g826 *rule, enum verdict verdict, int64_t length_s, int64_t counted_s)
{
    bool severe = verdict == VERDICT_SEVERE;
    if (verdict == VERDICT_NOT_JUDGED || severe != rule->run_is_severe) {
        g826_settle(rule);
        rule->run_is_severe = severe;
        rule->run_s = 0;
    }
    if (verdict == VERDICT_NOT_JUDGED) {
        rule->unavailable = false;
        rule->ends_unavailable &= counted_s == 0;
        return;
    }
    rule->run_s += length_s;
    g826_add(&rule->pending,
             (struct g826_seconds){.available = counted_s,
                                   .errored = verdict >= VERDICT_ERRORED ? counted_s : 0,
                                   .severe = severe ? counted_s : 0});
    if (rule->run_s >= G826_RUN_S)
        rule->unavailable = severe;
    if (rule->unavailable == severe)
        g826_settle(rule);
}
