/* The triple-rate SDI receiver and transmitter of Xilinx XAPP1075, with its GTX control module.
 * Table numbers are that document's. */
#include "core/hal/regs/core.h"

enum {
    MODE = HAL_FIRST_CORE_SIGNAL,
    MODE_LOCKED,
    RX_LOCKED,
    T_FORMAT,
    RX_M,
    LEVEL_B,
    A_VPID_VALID,
    A_VPID,
    B_VPID_VALID,
    B_VPID,
    CRC_ERR_A,
    CRC_ERR_B,
    NSP,
    EDH_ERRCNT,
    EDH_LOCKED,
    EDH_PAL,
    RXPLLLKDET,
    RXBUFSTATUS2,
    RST,
    FRAME_EN,
    MODE_HD,
    MODE_SD,
    MODE_3G,
    LN_A,
    LN_B,
    TXPLLLKDET,
    TX_RATE_CHANGE_DONE,
    TX_SLEW,
    CE_ALIGN_ERR,
    TXBUFSTATUS1,
    TX_MODE,
    LEVEL,
    TXPLLREFSELDY,
    GTXTXRESET,
    TXRESET_IN,
    TX_RST,
    INSERT_CRC,
    INSERT_LN,
    INSERT_EDH,
    ENABLE,
    OVERWRITE,
    BYTE1,
    BYTE2,
    BYTE3,
    BYTE4A,
    BYTE4B,
    LINE_F1,
    LINE_F2,
    LINE_F2_EN,
    SIGNALS
};

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [MODE] = HAL_CODE(RX, "mode", 2, HAL_REQUIRED),
    [MODE_LOCKED] = HAL_FLAG(RX, "mode_locked", HAL_TRS_LOCK, HAL_REQUIRED),
    [RX_LOCKED] = HAL_FLAG(RX, "rx_locked", HAL_FRAME_LOCK, HAL_REQUIRED),
    [T_FORMAT] = HAL_CODE(RX, "t_format", 4, 0),
    [RX_M] = HAL_CODE(RX, "rx_m", 1, 0),
    [LEVEL_B] = HAL_CODE(RX, "level_b_3G", 1, 0),
    [A_VPID_VALID] = HAL_CODE(RX, "a_vpid_valid", 1, 0),
    [A_VPID] = HAL_CODE(RX, "a_vpid", 32, 0),
    [B_VPID_VALID] = HAL_CODE(RX, "b_vpid_valid", 1, 0),
    [B_VPID] = HAL_CODE(RX, "b_vpid", 32, 0),
    [CRC_ERR_A] = HAL_COUNT(RX, "crc_err_a", COUNTER_CRC_A),
    [CRC_ERR_B] = HAL_COUNT(RX, "crc_err_b", COUNTER_CRC_B),
    [NSP] = HAL_COUNT(RX, "nsp", COUNTER_REALIGNMENTS),
    /* The optional EDH processor's errcnt and std_locked, and whether its std is 625 lines. */
    [EDH_ERRCNT] = HAL_COUNT(RX, "edh_errcnt", COUNTER_EDH),
    [EDH_LOCKED] = HAL_CODE(RX, "edh_locked", 1, 0),
    [EDH_PAL] = HAL_CODE(RX, "edh_pal", 1, 0),
    [RXPLLLKDET] = HAL_FLAG(RX, "rxplllkdet", HAL_PLL, 0),
    [RXBUFSTATUS2] = HAL_COUNT(RX, "rxbufstatus2", COUNTER_BUFFER_ERRORS),
    [RST] = HAL_PULSE(RX, "rst", HAL_RESET_RX, 0),
    [FRAME_EN] = HAL_KNOB(RX, "frame_en", 1, HAL_SYNC_SWITCH),
    [MODE_HD] = HAL_SHOWN(RX, "mode_HD", 1),
    [MODE_SD] = HAL_SHOWN(RX, "mode_SD", 1),
    [MODE_3G] = HAL_SHOWN(RX, "mode_3G", 1),
    [LN_A] = HAL_SHOWN(RX, "ln_a", 11),
    [LN_B] = HAL_SHOWN(RX, "ln_b", 11),
    [TXPLLLKDET] = HAL_FLAG(TX, "txplllkdet", HAL_TX_PLL, HAL_REQUIRED),
    [TX_RATE_CHANGE_DONE] = HAL_FLAG(TX, "tx_rate_change_done", HAL_TX_READY, 0),
    [TX_SLEW] = HAL_FLAG(TX, "tx_slew", HAL_TX_SLEW_SD, 0),
    [CE_ALIGN_ERR] = HAL_FLAG(TX, "ce_align_err", HAL_TX_TIMING_ERROR, 0),
    [TXBUFSTATUS1] = HAL_COUNT(TX, "txbufstatus1", COUNTER_TX_BUFFER_ERRORS),
    [TX_MODE] = HAL_INPUT(TX, "tx_mode", 2, HAL_ALWAYS_POLLED),
    [LEVEL] = HAL_INPUT(TX, "level", 1, 0),
    [TXPLLREFSELDY] = HAL_INPUT(TX, "TXPLLREFSELDY", 0, 0),
    [GTXTXRESET] = HAL_PULSE(TX, "GTXTXRESET", HAL_RESET_TX, 0),
    [TXRESET_IN] = HAL_PULSE(TX, "txreset_in", HAL_RESET_TX, 0),
    [TX_RST] = HAL_PULSE(TX, "tx.rst", HAL_RESET_TX, 0),
    [INSERT_CRC] = HAL_KNOB(TX, "insert_crc", 1, HAL_INSERT_CRC),
    [INSERT_LN] = HAL_KNOB(TX, "insert_ln", 1, HAL_INSERT_LINE_NUMBERS),
    [INSERT_EDH] = HAL_KNOB(TX, "insert_edh", 1, HAL_INSERT_EDH),
    [ENABLE] = HAL_KNOB(TX, "enable", 1, HAL_INSERT_VPID),
    [OVERWRITE] = HAL_KNOB(TX, "overwrite", 1, HAL_OVERWRITE_VPID),
    [BYTE1] = HAL_INPUT(TX, "byte1", 8, 0),
    [BYTE2] = HAL_INPUT(TX, "byte2", 8, 0),
    [BYTE3] = HAL_INPUT(TX, "byte3", 8, 0),
    [BYTE4A] = HAL_INPUT(TX, "byte4a", 8, 0),
    [BYTE4B] = HAL_INPUT(TX, "byte4b", 8, 0),
    [LINE_F1] = HAL_INPUT(TX, "line_f1", 11, 0),
    [LINE_F2] = HAL_INPUT(TX, "line_f2", 11, 0),
    [LINE_F2_EN] = HAL_INPUT(TX, "line_f2_en", 1, 0),
};

static const struct hal_alias aliases[] = {{"sdi_mode", TX_MODE},
                                           {"GTXRXRESET", HAL_SIGNAL_TRANSCEIVER_RESET},
                                           {"RXEQMIX", HAL_SIGNAL_EQUALIZER},
                                           {"TXDIFFCTRL", HAL_SIGNAL_SWING},
                                           {"TXPREEMPHASIS", HAL_SIGNAL_PRE_EMPHASIS},
                                           {"TXPOSTEMPHASIS", HAL_SIGNAL_POST_EMPHASIS},
                                           {"daddr", HAL_SIGNAL_PORT_ADDRESS},
                                           {"di", HAL_SIGNAL_PORT_DATA},
                                           {"drpdo", HAL_SIGNAL_PORT_READ_DATA},
                                           {"den", HAL_SIGNAL_PORT_ENABLE},
                                           {"dwe", HAL_SIGNAL_PORT_WRITE},
                                           {"drdy", HAL_SIGNAL_PORT_DONE}};

/* This receiver has no input that limits its rate search. */
static const struct hal_coded coded[] = {{HAL_STANDARD, {TX_MODE}},
                                         {HAL_LEVEL_3G, {TX_MODE, LEVEL}},
                                         {HAL_FORMAT, {TX_MODE}},
                                         {HAL_VPID, {BYTE1, BYTE2, BYTE3, BYTE4A}}};

/* Tables 2 and 8: HD is 0 here, where other vendors have SD. */
static const enum sdi_standard modes[4] = {SDI_HD, SDI_SD, SDI_3G, SDI_STANDARD_UNKNOWN};

/* Table 3. The core counts whole lines, which are as long at 2048 samples as at 1920. */
static const struct sdi_timing t_formats[16] = {
    [0x0] = {0, 1035, false, 30}, [0x1] = {0, 1080, false, 25}, [0x2] = {0, 1080, false, 30},
    [0x3] = {0, 1080, false, 25}, [0x4] = {0, 1080, true, 30},  [0x5] = {0, 1080, true, 25},
    [0x6] = {0, 1080, true, 24},  [0x7] = {0, 720, true, 60},   [0x8] = {0, 1080, false, 24},
    [0x9] = {0, 720, true, 50},   [0xA] = {0, 720, true, 30},   [0xB] = {0, 720, true, 25},
    [0xC] = {0, 720, true, 24},   [0xD] = {0, 1080, true, 60},  [0xE] = {0, 1080, true, 50}};

static const struct sdi_timing edh_standards[2] = {{720, 486, false, 30}, {720, 576, false, 25}};

static void decode(const struct hal_values *values, struct reading *reading)
{
    if (!values->of[MODE_LOCKED])
        return; /* `mode` cycles during the search */
    enum sdi_standard standard = modes[values->of[MODE]];
    reading->lock = values->of[RX_LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = (struct sdi_link){
        standard, standard == SDI_3G ? hal_level(values, LEVEL_B) : SDI_LEVEL_NONE,
        hal_flag(values, RX_M)};
    hal_take_vpid(values, A_VPID_VALID, A_VPID, 32, 0, reading);
    if (standard == SDI_3G)
        hal_take_vpid(values, B_VPID_VALID, B_VPID, 32, 1, reading);
    reading->unknown_code = standard == SDI_STANDARD_UNKNOWN;
    if (reading->lock != HAL_LOCK_FULL)
        return;
    if (standard == SDI_SD && values->of[EDH_LOCKED] && hal_has(values, EDH_PAL))
        reading->timing = edh_standards[values->of[EDH_PAL]];
    if (standard >= SDI_HD && hal_has(values, T_FORMAT)) {
        reading->timing = t_formats[values->of[T_FORMAT]];
        reading->unknown_code = reading->timing.height == 0;
    }
}

static void decode_settings(const struct hal_values *values, struct hal_settings *settings)
{
    uint32_t vpid;
    if (hal_has(values, TX_MODE))
        hal_set_link(settings, modes[values->of[TX_MODE]], hal_level(values, LEVEL));
    if (hal_get_vpid(values, BYTE1, 8, &vpid))
        hal_set(settings, HAL_VPID, vpid);
}

static const char *suspicion(const struct hal_values *values)
{
    const uint32_t *of = values->of;
    if (of[RX_LOCKED] && !of[MODE_LOCKED])
        return "rx_locked is high without mode_locked, which the core never does. One of them "
               "probably has the wrong polarity: add or remove its '!'.";
    if (of[MODE_LOCKED] && !of[RX_LOCKED])
        return "mode_locked is high without rx_locked. If the source is in a common format, "
               "rx_locked probably has the wrong polarity: add or remove its '!'.";
    if (of[MODE_LOCKED] && modes[of[MODE]] == SDI_STANDARD_UNKNOWN)
        return "mode is 3, which the core never gives. Check its offset, bits and polarity.";
    if (hal_has(values, A_VPID) && !hal_has(values, A_VPID_VALID))
        return "a_vpid is not used without a_vpid_valid. Add that to the map.";
    return NULL;
}

/* The control module rewrites attributes on each change of mode, and so all through a search. */
static bool uses_port(const struct hal_values *values)
{
    return hal_flag(values, MODE_LOCKED) == SDI_NO ||
           hal_flag(values, TX_RATE_CHANGE_DONE) == SDI_NO;
}

static void encode(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure)
{
    (void)procedure;
    static const uint32_t codes[SDI_STANDARDS] = {[SDI_HD] = 0, [SDI_SD] = 1, [SDI_3G] = 2};
    hal_step_change(step, values, TX_MODE, codes[output->standard]);
    hal_step_change(step, values, LEVEL, output->level == SDI_LEVEL_B);
}

static void encode_vpid(uint32_t vpid, uint32_t vpid_b, const struct hal_values *values,
                        struct hal_step *step)
{
    hal_step_change_vpid(step, values, BYTE1, 8, vpid);
    hal_step_change(step, values, BYTE4B, vpid_b & 0xFF);
}

extern const struct sim_model sim_xilinx_triple_rate;

const struct hal_core hal_xilinx_triple_rate = {
    .name = "xilinx-triple-rate",
    .model = &sim_xilinx_triple_rate,
    HAL_TABLE(signals, signal_count, signals),
    HAL_TABLE(aliases, alias_count, aliases),
    HAL_TABLE(coded, coded_count, coded),
    .needs_reset_after_clock_loss = true,
    .decode = decode,
    .decode_settings = decode_settings,
    .suspicion = suspicion,
    .uses_port = uses_port,
    .transmitter = {.fastest = SDI_3G,
                    .clock_select = TXPLLREFSELDY,
                    .clock_resets = {GTXTXRESET, TXRESET_IN},
                    .vpid_lines = {LINE_F1, LINE_F2, LINE_F2_EN},
                    .encode = encode,
                    .encode_vpid = encode_vpid},
};
