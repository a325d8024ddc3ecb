#include "core/hal/regs/decode.h"

#include "core/base/alloc.h"
#include "core/hal/regs/counter.h"
#include "core/sdi/vpid.h"

static bool is_active(const struct hal_signal *signal, uint32_t value)
{
    return (value != 0) != ((signal->traits & HAL_ACTIVE_LOW) != 0);
}

const char *hal_asserted_reset(const struct hal_core *core, const struct hal_values *values,
                               enum hal_side side)
{
    for (unsigned i = 0; i < core->signal_count; i++) {
        const struct hal_signal *signal = &core->signals[i];
        if (hal_has(values, i) && signal->role == HAL_RESET && signal->side & side &&
            is_active(signal, values->of[i]))
            return signal->name;
    }
    return NULL;
}

bool hal_clock_code(const struct hal_core *core, const struct hal_values *values, bool fractional,
                    uint32_t *code)
{
    const struct hal_transmitter *tx = &core->transmitter;
    unsigned own = fractional ? HAL_SIGNAL_FRACTIONAL_CLOCK : HAL_SIGNAL_INTEGER_CLOCK;
    unsigned other = fractional ? HAL_SIGNAL_INTEGER_CLOCK : HAL_SIGNAL_FRACTIONAL_CLOCK;
    if (tx->clock_select == HAL_NO_CONTROL || !hal_has(values, tx->clock_select))
        return false;
    *code = tx->select_is_fractional ? fractional : values->of[own];
    return tx->select_is_fractional || (hal_has(values, own) && hal_has(values, other));
}

/* Where the core takes no format, the VPID that it is given says what it is meant to send. */
static void take_format_from_vpid(struct hal_settings *settings)
{
    struct sdi_vpid vpid = sdi_vpid_decode(settings->of[HAL_VPID]);
    const struct sdi_format *format = sdi_vpid_format(&vpid);
    struct sdi_link link = hal_link_sent(settings);
    bool wrong_clock = format && link.standard != SDI_SD && link.fractional != SDI_CANNOT_TELL &&
                       link.fractional != sdi_answer_of(format->rate.fractional);
    if (format && vpid.payload->standard == link.standard && !wrong_clock)
        hal_set(settings, HAL_FORMAT, (uint32_t)(format - sdi_formats));
}

struct hal_settings hal_decode_settings(const struct hal_core *core,
                                        const struct hal_values *values)
{
    struct hal_settings settings = {0};
    for (unsigned i = 0; i < core->signal_count; i++) {
        const struct hal_signal *signal = &core->signals[i];
        if (!hal_has(values, i) || signal->role != HAL_CONTROL || signal->means < 0)
            continue;
        size_t choices = hal_setting_kinds[signal->means].choices.count;
        if (choices == 0 || values->of[i] < choices)
            hal_set(&settings, (enum hal_setting)signal->means, values->of[i]);
    }
    for (uint32_t fractional = 0, code; fractional < 2; fractional++)
        if (hal_clock_code(core, values, fractional, &code) &&
            values->of[core->transmitter.clock_select] == code)
            hal_set(&settings, HAL_FRACTIONAL, fractional);
    if (core->decode_settings)
        core->decode_settings(values, &settings);
    if (!hal_knows(&settings, HAL_FORMAT) && hal_knows(&settings, HAL_VPID))
        take_format_from_vpid(&settings);
    return values->unknown_settings ? hal_settings_only(&settings, ~values->unknown_settings)
                                    : settings;
}

/* Of several signals for one flag, any that is up raises it. */
static void take_flags(const struct hal_core *core, const struct hal_values *values, uint8_t *flags)
{
    for (unsigned i = 0; i < core->signal_count; i++) {
        const struct hal_signal *signal = &core->signals[i];
        if (hal_has(values, i) && signal->role == HAL_STATUS && signal->means >= 0 &&
            flags[signal->means] != SDI_YES)
            flags[signal->means] = sdi_answer_of(is_active(signal, values->of[i]));
    }
}

struct fault_rule {
    enum hal_flag flag;
    enum sdi_answer when;
    enum fault fault;
};

static bit_set faults_by(const struct fault_rule *rules, size_t count, const uint8_t *flags)
{
    bit_set faults = 0;
    for (size_t i = 0; i < count; i++)
        faults |= flags[rules[i].flag] == rules[i].when ? BIT(rules[i].fault) : 0;
    return faults;
}

static void decode_receiver(const struct hal_core *core, const struct hal_values *values,
                            struct reading *reading)
{
    static const struct fault_rule while_locked[] = {
        {HAL_B_TRS_LOCK, SDI_NO, FAULT_LINK_B_UNLOCKED},
        {HAL_B_FRAME_LOCK, SDI_NO, FAULT_LINK_B_UNLOCKED},
        {HAL_LINKS_ALIGNED, SDI_NO, FAULT_LINKS_NOT_ALIGNED},
        {HAL_VPID_CHECKSUM_ERROR, SDI_YES, FAULT_VPID_CHECKSUM},
        {HAL_B_VPID_CHECKSUM_ERROR, SDI_YES, FAULT_VPID_CHECKSUM},
        {HAL_VPID_PARITY_ERROR, SDI_YES, FAULT_VPID_PARITY},
        {HAL_B_VPID_PARITY_ERROR, SDI_YES, FAULT_VPID_PARITY},
        {HAL_VPID_LINE_OK, SDI_NO, FAULT_VPID_LINE},
        {HAL_B_VPID_LINE_OK, SDI_NO, FAULT_VPID_LINE}};
    struct signal_details *details = &reading->details;
    if (details->flags[HAL_POWERED_DOWN] != SDI_YES) /* else its status has no clock */
        core->decode(values, reading);
    struct sdi_link link = reading->link;
    details->two_streams |= link.standard == SDI_3G && link.level != SDI_LEVEL_A;
    for (unsigned stream = 0; stream < HAL_STREAMS; stream++) {
        details->has_vpid[stream] &= reading->lock == HAL_LOCK_FULL;
        for (unsigned i = 0; i < HAL_VPID_FLAGS && !details->has_vpid[stream]; i++)
            details->flags[HAL_VPID_CHECKSUM_ERROR + stream * HAL_VPID_FLAGS + i] = SDI_CANNOT_TELL;
    }
    if (reading->lock == HAL_LOCK_FULL)
        reading->faults |= faults_by(while_locked, COUNT_OF(while_locked), details->flags);
    if (reading->faults & BIT(FAULT_LINK_B_UNLOCKED)) /* which says it all */
        reading->faults &= ~BIT(FAULT_LINKS_NOT_ALIGNED);
    if (details->flags[HAL_RX_TRANSCEIVER_FAILED] == SDI_YES && !reading->disabled)
        reading->faults |= BIT(FAULT_RX_TRANSCEIVER);
    if (details->flags[HAL_POWERED_DOWN] == SDI_YES) {
        reading->faults |= BIT(FAULT_RX_POWERED_DOWN);
        reading->reason = "the transceiver is powered down";
    }
    if (details->settings.of[HAL_LOOPBACK])
        reading->faults |= BIT(FAULT_LOOPBACK);
    if (reading->lock == HAL_LOCK_NONE && !reading->reason &&
        hal_asserted_reset(core, values, HAL_RX))
        reading->reason = "the receiver is held in reset";
}

/* Lattice's generator has no "off", and defaults to 100% bars. Unless the map has a switch that
 * takes it out of the path, only another pattern shows that somebody is testing. */
static bool sends_test_pattern(const struct hal_values *values,
                               const struct signal_details *details)
{
    const uint32_t *of = details->settings.of;
    bool has_switch =
        hal_has(values, HAL_SIGNAL_PATTERN) || hal_has(values, HAL_SIGNAL_PASSTHROUGH);
    return details->sending != SDI_NO && !of[HAL_PASSTHROUGH] &&
           of[HAL_PATTERN] != HAL_PATTERN_OFF && (has_switch || of[HAL_PATTERN] != HAL_BARS_100);
}

static void decode_transmitter(const struct hal_core *core, const struct hal_values *values,
                               struct reading *reading)
{
    static const struct fault_rule stopping[] = {
        {HAL_TX_PLL, SDI_NO, FAULT_TX_PLL},
        {HAL_TX_READY, SDI_NO, FAULT_TX_NOT_READY},
        {HAL_POWERED_DOWN, SDI_YES, FAULT_TX_POWERED_DOWN},
        {HAL_TX_TRANSCEIVER_FAILED, SDI_YES, FAULT_TX_TRANSCEIVER}};
    const struct hal_transmitter *tx = &core->transmitter;
    struct signal_details *details = &reading->details;
    const struct hal_settings *settings = &details->settings;
    uint8_t *flags = details->flags;
    if (tx->enable != HAL_NO_CONTROL)
        flags[HAL_TX_ENABLED] = hal_flag(values, tx->enable);
    if (hal_has(values, HAL_SIGNAL_SLEW_SD))
        flags[HAL_TX_SLEW_SD] = hal_flag(values, HAL_SIGNAL_SLEW_SD);
    if (hal_asserted_reset(core, values, HAL_TX))
        flags[HAL_TX_READY] = SDI_NO;
    bool sd = settings->of[HAL_STANDARD] == SDI_SD;
    details->past_pll = sd && tx->sd_bypass != HAL_NO_CONTROL && values->of[tx->sd_bypass];

    bit_set faults = faults_by(stopping, COUNT_OF(stopping), flags);
    if (sd && settings->of[HAL_FRACTIONAL] && !details->past_pll)
        faults |= BIT(FAULT_TX_SD_CLOCK);
    if (details->past_pll)
        faults &= ~BIT(FAULT_TX_PLL);
    if (faults || flags[HAL_TX_ENABLED] == SDI_NO || flags[HAL_TX_PLL] || flags[HAL_TX_READY])
        details->sending = sdi_answer_of(!faults && flags[HAL_TX_ENABLED] != SDI_NO);

    const struct fault_rule others[] = {{HAL_TX_CABLE_FAULT, SDI_YES, FAULT_TX_CABLE},
                                        {HAL_TX_TIMING_ERROR, SDI_YES, FAULT_TX_TIMING},
                                        {HAL_TX_SLEW_SD, sdi_answer_of(!sd), FAULT_TX_SLEW}};
    faults |= faults_by(others, COUNT_OF(others) - !hal_knows(settings, HAL_STANDARD), flags);
    if (sends_test_pattern(values, details))
        faults |= BIT(FAULT_TEST_PATTERN);
    reading->faults |= flags[HAL_TX_ENABLED] == SDI_NO ? 0 : faults;
}

static void stand_in_for_receiver(struct reading *reading)
{
    struct signal_details *details = &reading->details;
    const struct hal_settings *settings = &details->settings;
    reading->transmits_only = true;
    reading->disabled = details->flags[HAL_TX_ENABLED] == SDI_NO;
    if (details->sending != SDI_YES) {
        reading->reason = reading->disabled ? "the output is switched off" : "nothing is sent";
        return;
    }
    reading->lock = HAL_LOCK_FULL;
    reading->link = hal_link_sent(settings);
    details->vpid[0] = settings->of[HAL_VPID];
    details->has_vpid[0] = details->vpid[0] && hal_setting_or(settings, HAL_INSERT_VPID, true);
}

void hal_decode(const struct hal_core *core, enum hal_side sides, const struct hal_values *values,
                struct reading *reading)
{
    take_flags(core, values, reading->details.flags);
    reading->details.settings = hal_decode_settings(core, values);
    if (sides & HAL_RX)
        decode_receiver(core, values, reading);
    if (sides & HAL_TX)
        decode_transmitter(core, values, reading);
    if (sides == HAL_TX)
        stand_in_for_receiver(reading);
}

static bool is_of_stream_b(enum counter counted)
{
    return counted >= COUNTER_CRC_B && counted < COUNTER_CRC_B + COUNTERS_PER_STREAM;
}

static void add_up(struct reading *reading)
{
    /* A sum, and its two parts. A core's own count of the sum is better, and stays. */
    static const enum counter sums[][3] = {{COUNTER_CRC_A, COUNTER_CRC_A_Y, COUNTER_CRC_A_C},
                                           {COUNTER_CRC_B, COUNTER_CRC_B_Y, COUNTER_CRC_B_C},
                                           {COUNTER_CRC, COUNTER_CRC_A, COUNTER_CRC_B},
                                           {COUNTER_CRC_Y, COUNTER_CRC_A_Y, COUNTER_CRC_B_Y},
                                           {COUNTER_CRC_C, COUNTER_CRC_A_C, COUNTER_CRC_B_C},
                                           {COUNTER_ANC, COUNTER_ANC_A, COUNTER_ANC_B},
                                           {COUNTER_TRS, COUNTER_EAV, COUNTER_SAV}};
    struct tally *tallies = reading->tallies;
    bool one_stream = !reading->details.two_streams;
    for (enum counter counted = 0; counted < COUNTERS && one_stream; counted++)
        if (is_of_stream_b(counted)) /* its outputs mean nothing now */
            tallies[counted] = (struct tally){.precision = tallies[counted].precision};
    for (size_t i = 0; i < COUNT_OF(sums); i++) {
        const enum counter *sum = sums[i];
        bool alone = one_stream && is_of_stream_b(sum[2]) && !is_of_stream_b(sum[0]);
        if (tallies[sum[0]].precision == HAL_NOT_COUNTED)
            tallies[sum[0]] =
                alone ? tallies[sum[1]] : hal_tally_sum(tallies[sum[1]], tallies[sum[2]]);
    }
}

/* A buffer's trouble is a fault for as long as its count goes up. */
static void add_buffer_faults(struct reading *reading)
{
    static const struct {
        enum counter counted;
        enum fault fault;
    } buffers[] = {
        {COUNTER_OVERFLOWS, FAULT_RX_OVERFLOW},      {COUNTER_UNDERFLOWS, FAULT_RX_UNDERFLOW},
        {COUNTER_BUFFER_ERRORS, FAULT_RX_BUFFER},    {COUNTER_TX_OVERFLOWS, FAULT_TX_OVERFLOW},
        {COUNTER_TX_UNDERFLOWS, FAULT_TX_UNDERFLOW}, {COUNTER_TX_BUFFER_ERRORS, FAULT_TX_BUFFER}};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) {
        const struct tally *tally = &reading->tallies[buffers[i].counted];
        bool in_use = fault_kinds[buffers[i].fault].side == HAL_RX
                          ? reading->lock == HAL_LOCK_FULL
                          : reading->details.flags[HAL_TX_ENABLED] != SDI_NO;
        if (in_use && (tally->count || tally->ongoing))
            reading->faults |= BIT(buffers[i].fault);
    }
}

void hal_decode_tallies(const struct hal_core *core, const struct hal_values *values,
                        const struct tally *by_signal, struct reading *reading)
{
    struct tally *tallies = reading->tallies;
    bool started[COUNTERS] = {0};
    for (unsigned i = 0; i < core->signal_count; i++) {
        int counted = core->signals[i].means;
        if (core->signals[i].role != HAL_COUNTER || counted < 0)
            continue;
        tallies[counted] =
            started[counted] ? hal_tally_sum(tallies[counted], by_signal[i]) : by_signal[i];
        started[counted] = true;
    }
    if (core->count)
        core->count(values, by_signal, reading);
    add_up(reading);
    add_buffer_faults(reading);
    if (reading->transmits_only) {
        tallies[COUNTER_LOCK_LOSSES] = tallies[COUNTER_TX_LOCK_LOSSES];
        tallies[COUNTER_TX_LOCK_LOSSES] = (struct tally){0};
    }
    if (tallies[COUNTER_LOCK_LOSSES].precision == HAL_NOT_COUNTED)
        tallies[COUNTER_LOCK_LOSSES].precision =
            HAL_LOWER_BOUND; /* polling still sees the long ones */
}
