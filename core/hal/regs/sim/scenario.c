#include "core/hal/regs/sim/scenario.h"

#include <string.h>
#include <strings.h>

#include "core/base/names.h"
#include "core/base/text.h"
#include "core/model/signal/format_parse.h"

#define SHORTEST_REPEAT_NS NS_PER_MS

const struct sim_fault_kind sim_fault_kinds[SIM_FAULT_TYPES] = {
    [SIM_CABLE_PULL] = {"cable_pull", SIM_TAKES_DURATION},
    [SIM_GLITCH] = {"glitch", SIM_TAKES_DURATION},
    [SIM_CRC_BURST] = {"crc_burst", SIM_TAKES_COUNT},
    [SIM_MARGINAL_CABLE] = {"marginal_cable", SIM_TAKES_DURATION},
    [SIM_ROUTER_SWITCH] = {"router_switch", SIM_TAKES_NOTHING},
    [SIM_FORMAT_CHANGE] = {"format_change", SIM_TAKES_SIGNAL},
    [SIM_BOARD_HANG] = {"board_hang", SIM_TAKES_DURATION},
    [SIM_FPGA_RELOAD] = {"fpga_reload", SIM_TAKES_NOTHING},
    [SIM_RESTORE] = {"restore", SIM_TAKES_NOTHING},
    [SIM_LONG_CABLE] = {"long_cable", SIM_TAKES_DURATION},
    [SIM_VPID_DAMAGE] = {"vpid_damage", SIM_TAKES_DURATION},
    [SIM_REFCLK_LOSS] = {"refclk_loss", SIM_TAKES_DURATION},
    [SIM_TX_PLL_LOSS] = {"tx_pll_loss", SIM_TAKES_DURATION},
    [SIM_TX_CABLE_PULL] = {"tx_cable_pull", SIM_TAKES_DURATION},
    [SIM_OVERFLOW] = {"overflow", SIM_TAKES_DURATION},
    [SIM_UNDERFLOW] = {"underflow", SIM_TAKES_DURATION},
    [SIM_BUFFER_ERROR] = {"buffer_error", SIM_TAKES_DURATION},
    [SIM_POWER_DOWN] = {"power_down", SIM_TAKES_DURATION},
    [SIM_SD_8_BIT] = {"sd_8_bit", SIM_TAKES_DURATION},
    [SIM_FRACTIONAL_REFERENCE] = {"fractional_reference", SIM_TAKES_DURATION},
    [SIM_BOARD_FAULT] = {"board_fault", SIM_TAKES_DURATION},
    [SIM_OUT_OF_RANGE] = {"out_of_range", SIM_TAKES_DURATION},
    [SIM_AUDIO_SILENCE] = {"audio_silence", SIM_TAKES_DURATION},
    [SIM_AUDIO_LOSS] = {"audio_loss", SIM_TAKES_DURATION},
    [SIM_DATA_LOSS] = {"data_loss", SIM_TAKES_DURATION},
};

static bool cut_word(char *text, const char *word)
{
    char *found = strcasestr(text, word);
    if (found)
        memset(found, ' ', strlen(word));
    return found;
}

bool sim_signal_parse(const char *text, struct sim_signal *signal)
{
    char copy[96];
    TEXT_SET(copy, "%s", text);
    signal->level_b = cut_word(copy, "level-b");
    signal->no_vpid = cut_word(copy, "no-vpid");
    signal->leg = 0;
    for (unsigned leg = 1; leg <= 4; leg++)
        if (cut_word(copy, (char[]){'l', 'e', 'g', '-', (char)('0' + leg), '\0'}))
            signal->leg = leg;
    uint32_t transfer = cut_word(copy, "hlg") ? 1 : cut_word(copy, "pq") ? 2 : 0;
    signal->format = sdi_format_parse(copy);
    signal->vpid = 0;
    if (transfer) /* bits 5 and 4 of byte 2 */
        signal->vpid = sim_transport_of(*signal).vpid | transfer << 12;
    if (signal->leg)
        return signal->format && signal->leg <= sim_legs_of(signal->format);
    return signal->format || strcasecmp(text_trim(copy), "none") == 0;
}

/* Returns what the argument should have been, or NULL if it was. */
static const char *parse_argument(const char *text, struct sim_fault *fault)
{
    uint64_t count = 0;
    switch (sim_fault_kinds[fault->type].takes) {
    case SIM_TAKES_DURATION:
        return !*text || (text_to_duration(text, 0, &fault->duration_ns) &&
                          fault->duration_ns > 0 && fault->duration_ns <= SIM_LONGEST_FAULT_NS)
                   ? NULL
                   : "a time of up to a day, such as 3s";
    case SIM_TAKES_COUNT:
        if (*text && (!text_to_number(text, &count) || count < 1 || count > SIM_MAX_ERRORS))
            return "a count from 1 to 30000";
        fault->count = (unsigned)count;
        return NULL;
    case SIM_TAKES_SIGNAL:
        return sim_signal_parse(text, &fault->signal) ? NULL : "a format, such as 720p50";
    default:
        return *text ? "nothing after it" : NULL;
    }
}

bool sim_cue_parse(const char *text, struct place place, struct sim_cue *cue,
                   struct findings *findings)
{
    char when[16] = "", time[32] = "", name[32] = "";
    int used = 0;
    sscanf(text, "%15s %31s %31s %n", when, time, name, &used);
    *cue = (struct sim_cue){.repeats = strcasecmp(when, "every") == 0};
    if (!used || (!cue->repeats && strcasecmp(when, "at") != 0) ||
        !text_to_duration(time, 0, &cue->after_ns) ||
        (cue->repeats && cue->after_ns < SHORTEST_REPEAT_NS)) {
        findings_error(findings, place,
                       "'%s' is not a scenario step. Write it like 'at 5s cable_pull 3s' or "
                       "'every 1m crc_burst 25', repeating at most once a millisecond.",
                       text);
        return false;
    }
    int type = names_find(NAMES(sim_fault_kinds), name);
    if (type < 0) {
        findings_error(findings, place, "There is no fault '%s'. %s", name,
                       names_suggest(NAMES(sim_fault_kinds), name).text);
        return false;
    }
    cue->fault.type = (enum sim_fault_type)type;
    const char *wanted = parse_argument(text + used, &cue->fault);
    if (wanted)
        findings_error(findings, place, "'%s' does not suit %s. Give it %s.", text + used, name,
                       wanted);
    return !wanted;
}

static bool signals_equal(const struct sim_signal *a, const struct sim_signal *b)
{
    return a->format == b->format && a->level_b == b->level_b && a->no_vpid == b->no_vpid &&
           a->vpid == b->vpid && a->leg == b->leg;
}

static bool cues_equal(const struct sim_cue *a, const struct sim_cue *b)
{
    return a->after_ns == b->after_ns && a->repeats == b->repeats &&
           a->fault.type == b->fault.type && a->fault.duration_ns == b->fault.duration_ns &&
           a->fault.count == b->fault.count && signals_equal(&a->fault.signal, &b->fault.signal);
}

bool sim_profile_equal(const struct sim_profile *a, const struct sim_profile *b)
{
    if (!a || !b)
        return a == b;
    bool equal = signals_equal(&a->signal, &b->signal) && a->cabled == b->cabled &&
                 a->cabled_to == b->cabled_to && a->cue_count == b->cue_count;
    for (size_t i = 0; equal && i < a->cue_count; i++)
        equal = cues_equal(&a->cues[i], &b->cues[i]);
    return equal;
}
