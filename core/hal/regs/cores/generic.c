/* Any receiver: its signals have sdimon's own names, and its map says what its format codes mean.
 */
#include "core/hal/regs/map/map.h"

enum {
    LOCKED = HAL_FIRST_CORE_SIGNAL,
    RATE_LOCKED,
    ENABLED,
    FORMAT_CODE,
    LEVEL_B,
    VPID,
    VPID_VALID,
    VPID_B,
    VPID_B_VALID,
    RESET,
    FIRST_FLAG
};

static const struct hal_signal signals[] = {
    HAL_BOARD_SIGNALS,
    [LOCKED] = HAL_CODE(RX, "locked", 1, HAL_REQUIRED),
    [RATE_LOCKED] = HAL_CODE(RX, "rate_locked", 1, 0),
    [ENABLED] = HAL_CODE(RX, "enabled", 1, 0),
    [FORMAT_CODE] = HAL_CODE(RX, "format_code", 0, 0),
    [LEVEL_B] = HAL_CODE(RX, "level_b", 1, 0),
    [VPID] = HAL_CODE(RX, "vpid", 32, 0),
    [VPID_VALID] = HAL_CODE(RX, "vpid_valid", 1, 0),
    [VPID_B] = HAL_CODE(RX, "vpid_b", 32, 0),
    [VPID_B_VALID] = HAL_CODE(RX, "vpid_b_valid", 1, 0),
    [RESET] = HAL_PULSE(RX, "reset", HAL_RESET_RX, 0),
    [FIRST_FLAG] = HAL_FLAG(RX, "pll_locked", HAL_PLL, 0),
    HAL_FLAG(RX, "aligned", HAL_ALIGNMENT, 0),
    HAL_FLAG(RX, "trs_locked", HAL_TRS_LOCK, 0),
    HAL_FLAG(RX, "frame_locked", HAL_FRAME_LOCK, 0),
    HAL_FLAG(RX, "link_b_locked", HAL_B_TRS_LOCK, 0),
    HAL_FLAG(RX, "links_aligned", HAL_LINKS_ALIGNED, 0),
    HAL_FLAG(RX, "vpid_checksum_error", HAL_VPID_CHECKSUM_ERROR, 0),
    HAL_FLAG(RX, "vpid_parity_error", HAL_VPID_PARITY_ERROR, 0),
    HAL_FLAG(RX, "vpid_line_ok", HAL_VPID_LINE_OK, 0),
    HAL_FLAG(RX, "transceiver_failed", HAL_RX_TRANSCEIVER_FAILED, 0),
    HAL_FLAG(RX, "powered_down", HAL_POWERED_DOWN, 0),
    HAL_FLAG(RX, "black", HAL_BLACK, 0),
    HAL_FLAG(RX, "frozen", HAL_FROZEN, 0),
    HAL_COUNT(RX, "crc_errors", COUNTER_CRC),
    HAL_COUNT(RX, "crc_a_errors", COUNTER_CRC_A),
    HAL_COUNT(RX, "crc_y_errors", COUNTER_CRC_A_Y),
    HAL_COUNT(RX, "crc_c_errors", COUNTER_CRC_A_C),
    HAL_COUNT(RX, "crc_b_errors", COUNTER_CRC_B),
    HAL_COUNT(RX, "crc_b_y_errors", COUNTER_CRC_B_Y),
    HAL_COUNT(RX, "crc_b_c_errors", COUNTER_CRC_B_C),
    HAL_COUNT(RX, "edh_errors", COUNTER_EDH),
    HAL_COUNT(RX, "trs_errors", COUNTER_TRS),
    HAL_COUNT(RX, "eav_errors", COUNTER_EAV),
    HAL_COUNT(RX, "sav_errors", COUNTER_SAV),
    HAL_COUNT(RX, "anc_errors", COUNTER_ANC),
    HAL_COUNT(RX, "anc_a_errors", COUNTER_ANC_A),
    HAL_COUNT(RX, "anc_b_errors", COUNTER_ANC_B),
    HAL_COUNT(RX, "realignments", COUNTER_REALIGNMENTS),
    HAL_COUNT(RX, "overflows", COUNTER_OVERFLOWS),
    HAL_COUNT(RX, "underflows", COUNTER_UNDERFLOWS),
    HAL_COUNT(RX, "buffer_errors", COUNTER_BUFFER_ERRORS),
};

/* Without a valid flag, any word but 0 is a VPID. */
static void take_vpid(const struct hal_values *values, unsigned word, unsigned valid,
                      unsigned stream, struct signal_details *details)
{
    details->reads_vpid |= hal_has(values, word);
    details->has_vpid[stream] =
        hal_has(values, word) && values->of[hal_has(values, valid) ? valid : word];
    details->vpid[stream] = details->has_vpid[stream] ? values->of[word] : 0;
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    const uint32_t *of = values->of;
    reading->disabled = hal_flag(values, ENABLED) == SDI_NO;
    if (reading->disabled || (!of[LOCKED] && !of[RATE_LOCKED]))
        return;
    reading->lock = of[LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    take_vpid(values, VPID, VPID_VALID, 0, &reading->details);
    take_vpid(values, VPID_B, VPID_B_VALID, 1, &reading->details);
    if (!of[LOCKED] || !hal_has(values, FORMAT_CODE))
        return;
    const struct hal_format_code *code = hal_map_format(values->map, of[FORMAT_CODE]);
    reading->unknown_code = !code;
    if (!code)
        return;
    reading->format = code->format;
    reading->link = code->link;
    if (code->link.standard == SDI_3G && hal_has(values, LEVEL_B))
        reading->link.level = hal_level(values, LEVEL_B);
}

/* Nothing says when a board's second stream is idle, so whatever it counts there is taken. */
static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    (void)values;
    (void)by_signal;
    for (size_t i = COUNTER_CRC_B; i < COUNTER_CRC_B + COUNTERS_PER_STREAM; i++)
        reading->details.two_streams |= reading->tallies[i].count > 0;
}

extern const struct sim_model sim_generic;

const struct hal_core hal_generic = {
    .name = "generic",
    .model = &sim_generic,
    HAL_TABLE(signals, signal_count, signals),
    .decode = decode,
    .count = count,
};
