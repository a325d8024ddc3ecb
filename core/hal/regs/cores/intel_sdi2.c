/* Intel's SDI II IP core (user guide 683133). At 6G and 12G, map the lowest 20-bit lane. */
#include "core/hal/regs/core.h"

enum {
    ALIGN_LOCKED = HAL_FIRST_CORE_SIGNAL,
    TRS_LOCKED,
    FRAME_LOCKED,
    ALIGN_LOCKED_B,
    TRS_LOCKED_B,
    FRAME_LOCKED_B,
    DL_LOCKED,
    RX_STD,
    RX_FORMAT,
    IS_NTSC_PALN,
    CORECLK_IS_NTSC_PALN,
    REFCLK_IS_INTEGER,
    CRC_ERROR_Y,
    CRC_ERROR_C,
    CRC_ERROR_Y_B,
    CRC_ERROR_C_B,
    VPID_VALID,
    VPID_CHECKSUM_ERROR,
    VPID_BYTE1,
    VPID_VALID_B = VPID_BYTE1 + 4,
    VPID_CHECKSUM_ERROR_B,
    VPID_BYTE1_B,
    RX_START_RECONFIG = VPID_BYTE1_B + 4,
    RX_LN,
    RX_RST,
    TX_PLL_LOCKED,
    TX_RST,
    TX_STD,
    TX_PLL_SEL,
    TX_START_RECONFIG,
    TX_RECONFIG_DONE,
    TX_ENABLE_CRC,
    TX_ENABLE_LN,
    TX_VPID_OVERWRITE,
    TX_LINE_F0,
    TX_LINE_F1,
    TX_VPID_BYTE1,
    TX_VPID_BYTE1_B = TX_VPID_BYTE1 + 4,
    SIGNALS = TX_VPID_BYTE1_B + 4
};

#define VPID_BYTES(first, row, side, prefix, suffix)                                               \
    [first] = row(side, prefix "_vpid_byte1" suffix, 8, 0),                                        \
    [(first) + 1] = row(side, prefix "_vpid_byte2" suffix, 8, 0),                                  \
    [(first) + 2] = row(side, prefix "_vpid_byte3" suffix, 8, 0),                                  \
    [(first) + 3] = row(side, prefix "_vpid_byte4" suffix, 8, 0)

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [ALIGN_LOCKED] = HAL_FLAG(RX, "rx_align_locked", HAL_ALIGNMENT, 0),
    [TRS_LOCKED] = HAL_FLAG(RX, "rx_trs_locked", HAL_TRS_LOCK, HAL_REQUIRED),
    [FRAME_LOCKED] = HAL_FLAG(RX, "rx_frame_locked", HAL_FRAME_LOCK, HAL_REQUIRED),
    [ALIGN_LOCKED_B] = HAL_FLAG(RX, "rx_align_locked_b", HAL_B_ALIGNMENT, 0),
    [TRS_LOCKED_B] = HAL_FLAG(RX, "rx_trs_locked_b", HAL_B_TRS_LOCK, 0),
    [FRAME_LOCKED_B] = HAL_FLAG(RX, "rx_frame_locked_b", HAL_B_FRAME_LOCK, 0),
    [DL_LOCKED] = HAL_FLAG(RX, "rx_dl_locked", HAL_LINKS_ALIGNED, 0),
    [RX_STD] = HAL_CODE(RX, "rx_std", 0, HAL_REQUIRED), /* two bits up to 3G, and three beyond */
    [RX_FORMAT] = HAL_CODE(RX, "rx_format", 4, 0),
    [IS_NTSC_PALN] = HAL_CODE(RX, "rx_clkout_is_ntsc_paln", 1, 0),
    [CORECLK_IS_NTSC_PALN] = HAL_SHOWN(RX, "rx_coreclk_is_ntsc_paln", 1),
    /* Not a port: 1 if the board's rx_coreclk really is not 1/1.001. */
    [REFCLK_IS_INTEGER] = HAL_SHOWN(RX, "refclk_is_integer", 1),
    [CRC_ERROR_Y] = HAL_COUNT(RX, "rx_crc_error_y", COUNTER_CRC_A_Y),
    [CRC_ERROR_C] = HAL_COUNT(RX, "rx_crc_error_c", COUNTER_CRC_A_C),
    [CRC_ERROR_Y_B] = HAL_COUNT(RX, "rx_crc_error_y_b", COUNTER_CRC_B_Y),
    [CRC_ERROR_C_B] = HAL_COUNT(RX, "rx_crc_error_c_b", COUNTER_CRC_B_C),
    [VPID_VALID] = HAL_CODE(RX, "rx_vpid_valid", 1, 0),
    [VPID_CHECKSUM_ERROR] = HAL_FLAG(RX, "rx_vpid_checksum_error", HAL_VPID_CHECKSUM_ERROR, 0),
    VPID_BYTES(VPID_BYTE1, HAL_CODE, RX, "rx", ""),
    [VPID_VALID_B] = HAL_CODE(RX, "rx_vpid_valid_b", 1, 0),
    [VPID_CHECKSUM_ERROR_B] =
        HAL_FLAG(RX, "rx_vpid_checksum_error_b", HAL_B_VPID_CHECKSUM_ERROR, 0),
    VPID_BYTES(VPID_BYTE1_B, HAL_CODE, RX, "rx", "_b"),
    [RX_START_RECONFIG] = HAL_SHOWN(RX, "rx_sdi_start_reconfig", 1),
    [RX_LN] = HAL_SHOWN(RX, "rx_ln", 11),
    [RX_RST] = HAL_PULSE(RX, "rx_rst", HAL_RESET_RX, 0),
    [TX_PLL_LOCKED] = HAL_FLAG(TX, "tx_pll_locked", HAL_TX_PLL, HAL_REQUIRED),
    [TX_RST] = HAL_PULSE(TX, "tx_rst", HAL_RESET_TX, 0),
    [TX_STD] = HAL_INPUT(TX, "tx_std", 0, 0),
    [TX_PLL_SEL] = HAL_INPUT(TX, "tx_pll_sel", 1, 0),
    [TX_START_RECONFIG] = HAL_INPUT(TX, "tx_start_reconfig", 1, 0),
    [TX_RECONFIG_DONE] = HAL_SHOWN(TX, "tx_reconfig_done", 1),
    [TX_ENABLE_CRC] = HAL_KNOB(TX, "tx_enable_crc", 1, HAL_INSERT_CRC),
    [TX_ENABLE_LN] = HAL_KNOB(TX, "tx_enable_ln", 1, HAL_INSERT_LINE_NUMBERS),
    [TX_VPID_OVERWRITE] = HAL_KNOB(TX, "tx_vpid_overwrite", 1, HAL_OVERWRITE_VPID),
    [TX_LINE_F0] = HAL_INPUT(TX, "tx_line_f0", 11, 0),
    [TX_LINE_F1] = HAL_INPUT(TX, "tx_line_f1", 11, 0),
    VPID_BYTES(TX_VPID_BYTE1, HAL_INPUT, TX, "tx", ""),
    VPID_BYTES(TX_VPID_BYTE1_B, HAL_INPUT, TX, "tx", "_b"),
};

static const struct hal_coded coded[] = {
    {HAL_STANDARD, {TX_STD, TX_RST}},
    {HAL_LEVEL_3G, {TX_STD, TX_RST}},
    {HAL_FORMAT, {TX_STD, TX_RST}},
    {HAL_VPID, {TX_VPID_BYTE1, TX_VPID_BYTE1 + 1, TX_VPID_BYTE1 + 2, TX_VPID_BYTE1 + 3}}};

/* rx_std and tx_std alike. 6G and 12G have a code for each of their two multiplexes. */
static const enum sdi_standard standards[8] = {SDI_SD, SDI_HD, SDI_3G,  SDI_3G,
                                               SDI_6G, SDI_6G, SDI_12G, SDI_12G};
static const enum sdi_level levels[8] = {[2] = SDI_LEVEL_B, [3] = SDI_LEVEL_A};

enum { FORMAT_1080P30 = 0xC, FORMAT_1080P25 = 0xD };

static const struct sdi_timing formats[16] = {
    [0x0] = {720, 486, false, 30}, [0x1] = {720, 576, false, 25}, [0x4] = {0, 1080, false, 30},
    [0x5] = {0, 1080, false, 25},  [0x6] = {0, 1080, true, 24},   [0x7] = {0, 720, true, 60},
    [0x8] = {0, 720, true, 50},    [0x9] = {0, 720, true, 30},    [0xA] = {0, 720, true, 25},
    [0xB] = {0, 720, true, 24},    [0xC] = {0, 1080, true, 30},   [0xD] = {0, 1080, true, 25},
    [0xE] = {0, 1080, false, 24}};

/* 5.3.10: the core tells 59.94 from 60 by rx_coreclk, and by what it is told of that clock. */
static bool coreclk_is_misstated(const struct hal_values *values)
{
    return hal_has(values, CORECLK_IS_NTSC_PALN) && hal_has(values, REFCLK_IS_INTEGER) &&
           values->of[CORECLK_IS_NTSC_PALN] == values->of[REFCLK_IS_INTEGER];
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    const uint32_t *of = values->of;
    if (!of[TRS_LOCKED])
        return;
    uint32_t code = of[RX_STD] % 8;
    enum sdi_standard standard = standards[code];
    reading->lock = of[FRAME_LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = (struct sdi_link){standard, levels[code], hal_flag(values, IS_NTSC_PALN)};
    if (coreclk_is_misstated(values))
        reading->link.fractional = SDI_CANNOT_TELL;
    /* Only a core that was built for dual link has these ports. */
    reading->details.two_streams = hal_has(values, DL_LOCKED) || hal_has(values, FRAME_LOCKED_B);
    hal_take_vpid(values, VPID_VALID, VPID_BYTE1, 8, 0, reading);
    hal_take_vpid(values, VPID_VALID_B, VPID_BYTE1_B, 8, 1, reading);
    if (reading->lock != HAL_LOCK_FULL || !hal_has(values, RX_FORMAT))
        return;

    struct sdi_timing timing = formats[of[RX_FORMAT]];
    if (standard == SDI_3G && (of[RX_FORMAT] == FORMAT_1080P30 || of[RX_FORMAT] == FORMAT_1080P25))
        timing.rate *= 2;
    reading->unknown_code = !timing.height || (timing.height < 720) != (standard == SDI_SD);
    if (!reading->unknown_code)
        reading->timing = timing;
}

/* One lane's counters see only a part of a 6G or 12G signal, unless the board adds the lanes up. */
static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    (void)values;
    (void)by_signal;
    reading->details.two_streams |= reading->link.standard >= SDI_6G;
    for (unsigned i = COUNTER_CRC_A; i < COUNTERS && reading->link.standard >= SDI_6G; i++)
        if (reading->tallies[i].precision == HAL_EXACT)
            reading->tallies[i].precision = HAL_LOWER_BOUND;
}

static void decode_settings(const struct hal_values *values, struct hal_settings *settings)
{
    uint32_t vpid, code = values->of[TX_STD] % 8;
    hal_show_setting(values, CORECLK_IS_NTSC_PALN, HAL_FRACTIONAL_REFERENCE, settings);
    if (hal_has(values, TX_STD))
        hal_set_link(settings, standards[code], levels[code]);
    if (hal_get_vpid(values, TX_VPID_BYTE1, 8, &vpid))
        hal_set(settings, HAL_VPID, vpid);
}

static const char *suspicion(const struct hal_values *values)
{
    if ((values->of[FRAME_LOCKED] && !values->of[TRS_LOCKED]) ||
        (values->of[TRS_LOCKED] && hal_flag(values, ALIGN_LOCKED) == SDI_NO))
        return "A lock stage is high without the one before it, which the core never does. One "
               "of them probably has the wrong polarity: add or remove its '!'.";
    if (coreclk_is_misstated(values))
        return "rx_coreclk_is_ntsc_paln does not fit the board's rx_coreclk, so the core cannot "
               "tell 59.94 from 60.";
    return NULL;
}

static bool uses_port(const struct hal_values *values)
{
    return values->of[RX_START_RECONFIG] || values->of[TX_START_RECONFIG];
}

static void encode(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure)
{
    (void)procedure;
    static const uint32_t codes[SDI_STANDARDS] = {
        [SDI_SD] = 0, [SDI_HD] = 1, [SDI_3G] = 3, [SDI_6G] = 5, [SDI_12G] = 7};
    uint32_t now = values->of[TX_STD] % 8;
    bool keeps_multiplex = output->standard >= SDI_6G && standards[now] == output->standard;
    hal_step_change(step, values, TX_STD,
                    keeps_multiplex ? now
                                    : codes[output->standard] - (output->level == SDI_LEVEL_B));
}

static void encode_vpid(uint32_t vpid, uint32_t vpid_b, const struct hal_values *values,
                        struct hal_step *step)
{
    hal_step_change_vpid(step, values, TX_VPID_BYTE1, 8, vpid);
    hal_step_change_vpid(step, values, TX_VPID_BYTE1_B, 8, vpid_b);
}

extern const struct sim_model sim_intel_sdi2;

const struct hal_core hal_intel_sdi2 = {
    .name = "intel-sdi2",
    .model = &sim_intel_sdi2,
    HAL_TABLE(signals, signal_count, signals),
    HAL_TABLE(coded, coded_count, coded),
    .decode = decode,
    .decode_settings = decode_settings,
    .count = count,
    .suspicion = suspicion,
    .uses_port = uses_port,
    /* Section 5.4.5, which covers Arria V, Cyclone V and Stratix V. */
    .transmitter = {.fastest = SDI_12G,
                    .clock_select = TX_PLL_SEL,
                    .request = TX_START_RECONFIG,
                    .done = TX_RECONFIG_DONE,
                    .clock_resets = {TX_RST},
                    .mode_reset = TX_RST,
                    .vpid_lines = {TX_LINE_F0, TX_LINE_F1},
                    .encode = encode,
                    .encode_vpid = encode_vpid},
};
