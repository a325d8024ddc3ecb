/* Intel's first SDI IP core (UG-SDI1005). Section numbers are that guide's. */
#include "core/hal/regs/core.h"

enum {
    PLL_LOCKED = HAL_FIRST_CORE_SIGNAL,
    IN_RESET,
    ALIGNMENT_LOCKED,
    TRS_LOCKED,
    FRAME_LOCKED,
    B_PLL_LOCKED,
    B_IN_RESET,
    B_ALIGNMENT_LOCKED,
    B_TRS_LOCKED,
    B_FRAME_LOCKED,
    PORTS_ALIGNED,
    DUAL_LINK,
    RX_STD,
    RX_VIDEO_FORMAT,
    REFCLK_RATE,
    REFCLK_IS_INTEGER,
    CRC_ERROR_Y0,
    CRC_ERROR_Y1,
    CRC_ERROR_C0,
    CRC_ERROR_C1,
    ANC_ERROR0,
    ANC_ERROR1,
    ANC_ERROR2,
    ANC_ERROR3,
    XYZ_ERROR,
    START_RECONFIG,
    GXB_POWERDOWN,
    RX_LN,
    RST_RX,
    ENABLE_SD_SEARCH,
    ENABLE_HD_SEARCH,
    ENABLE_3G_SEARCH,
    EN_SYNC_SWITCH,
    TX_STATUS,
    RST_TX,
    TX_STD,
    TX_REFCLK_SEL,
    ENABLE_CRC,
    ENABLE_LN,
    SIGNALS
};

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    /* The map gives each its polarity, on which Intel's guide and its designs disagree. */
    [PLL_LOCKED] = HAL_FLAG(RX, "rx_status[0]", HAL_PLL, 0),
    [IN_RESET] = HAL_CODE(RX, "rx_status[1]", 1, 0),
    [ALIGNMENT_LOCKED] = HAL_FLAG(RX, "rx_status[2]", HAL_ALIGNMENT, 0),
    [TRS_LOCKED] = HAL_FLAG(RX, "rx_status[3]", HAL_TRS_LOCK, HAL_REQUIRED),
    [FRAME_LOCKED] = HAL_FLAG(RX, "rx_status[4]", HAL_FRAME_LOCK, HAL_REQUIRED),
    [B_PLL_LOCKED] = HAL_FLAG(RX, "rx_status[5]", HAL_B_PLL, 0),
    [B_IN_RESET] = HAL_CODE(RX, "rx_status[6]", 1, 0),
    [B_ALIGNMENT_LOCKED] = HAL_FLAG(RX, "rx_status[7]", HAL_B_ALIGNMENT, 0),
    [B_TRS_LOCKED] = HAL_FLAG(RX, "rx_status[8]", HAL_B_TRS_LOCK, 0),
    [B_FRAME_LOCKED] = HAL_FLAG(RX, "rx_status[9]", HAL_B_FRAME_LOCK, 0),
    [PORTS_ALIGNED] = HAL_FLAG(RX, "rx_status[10]", HAL_LINKS_ALIGNED, 0),
    /* Not a port: 1 if the core was built for dual link, and so drives the six bits above. */
    [DUAL_LINK] = HAL_SHOWN(RX, "dual_link", 1),
    [RX_STD] = HAL_CODE(RX, "rx_std", 2, HAL_REQUIRED),
    [RX_VIDEO_FORMAT] = HAL_CODE(RX, "rx_video_format", 8, 0),
    [REFCLK_RATE] = HAL_SHOWN(RX, "refclk_rate", 1),
    /* Not a port: 1 if the board's reference really is 148.5 MHz, as refclk_rate should say. */
    [REFCLK_IS_INTEGER] = HAL_SHOWN(RX, "refclk_is_integer", 1),
    [CRC_ERROR_Y0] = HAL_COUNT(RX, "crc_error_y[0]", COUNTER_CRC_A_Y),
    [CRC_ERROR_Y1] = HAL_COUNT(RX, "crc_error_y[1]", COUNTER_CRC_B_Y),
    [CRC_ERROR_C0] = HAL_COUNT(RX, "crc_error_c[0]", COUNTER_CRC_A_C),
    [CRC_ERROR_C1] = HAL_COUNT(RX, "crc_error_c[1]", COUNTER_CRC_B_C),
    [ANC_ERROR0] = HAL_COUNT(RX, "rx_anc_error[0]", COUNTER_ANC_A),
    [ANC_ERROR1] = HAL_COUNT(RX, "rx_anc_error[1]", COUNTER_ANC_A),
    [ANC_ERROR2] = HAL_COUNT(RX, "rx_anc_error[2]", COUNTER_ANC_B),
    [ANC_ERROR3] = HAL_COUNT(RX, "rx_anc_error[3]", COUNTER_ANC_B),
    /* Not a port: counts rx_xyz without xyz_valid. */
    [XYZ_ERROR] = HAL_COUNT(RX, "xyz_error", COUNTER_TRS),
    [START_RECONFIG] = HAL_SHOWN(RX, "sdi_start_reconfig", 1),
    [GXB_POWERDOWN] = HAL_FLAG(BOTH, "gxb_powerdown", HAL_POWERED_DOWN, 0),
    [RX_LN] = HAL_SHOWN(RX, "rx_ln", 0),
    [RST_RX] = HAL_PULSE(RX, "rst_rx", HAL_RESET_RX, 0),
    [ENABLE_SD_SEARCH] = HAL_INPUT(RX, "enable_sd_search", 1, 0),
    [ENABLE_HD_SEARCH] = HAL_INPUT(RX, "enable_hd_search", 1, 0),
    [ENABLE_3G_SEARCH] = HAL_INPUT(RX, "enable_3g_search", 1, 0),
    [EN_SYNC_SWITCH] = HAL_KNOB(RX, "en_sync_switch", 1, HAL_SYNC_SWITCH),
    [TX_STATUS] = HAL_FLAG(TX, "tx_status", HAL_TX_PLL, HAL_REQUIRED),
    [RST_TX] = HAL_PULSE(TX, "rst_tx", HAL_RESET_TX, 0),
    [TX_STD] = HAL_INPUT(TX, "tx_std", 2, 0),
    /* Not a port: the board's multiplexer in front of tx_serial_refclk (3.3.1). */
    [TX_REFCLK_SEL] = HAL_INPUT(TX, "tx_refclk_sel", 0, 0),
    [ENABLE_CRC] = HAL_KNOB(TX, "enable_crc", 1, HAL_INSERT_CRC),
    [ENABLE_LN] = HAL_KNOB(TX, "enable_ln", 1, HAL_INSERT_LINE_NUMBERS),
};

static const struct hal_alias aliases[] = {{"sdi_gxb_powerdown", GXB_POWERDOWN}};

static const struct hal_coded coded[] = {{HAL_RATES, {ENABLE_SD_SEARCH, ENABLE_HD_SEARCH}},
                                         {HAL_STANDARD, {TX_STD, RST_TX}},
                                         {HAL_LEVEL_3G, {TX_STD, RST_TX}},
                                         {HAL_FORMAT, {TX_STD, RST_TX}}};

/* rx_std and tx_std alike. */
static const struct sdi_link standards[4] = {{SDI_SD, SDI_LEVEL_NONE, SDI_CANNOT_TELL},
                                             {SDI_HD, SDI_LEVEL_NONE, SDI_CANNOT_TELL},
                                             {SDI_3G, SDI_LEVEL_B, SDI_CANNOT_TELL},
                                             {SDI_3G, SDI_LEVEL_A, SDI_CANNOT_TELL}};

static bool refclk_rate_is_wrong(const struct hal_values *values)
{
    return hal_has(values, REFCLK_RATE) && hal_has(values, REFCLK_IS_INTEGER) &&
           values->of[REFCLK_RATE] != values->of[REFCLK_IS_INTEGER];
}

/* 3.5. In SD the code is always 8, whatever the raster. */
static void decode_format(const struct hal_values *values, struct reading *reading)
{
    static const unsigned heights[8] = {[1] = 1080, [2] = 720, [3] = 1035, [4] = 1080};
    static const struct sdi_rate rates[16] = {{24, true},  {24, false}, {25, false}, {30, true},
                                              {30, false}, {50, false}, {60, true},  {60, false}};
    uint32_t code = values->of[RX_VIDEO_FORMAT];
    struct sdi_rate rate = rates[code & 0xF];
    struct sdi_timing timing = {0, heights[code >> 5], code >> 4 & 1, rate.whole};
    if (!timing.progressive && timing.rate > 30)
        timing.rate /= 2; /* 1080i gives its field rate; 1035i, ST 295 and PsF their frame rate */
    reading->unknown_code = !timing.height || !timing.rate;
    if (reading->unknown_code)
        return;
    reading->timing = timing;
    if (!refclk_rate_is_wrong(values))
        reading->link.fractional = sdi_answer_of(rate.fractional);
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    const uint32_t *of = values->of;
    uint8_t *flags = reading->details.flags;
    for (unsigned flag = HAL_B_PLL; flag <= HAL_LINKS_ALIGNED && !of[DUAL_LINK]; flag++)
        flags[flag] = SDI_CANNOT_TELL;
    /* The core resets itself all through a search, so that is no reason to give. */
    if (!of[TRS_LOCKED] || of[IN_RESET])
        return;
    reading->lock = of[FRAME_LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = standards[of[RX_STD]];
    reading->details.two_streams = of[DUAL_LINK];
    if (reading->link.standard == SDI_SD)
        return;
    flags[HAL_PLL] = flags[HAL_B_PLL] = SDI_CANNOT_TELL; /* 4.3: they oscillate on a good input */
    if (reading->lock == HAL_LOCK_FULL && hal_has(values, RX_VIDEO_FORMAT))
        decode_format(values, reading);
}

static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    (void)values;
    struct tally *tallies = reading->tallies;
    if (reading->link.standard == SDI_SD)
        tallies[COUNTER_ANC_A] = by_signal[ANC_ERROR0];
    /* The low bits are link A's in a dual link, but link B's in level B. */
    for (unsigned i = 0; i < COUNTERS_PER_STREAM && reading->link.level == SDI_LEVEL_B; i++) {
        struct tally low = tallies[COUNTER_CRC_A + i];
        tallies[COUNTER_CRC_A + i] = tallies[COUNTER_CRC_B + i];
        tallies[COUNTER_CRC_B + i] = low;
    }
}

static void decode_settings(const struct hal_values *values, struct hal_settings *settings)
{
    const uint32_t *of = values->of;
    if (hal_has(values, ENABLE_SD_SEARCH) && hal_has(values, ENABLE_HD_SEARCH))
        hal_set(settings, HAL_RATES,
                of[ENABLE_SD_SEARCH] << SDI_SD | of[ENABLE_HD_SEARCH] << SDI_HD |
                    of[ENABLE_3G_SEARCH] << SDI_3G);
    if (hal_has(values, REFCLK_RATE))
        hal_set(settings, HAL_FRACTIONAL_REFERENCE, !of[REFCLK_RATE]);
    if (hal_has(values, TX_STD))
        hal_set_link(settings, standards[of[TX_STD]].standard, standards[of[TX_STD]].level);
}

static const char *suspicion(const struct hal_values *values)
{
    const uint32_t *of = values->of;
    if (of[FRAME_LOCKED] && (!of[TRS_LOCKED] || of[IN_RESET]))
        return "rx_status says frame lock without TRS lock, or while in reset. It probably "
               "has the wrong polarity: add or remove its '!'.";
    if (hal_flag(values, ALIGNMENT_LOCKED) == SDI_NO && of[IN_RESET] && !of[TRS_LOCKED] &&
        of[RX_VIDEO_FORMAT] >> 5)
        return "rx_status says reset, but there is a format. If a source is connected, rx_status "
               "probably has the wrong polarity: add or remove its '!'.";
    if (refclk_rate_is_wrong(values))
        return "refclk_rate does not fit the board's reference clock, so the core cannot tell "
               "59.94 from 60.";
    return NULL;
}

static bool plan(const struct hal_request *request, const struct hal_values *values,
                 struct hal_procedure *procedure)
{
    uint32_t rates = request->given.of[HAL_RATES];
    if (request->type != HAL_SET_RX_RATES)
        return false;
    if (rates >> (hal_has(values, ENABLE_3G_SEARCH) ? SDI_6G : SDI_3G))
        hal_procedure_refuse(procedure, "this receiver cannot search all of those rates");
    struct hal_step *step = hal_procedure_add(procedure, HAL_CHANGE, "set the rates to search");
    hal_step_change(step, values, ENABLE_SD_SEARCH, rates >> SDI_SD & 1);
    hal_step_change(step, values, ENABLE_HD_SEARCH, rates >> SDI_HD & 1);
    hal_step_change(step, values, ENABLE_3G_SEARCH, rates >> SDI_3G & 1);
    return true;
}

static bool uses_port(const struct hal_values *values)
{
    return values->of[START_RECONFIG];
}

static void encode(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure)
{
    (void)procedure;
    for (uint32_t code = 0; code < 4; code++)
        if (standards[code].standard == output->standard && standards[code].level == output->level)
            hal_step_change(step, values, TX_STD, code);
}

extern const struct sim_model sim_intel_sdi;

const struct hal_core hal_intel_sdi = {
    .name = "intel-sdi",
    .model = &sim_intel_sdi,
    HAL_TABLE(signals, signal_count, signals),
    HAL_TABLE(aliases, alias_count, aliases),
    HAL_TABLE(coded, coded_count, coded),
    .decode = decode,
    .decode_settings = decode_settings,
    .count = count,
    .suspicion = suspicion,
    .plan = plan,
    .uses_port = uses_port,
    /* 4.2: the standard and the clock must be stable before rst_tx is released. */
    .transmitter = {.fastest = SDI_3G,
                    .clock_select = TX_REFCLK_SEL,
                    .clock_resets = {RST_TX},
                    .mode_reset = RST_TX,
                    .encode = encode},
};
