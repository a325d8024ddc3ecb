/* AMD's SMPTE UHD-SDI subsystems: the receiver (PG290) and the transmitter (PG289). The maps
 * amd-uhd-sdi and amd-uhd-sdi-tx place their signals. */
#include "core/hal/regs/core.h"
#include "core/hal/regs/cores/amd_vtc.h"

enum { Y_STREAMS = 8 };

enum {
    MODE = HAL_FIRST_CORE_SIGNAL,
    MODE_LOCKED,
    LEVEL_B,
    ACTIVE_STREAMS,
    T_LOCKED,
    T_SCAN,
    T_FAMILY,
    T_RATE,
    BIT_RATE,
    VPID_VALID,
    VPID,
    VPID_B_VALID,
    VPID_B,
    CRC_ERRCNT,
    CRC_FLAGS,
    EDH_INCLUDED,
    EDH_ERRCNT,
    EDH_STATUS,
    CHANGE_DONE,
    CHANGE_FAIL,
    RESET_DONE,
    DRP_FAIL,
    PLL_LOCKS,
    OVERFLOW_FLAG,
    UNDERFLOW_FLAG,
    SRST,
    /* The settings that a soft reset wipes, in the order in which they are put back. */
    EDH_ERRCNT_EN,
    LOCK_WINDOW,
    INTERRUPT_EN,
    MODULE_OPTIONS,
    FORCED_MODE,
    MODE_EN,
    MODE_DET_EN,
    BRIDGE_CTRL,
    CORE_EN,

    TX_CHANGE_DONE,
    TX_CHANGE_FAIL,
    TX_RESET_DONE,
    TX_SLEW,
    TX_DRP_FAIL,
    TX_PLL_LOCKS,
    TX_OVERFLOW,
    TX_UNDERFLOW,
    TX_SRST,
    /* The same for the transmitter. */
    TX_INTERRUPT_EN,
    TX_LINE_F1,
    TX_LINE_F2,
    TX_VPID,
    TX_C_VPID = TX_VPID + Y_STREAMS,
    TX_F2_EN = TX_C_VPID + Y_STREAMS,
    TX_HFR,
    TX_YCBCR444,
    TX_C_VPID_EN,
    TX_MODE,
    TX_M,
    TX_MUX_PATTERN,
    TX_INSERT_CRC,
    TX_INSERT_ST352,
    TX_OVERWRITE_ST352,
    TX_INSERT_LN,
    TX_INSERT_EDH,
    TX_MODULE_OPTIONS,
    TX_BRIDGE_CTRL,
    TX_CORE_EN,

    VTC_FIRST, /* each enum amd_vtc_register */
    VTC_PIXELS_PER_CLOCK = VTC_FIRST + AMD_VTC_REGISTERS,
    SIGNALS
};

_Static_assert((int)SIGNALS <= HAL_MAX_SIGNALS, "a channel has room for every signal");

#define VPID_OF(signal, stream) [signal] = HAL_INPUT(TX, "tx_st352_data_ds" #stream, 32, 0)
#define VTC(reg, name) [VTC_FIRST + (reg)] = HAL_INPUT(TX, "vtc." name, 32, HAL_NEVER_READ)

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [MODE] = HAL_CODE(RX, "rx_mode", 3, HAL_REQUIRED),
    [MODE_LOCKED] = HAL_FLAG(RX, "rx_mode_locked", HAL_TRS_LOCK, HAL_REQUIRED),
    [LEVEL_B] = HAL_CODE(RX, "rx_3g_level_b", 1, 0),
    [ACTIVE_STREAMS] = HAL_SHOWN(RX, "rx_active_streams", 3),
    [T_LOCKED] = HAL_FLAG(RX, "rx_t_locked", HAL_FRAME_LOCK, HAL_REQUIRED),
    [T_SCAN] = HAL_CODE(RX, "rx_t_scan", 1, 0),
    [T_FAMILY] = HAL_CODE(RX, "rx_t_family", 4, 0),
    [T_RATE] = HAL_CODE(RX, "rx_t_rate", 4, 0),
    [BIT_RATE] = HAL_CODE(RX, "rx_bit_rate", 1, 0),
    [VPID_VALID] = HAL_CODE(RX, "rx_st352_vld_ds1", 1, 0),
    [VPID] = HAL_CODE(RX, "rx_st352_data_ds1", 32, 0),
    [VPID_B_VALID] = HAL_CODE(RX, "rx_st352_vld_ds3", 1, 0),
    [VPID_B] = HAL_CODE(RX, "rx_st352_data_ds3", 32, 0),
    [CRC_ERRCNT] = HAL_COUNT(RX, "rx_crc_errcnt", COUNTER_CRC),
    [CRC_FLAGS] = HAL_COUNT(RX, "rx_crc_err_ds", HAL_MEANS_NOTHING),
    [EDH_INCLUDED] = HAL_CODE(RX, "edh_included", 1, 0),
    [EDH_ERRCNT] = HAL_COUNT(RX, "rx_edh_errcnt", COUNTER_EDH),
    [EDH_STATUS] = HAL_SHOWN(RX, "rx_edh_sts", 0),
    [CHANGE_DONE] = HAL_SHOWN(RX, "rx_change_done", 1),
    [CHANGE_FAIL] = HAL_FLAG(RX, "rx_change_fail", HAL_RX_TRANSCEIVER_FAILED, 0),
    [RESET_DONE] = HAL_SHOWN(RX, "gt_rx_resetdone", 1),
    [DRP_FAIL] = HAL_FLAG(RX, "rx_drp_fail", HAL_RX_TRANSCEIVER_FAILED, 0),
    /* QPLL0, QPLL1 and the CPLL. The board decides which it uses, so any one will do. */
    [PLL_LOCKS] = HAL_ROW(RX, "rx_pll_locks", HAL_STATUS, 3, HAL_PLL, 0),
    [OVERFLOW_FLAG] = HAL_COUNT(RX, "rx_overflow", COUNTER_OVERFLOWS),
    [UNDERFLOW_FLAG] = HAL_COUNT(RX, "rx_underflow", COUNTER_UNDERFLOWS),
    [SRST] = HAL_PULSE(RX, "srst", HAL_RESET_RX, 0),
    [EDH_ERRCNT_EN] = HAL_INPUT(RX, "rx_edh_errcnt_en", 0, HAL_ALWAYS_POLLED),
    [LOCK_WINDOW] = HAL_INPUT(RX, "video_lock_window", 0, 0),
    [INTERRUPT_EN] = HAL_INPUT(RX, "interrupt_en", 0, 0),
    [MODULE_OPTIONS] = HAL_INPUT(RX, "module_options", 0, 0),
    [FORCED_MODE] = HAL_INPUT(RX, "rx_forced_mode", 3, 0),
    [MODE_EN] = HAL_INPUT(RX, "rx_mode_en", 6, 0),
    [MODE_DET_EN] = HAL_INPUT(RX, "rx_mode_det_en", 1, HAL_ALWAYS_POLLED),
    [BRIDGE_CTRL] = HAL_INPUT(RX, "bridge_ctrl", 0, 0),
    [CORE_EN] = HAL_INPUT(RX, "sdirx_ss_en", 1, HAL_ALWAYS_POLLED),

    [TX_CHANGE_DONE] = HAL_SHOWN(TX, "tx_change_done", 1),
    [TX_CHANGE_FAIL] = HAL_FLAG(TX, "tx_change_fail", HAL_TX_TRANSCEIVER_FAILED, 0),
    [TX_RESET_DONE] = HAL_FLAG(TX, "gt_tx_resetdone", HAL_TX_READY, HAL_REQUIRED),
    [TX_SLEW] = HAL_FLAG(TX, "tx_slew", HAL_TX_SLEW_SD, 0),
    [TX_DRP_FAIL] = HAL_FLAG(TX, "tx_drp_fail", HAL_TX_TRANSCEIVER_FAILED, 0),
    [TX_PLL_LOCKS] = HAL_ROW(TX, "tx_pll_locks", HAL_STATUS, 3, HAL_TX_PLL, 0),
    [TX_OVERFLOW] = HAL_COUNT(TX, "tx_overflow", COUNTER_TX_OVERFLOWS),
    [TX_UNDERFLOW] = HAL_COUNT(TX, "tx_underflow", COUNTER_TX_UNDERFLOWS),
    [TX_SRST] = HAL_PULSE(TX, "tx.srst", HAL_RESET_TX, 0),
    [TX_INTERRUPT_EN] = HAL_INPUT(TX, "tx.interrupt_en", 0, 0),
    [TX_LINE_F1] = HAL_INPUT(TX, "tx_st352_line_f1", 11, 0),
    [TX_LINE_F2] = HAL_INPUT(TX, "tx_st352_line_f2", 11, 0),
    VPID_OF(TX_VPID, 1),
    VPID_OF(TX_VPID + 1, 3),
    VPID_OF(TX_VPID + 2, 5),
    VPID_OF(TX_VPID + 3, 7),
    VPID_OF(TX_VPID + 4, 9),
    VPID_OF(TX_VPID + 5, 11),
    VPID_OF(TX_VPID + 6, 13),
    VPID_OF(TX_VPID + 7, 15),
    VPID_OF(TX_C_VPID, 2),
    VPID_OF(TX_C_VPID + 1, 4),
    VPID_OF(TX_C_VPID + 2, 6),
    VPID_OF(TX_C_VPID + 3, 8),
    VPID_OF(TX_C_VPID + 4, 10),
    VPID_OF(TX_C_VPID + 5, 12),
    VPID_OF(TX_C_VPID + 6, 14),
    VPID_OF(TX_C_VPID + 7, 16),
    [TX_F2_EN] = HAL_INPUT(TX, "tx_st352_f2_en", 1, 0),
    [TX_HFR] = HAL_INPUT(TX, "tx_hfr", 1, 0),
    [TX_YCBCR444] = HAL_INPUT(TX, "tx_ycbcr444", 1, 0),
    [TX_C_VPID_EN] = HAL_INPUT(TX, "tx_st352_c_en", 1, 0),
    [TX_MODE] = HAL_INPUT(TX, "tx_mode", 3, HAL_ALWAYS_POLLED),
    [TX_M] = HAL_INPUT(TX, "tx_m", 1, 0),
    [TX_MUX_PATTERN] = HAL_INPUT(TX, "tx_mux_pattern", 3, 0),
    [TX_INSERT_CRC] = HAL_KNOB(TX, "tx_insert_crc", 1, HAL_INSERT_CRC),
    [TX_INSERT_ST352] = HAL_KNOB(TX, "tx_insert_st352", 1, HAL_INSERT_VPID),
    [TX_OVERWRITE_ST352] = HAL_KNOB(TX, "tx_overwrite_st352", 1, HAL_OVERWRITE_VPID),
    [TX_INSERT_LN] = HAL_KNOB(TX, "tx_insert_ln", 1, HAL_INSERT_LINE_NUMBERS),
    [TX_INSERT_EDH] = HAL_KNOB(TX, "tx_insert_edh", 1, HAL_INSERT_EDH),
    [TX_MODULE_OPTIONS] = HAL_INPUT(TX, "tx.module_options", 0, 0),
    [TX_BRIDGE_CTRL] = HAL_INPUT(TX, "tx.bridge_ctrl", 0, 0),
    [TX_CORE_EN] = HAL_INPUT(TX, "sditx_ss_en", 1, HAL_ALWAYS_POLLED),

    VTC(AMD_VTC_CONTROL, "control"),
    VTC(AMD_VTC_ACTIVE_SIZE, "active_size"),
    VTC(AMD_VTC_ENCODING, "encoding"),
    VTC(AMD_VTC_POLARITY, "polarity"),
    VTC(AMD_VTC_HSIZE, "hsize"),
    VTC(AMD_VTC_VSIZE, "vsize"),
    VTC(AMD_VTC_HSYNC, "hsync"),
    VTC(AMD_VTC_F0_VBLANK_H, "f0_vblank_h"),
    VTC(AMD_VTC_F0_VSYNC, "f0_vsync"),
    VTC(AMD_VTC_F0_VSYNC_H, "f0_vsync_h"),
    VTC(AMD_VTC_F1_VBLANK_H, "f1_vblank_h"),
    VTC(AMD_VTC_F1_VSYNC, "f1_vsync"),
    VTC(AMD_VTC_F1_VSYNC_H, "f1_vsync_h"),
    VTC(AMD_VTC_F1_ACTIVE_SIZE, "f1_active_size"),
    [VTC_PIXELS_PER_CLOCK] = HAL_SHOWN(TX, "vtc.pixels_per_clock", 3),
};

static const struct hal_coded coded[] = {{HAL_RATES, {CORE_EN, MODE_EN, MODE_DET_EN}},
                                         {HAL_FORCED_RATE, {CORE_EN, FORCED_MODE, MODE_DET_EN}},
                                         {HAL_STANDARD, {TX_CORE_EN, TX_MODE, TX_MUX_PATTERN}},
                                         {HAL_LEVEL_3G, {TX_CORE_EN, TX_MODE, TX_MUX_PATTERN}},
                                         {HAL_FORMAT, {TX_CORE_EN, TX_MODE, TX_MUX_PATTERN}},
                                         {HAL_VPID, {TX_VPID}}};

enum { TX_MODE_LEVEL_B = 3, MUX_LEVEL_B = 1, MUX_EIGHT_STREAMS = 2, MUX_FOUR_STREAMS = 3 };
enum { MODE_12G_FRACTIONAL = 6, CRC_ERRCNT_END = 0xFFFF };

static const enum sdi_standard modes[8] = {
    [0] = SDI_HD, [1] = SDI_SD, [2] = SDI_3G, [4] = SDI_6G, [5] = SDI_12G, [6] = SDI_12G};

static const uint32_t mode_codes[] = {[SDI_HD] = 0, [SDI_SD] = 1,  [SDI_3G] = 2,
                                      [SDI_6G] = 4, [SDI_12G] = 5, [HAL_FORCED_12G_FRACTIONAL] = 6};

/* Bits of rx_mode_en. 12G has one for each of its two bit rates. */
static const uint32_t search_bits[SDI_STANDARDS] = {
    [SDI_HD] = 0x01, [SDI_SD] = 0x02, [SDI_3G] = 0x04, [SDI_6G] = 0x08, [SDI_12G] = 0x30};

static const struct sdi_timing families[16] = {
    [0] = {.width = 1920, .height = 1080}, [1] = {.width = 1280, .height = 720},
    [2] = {.width = 2048, .height = 1080}, [3] = {.width = 1920, .height = 1080},
    [8] = {720, 486, false, 30},           [9] = {720, 576, false, 25}};

/* As in ST 352, but for codes 1 and C, which are the other way round. */
static const struct sdi_rate t_rates[16] = {
    [0x1] = {96, false},  [0x2] = {24, true},   [0x3] = {24, false}, [0x4] = {48, true},
    [0x5] = {25, false},  [0x6] = {30, true},   [0x7] = {30, false}, [0x8] = {48, false},
    [0x9] = {50, false},  [0xA] = {60, true},   [0xB] = {60, false}, [0xC] = {96, true},
    [0xD] = {100, false}, [0xE] = {120, false}, [0xF] = {120, true}};

static void decode_transport(const struct hal_values *values, struct reading *reading)
{
    if (!hal_has(values, T_FAMILY) || !hal_has(values, T_RATE) || !hal_has(values, T_SCAN))
        return;
    struct sdi_timing timing = families[values->of[T_FAMILY]];
    bool sd_family = timing.rate != 0;
    if (!sd_family) {
        struct sdi_rate rate = t_rates[values->of[T_RATE]];
        timing.rate = rate.whole;
        timing.progressive = values->of[T_SCAN];
        if (rate.whole && reading->link.standard != SDI_12G)
            reading->link.fractional = sdi_answer_of(rate.fractional);
    }
    if (timing.height && timing.rate && sd_family == (reading->link.standard == SDI_SD))
        reading->timing = timing;
    else
        reading->unknown_code = true;
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    reading->disabled = hal_flag(values, CORE_EN) == SDI_NO;
    /* With a forced mode, rx_mode_locked stays high even without a cable. */
    bool rate_lock = values->of[MODE_LOCKED] &&
                     (values->of[T_LOCKED] || hal_flag(values, MODE_DET_EN) != SDI_NO);
    reading->details.flags[HAL_TRS_LOCK] = sdi_answer_of(rate_lock);
    if (reading->disabled || !rate_lock)
        return;

    enum sdi_standard standard = modes[values->of[MODE]];
    reading->lock = values->of[T_LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = (struct sdi_link){
        standard, standard == SDI_3G ? hal_level(values, LEVEL_B) : SDI_LEVEL_NONE,
        standard == SDI_12G ? sdi_answer_of(values->of[MODE] == MODE_12G_FRACTIONAL)
                            : hal_flag(values, BIT_RATE)};
    hal_take_vpid(values, VPID_VALID, VPID, 32, 0, reading);
    hal_take_vpid(values, VPID_B_VALID, VPID_B, 32, 1, reading);
    reading->unknown_code = standard == SDI_STANDARD_UNKNOWN;
    if (reading->lock == HAL_LOCK_FULL && !reading->unknown_code)
        decode_transport(values, reading);
}

static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    struct tally *tallies = reading->tallies;
    struct tally flags = by_signal[CRC_FLAGS];
    /* The sources do not say whether the count wraps. Should it stick, the flags still speak. */
    if (values->of[CRC_ERRCNT] == CRC_ERRCNT_END && tallies[COUNTER_CRC].count == 0 &&
        flags.count) {
        tallies[COUNTER_CRC].count = 1;
        tallies[COUNTER_CRC].saturated = true;
    }
    /* Data streams 1 to 4 are Y and C of link A, then of link B. Above 3G they are not. */
    static const enum counter streams[] = {COUNTER_CRC_A_Y, COUNTER_CRC_A_C, COUNTER_CRC_B_Y,
                                           COUNTER_CRC_B_C};
    for (unsigned i = 0; i < 4 && reading->link.standard < SDI_6G; i++)
        tallies[streams[i]] =
            (struct tally){.count = flags.risen >> i & 1, .precision = flags.precision};

    bool counting =
        hal_flag(values, EDH_INCLUDED) != SDI_NO && hal_flag(values, EDH_ERRCNT_EN) != SDI_NO;
    if (!counting && !tallies[COUNTER_EDH].count)
        tallies[COUNTER_EDH] = (struct tally){0};
}

static void decode_settings(const struct hal_values *values, struct hal_settings *settings)
{
    const uint32_t *of = values->of;
    uint32_t rates = 0, vpid;
    for (unsigned standard = SDI_SD; standard < SDI_STANDARDS; standard++)
        rates |= of[MODE_EN] & search_bits[standard] ? 1U << standard : 0;
    if (hal_has(values, MODE_EN))
        hal_set(settings, HAL_RATES, rates);
    uint32_t forced =
        of[FORCED_MODE] == MODE_12G_FRACTIONAL ? HAL_FORCED_12G_FRACTIONAL : modes[of[FORCED_MODE]];
    if (hal_has(values, FORCED_MODE) && hal_has(values, MODE_DET_EN) && (forced || of[MODE_DET_EN]))
        hal_set(settings, HAL_FORCED_RATE, of[MODE_DET_EN] ? 0 : forced);

    /* For a moment, AMD's driver may leave level B as mode 2 with this pattern. */
    bool level_b = of[TX_MODE] == TX_MODE_LEVEL_B || of[TX_MUX_PATTERN] == MUX_LEVEL_B;
    if (hal_has(values, TX_MODE))
        hal_set_link(settings, of[TX_MODE] == TX_MODE_LEVEL_B ? SDI_3G : modes[of[TX_MODE]],
                     level_b ? SDI_LEVEL_B : SDI_LEVEL_A);
    if (hal_get_vpid(values, TX_VPID, 32, &vpid))
        hal_set(settings, HAL_VPID, vpid);
}

static const char *suspicion(const struct hal_values *values)
{
    const uint32_t *of = values->of;
    if (hal_flag(values, CORE_EN) == SDI_NO)
        return "sdirx_ss_en is 0, so the core is switched off. The board's own software "
               "switches it on; if it has, 'base' or 'offset' is wrong.";
    if (of[MODE_LOCKED] && modes[of[MODE]] == SDI_STANDARD_UNKNOWN)
        return "rx_mode has a code that the core never gives. Check 'base' and 'offset'.";
    if (of[T_LOCKED] && !of[MODE_LOCKED])
        return "rx_t_locked is high without rx_mode_locked. Check 'base' and 'offset'.";
    return NULL;
}

/* The soft reset wipes the core's registers, which would leave it switched off. */
static void plan_reset(unsigned reset, unsigned last_setting, const struct hal_values *values,
                       struct hal_procedure *procedure)
{
    struct hal_step *assert_reset = hal_procedure_add(procedure, HAL_BEGIN, "assert the reset");
    hal_step_put(assert_reset, values, reset, 1);
    assert_reset->hold_ms = HAL_RESET_HOLD_MS;
    assert_reset->unverified = true;
    hal_step_put(hal_procedure_end(procedure, assert_reset, "release the reset"), values, reset, 0);
    struct hal_step *restore = hal_procedure_end(procedure, assert_reset, "restore the settings");
    for (unsigned signal = reset + 1; signal <= last_setting; signal++)
        hal_step_put(restore, values, signal, values->of[signal]);
    if (!hal_has(values, last_setting))
        hal_procedure_refuse(procedure, "the map lacks '%s', so the core could not be restarted",
                             signals[last_setting].name);
}

/* The core is off while its search changes, as AMD's own drivers have it. */
static void plan_search(const struct hal_settings *given, const struct hal_values *values,
                        struct hal_procedure *procedure)
{
    struct hal_step *stop = hal_procedure_add(procedure, HAL_BEGIN, "stop the core");
    hal_step_put(stop, values, CORE_EN, 0);
    struct hal_step *search = hal_procedure_add(procedure, HAL_CHANGE, "set the rates to search");
    uint32_t mode_en = 0, forced = given->of[HAL_FORCED_RATE];
    for (unsigned standard = SDI_SD; standard < SDI_STANDARDS; standard++)
        mode_en |= given->of[HAL_RATES] >> standard & 1 ? search_bits[standard] : 0;
    if (mode_en)
        hal_step_change(search, values, MODE_EN, mode_en);
    if (forced)
        hal_step_change(search, values, FORCED_MODE, mode_codes[forced]);
    /* A list of one rate is searched and not forced, so that rx_mode_locked keeps its meaning. */
    hal_step_change(search, values, MODE_DET_EN, !forced);
    hal_step_put(hal_procedure_end(procedure, stop, "start the core"), values, CORE_EN,
                 values->of[CORE_EN]);
}

static bool plan(const struct hal_request *request, const struct hal_values *values,
                 struct hal_procedure *procedure)
{
    if (request->type == HAL_RESET_RX)
        plan_reset(SRST, CORE_EN, values, procedure);
    if (request->type == HAL_RESET_TX)
        plan_reset(TX_SRST, TX_CORE_EN, values, procedure);
    if (request->type == HAL_SET_RX_RATES || request->type == HAL_FORCE_RX_RATE)
        plan_search(&request->given, values, procedure);
    return procedure->count > 0;
}

/* As XV_SdiTx_StreamStart() and XV_SdiTxSs_StreamStart() leave it. Each format is sent at the
 * lowest rate that has room for it, which makes it 4:2:2 with 10 bits. */
static void encode(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure)
{
    bool level_b = output->level == SDI_LEVEL_B;
    uint32_t mode = level_b ? TX_MODE_LEVEL_B : mode_codes[output->standard];
    if (!output->format && mode == values->of[TX_MODE])
        return; /* the multiplex belongs to the picture, which stays */
    bool high_rate = output->format && output->format->rate.whole >= 96;
    uint32_t mux = level_b ? MUX_LEVEL_B : 0;
    if (output->standard >= SDI_6G)
        mux = high_rate ? MUX_FOUR_STREAMS : MUX_EIGHT_STREAMS;
    if (high_rate && !hal_has(values, TX_HFR))
        hal_procedure_refuse(procedure, "%s needs 'tx_hfr', which the map lacks",
                             output->format->name);
    hal_step_change(step, values, TX_MODE, mode);
    hal_step_change(step, values, TX_MUX_PATTERN, mux);
    hal_step_change(step, values, TX_HFR, high_rate);
    if (output->format)
        hal_step_change(step, values, TX_YCBCR444, 0);
}

/* Every stream gets one, as from AMD's driver. In level B, it counts them up in byte 4. */
static void encode_vpid(uint32_t vpid, uint32_t vpid_b, const struct hal_values *values,
                        struct hal_step *step)
{
    for (unsigned i = 0; i < Y_STREAMS; i++) {
        uint32_t own = vpid | (vpid_b - vpid) * (i % 4);
        hal_step_change_vpid(step, values, TX_VPID + i, 32, own);
        if (values->of[TX_C_VPID_EN])
            hal_step_change_vpid(step, values, TX_C_VPID + i, 32, own);
    }
}

static void add_timing(const struct hal_output *output, const struct hal_settings *before,
                       const struct hal_values *values, struct hal_procedure *procedure)
{
    static const struct amd_vtc_signals places = {VTC_FIRST, VTC_PIXELS_PER_CLOCK, TX_RESET_DONE,
                                                  TX_BRIDGE_CTRL};
    amd_vtc_plan(&places, output, before, values, procedure);
}

extern const struct sim_model sim_amd_uhd_sdi;

const struct hal_core hal_amd_uhd_sdi = {
    .name = "amd-uhd-sdi",
    .model = &sim_amd_uhd_sdi,
    HAL_TABLE(signals, signal_count, signals),
    HAL_TABLE(coded, coded_count, coded),
    .counters_zeroed_on_lock = true,
    .decode = decode,
    .decode_settings = decode_settings,
    .count = count,
    .suspicion = suspicion,
    .plan = plan,
    .transmitter = {.fastest = SDI_12G,
                    .clock_select = TX_M,
                    .select_is_fractional = true,
                    .enable = TX_CORE_EN,
                    .vpid_lines = {TX_LINE_F1, TX_LINE_F2, TX_F2_EN},
                    .encode = encode,
                    .encode_vpid = encode_vpid,
                    .add_timing = add_timing},
};
