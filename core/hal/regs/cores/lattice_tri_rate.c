/* Lattice's Tri-Rate SDI PHY, with the SERDES and the pattern generator of its sample design.
 * Table numbers are its user's guide's. */
#include "core/base/alloc.h"
#include "core/hal/regs/core.h"

enum {
    VID_ACTIVE = HAL_FIRST_CORE_SIGNAL,
    RX_HD_SDN,
    RX_TG_HDN,
    RX_LB_LAN,
    VID_FORMAT,
    FRAME_FORMAT,
    RX_FRACTIONAL,
    RX_LOS,
    RX_LOL,
    EAV_ERROR,
    SAV_ERROR,
    Y1_CRC_ERROR,
    C1_CRC_ERROR,
    Y2_CRC_ERROR,
    C2_CRC_ERROR,
    VPID1_OUT,
    VP1_VALID,
    VP1_CSERR,
    VP1_PARERR,
    VP1_LINEOK,
    VPID2_OUT,
    VP2_VALID,
    VP2_CSERR,
    VP2_PARERR,
    VP2_LINEOK,
    LN1_OUT,
    LN2_OUT,
    RX_RATE,
    RSTN,
    PLL_LOL,
    HD_SDN_IN,
    TG_HDN_IN,
    LB_LAN_IN,
    TX_REFCLK_SEL,
    TXD_LDR_EN,
    SD8B_MODE,
    VPID1_IN,
    VPID2_IN,
    PG_STD_NUM,
    PATHO_CBN,
    PATHO_CB_TYPE,
    SIGNALS
};

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [VID_ACTIVE] = HAL_FLAG(RX, "vid_active", HAL_TRS_LOCK, HAL_REQUIRED),
    [RX_HD_SDN] = HAL_CODE(RX, "rx_hd_sdn", 1, HAL_REQUIRED),
    [RX_TG_HDN] = HAL_CODE(RX, "rx_tg_hdn", 1, HAL_REQUIRED),
    [RX_LB_LAN] = HAL_CODE(RX, "rx_lb_lan", 1, 0),
    [VID_FORMAT] = HAL_CODE(RX, "vid_format", 2, 0),
    [FRAME_FORMAT] = HAL_CODE(RX, "frame_format", 3, 0),
    /* Not a port: the clock comparison that the guide suggests building beside the core. */
    [RX_FRACTIONAL] = HAL_CODE(RX, "rx_fractional", 1, 0),
    [RX_LOS] = HAL_FLAG(RX, "rx_los", HAL_CARRIER, HAL_ACTIVE_LOW),
    [RX_LOL] = HAL_FLAG(RX, "rx_lol", HAL_PLL, HAL_ACTIVE_LOW),
    [EAV_ERROR] = HAL_COUNT(RX, "eav_error", COUNTER_EAV),
    [SAV_ERROR] = HAL_COUNT(RX, "sav_error", COUNTER_SAV),
    [Y1_CRC_ERROR] = HAL_COUNT(RX, "y1_crc_error", COUNTER_CRC_A_Y),
    [C1_CRC_ERROR] = HAL_COUNT(RX, "c1_crc_error", COUNTER_CRC_A_C),
    [Y2_CRC_ERROR] = HAL_COUNT(RX, "y2_crc_error", COUNTER_CRC_B_Y),
    [C2_CRC_ERROR] = HAL_COUNT(RX, "c2_crc_error", COUNTER_CRC_B_C),
    [VPID1_OUT] = HAL_CODE(RX, "vpid1_out", 32, 0),
    [VP1_VALID] = HAL_CODE(RX, "vp1_valid", 1, 0),
    [VP1_CSERR] = HAL_FLAG(RX, "vp1_cserr", HAL_VPID_CHECKSUM_ERROR, 0),
    [VP1_PARERR] = HAL_FLAG(RX, "vp1_parerr", HAL_VPID_PARITY_ERROR, 0),
    [VP1_LINEOK] = HAL_FLAG(RX, "vp1_lineok", HAL_VPID_LINE_OK, 0),
    [VPID2_OUT] = HAL_CODE(RX, "vpid2_out", 32, 0),
    [VP2_VALID] = HAL_CODE(RX, "vp2_valid", 1, 0),
    [VP2_CSERR] = HAL_FLAG(RX, "vp2_cserr", HAL_B_VPID_CHECKSUM_ERROR, 0),
    [VP2_PARERR] = HAL_FLAG(RX, "vp2_parerr", HAL_B_VPID_PARITY_ERROR, 0),
    [VP2_LINEOK] = HAL_FLAG(RX, "vp2_lineok", HAL_B_VPID_LINE_OK, 0),
    [LN1_OUT] = HAL_SHOWN(RX, "ln1_out", 11),
    [LN2_OUT] = HAL_SHOWN(RX, "ln2_out", 11),
    [RX_RATE] = HAL_INPUT(RX, "rx_rate", 3, 0),
    [RSTN] = HAL_PULSE(BOTH, "rstn", HAL_RESET_RX, HAL_ACTIVE_LOW | HAL_RESETS_BOTH),
    [PLL_LOL] = HAL_FLAG(TX, "pll_lol", HAL_TX_PLL, HAL_ACTIVE_LOW | HAL_REQUIRED),
    [HD_SDN_IN] = HAL_INPUT(TX, "hd_sdn_in", 1, 0),
    [TG_HDN_IN] = HAL_INPUT(TX, "tg_hdn_in", 1, 0),
    [LB_LAN_IN] = HAL_INPUT(TX, "lb_lan_in", 1, 0),
    /* Not a port: picks the reference of the quad's one transmit PLL. */
    [TX_REFCLK_SEL] = HAL_INPUT(TX, "tx_refclk_sel", 0, 0),
    [TXD_LDR_EN] = HAL_INPUT(TX, "txd_ldr_en", 1, 0),
    [SD8B_MODE] = HAL_SHOWN(TX, "sd8b_mode", 1),
    [VPID1_IN] = HAL_INPUT(TX, "vpid1_in", 32, 0),
    [VPID2_IN] = HAL_INPUT(TX, "vpid2_in", 32, 0),
    [PG_STD_NUM] = HAL_INPUT(TX, "pg_std_num", 5, 0),
    [PATHO_CBN] = HAL_INPUT(TX, "patho_cbn", 1, 0),
    [PATHO_CB_TYPE] = HAL_INPUT(TX, "patho_cb_type", 2, 0),
};

static const struct hal_coded coded[] = {{HAL_RATES, {RX_RATE}},
                                         {HAL_STANDARD, {HD_SDN_IN, TG_HDN_IN}},
                                         {HAL_LEVEL_3G, {HD_SDN_IN, TG_HDN_IN, LB_LAN_IN}},
                                         {HAL_FORMAT, {HD_SDN_IN, TG_HDN_IN}},
                                         {HAL_VPID, {VPID1_IN}},
                                         {HAL_PATTERN, {PATHO_CBN, PATHO_CB_TYPE}}};

/* Table 5-1, as far as it is 4:2:2. The same numbers give the 1/1.001 rates on that clock. */
static const struct generated {
    enum sdi_standard standard;
    uint32_t number;
    struct sdi_timing picture;
} generated[] = {{SDI_SD, 0, {720, 486, false, 30}},   {SDI_SD, 1, {720, 576, false, 25}},
                 {SDI_HD, 0, {1920, 1035, false, 30}}, {SDI_HD, 2, {1920, 1080, true, 30}},
                 {SDI_HD, 3, {1920, 1080, false, 30}}, {SDI_HD, 4, {1920, 1080, true, 25}},
                 {SDI_HD, 5, {1920, 1080, false, 25}}, {SDI_HD, 6, {1920, 1080, true, 24}},
                 {SDI_HD, 7, {1280, 720, true, 60}},   {SDI_HD, 8, {2048, 1080, true, 24}},
                 {SDI_3G, 0, {1920, 1080, true, 60}},  {SDI_3G, 1, {1920, 1080, true, 50}}};

/* Table 5-2, by patho_cbn and patho_cb_type. */
static const enum hal_pattern patterns[2][4] = {
    {HAL_BARS_100, HAL_BARS_75, HAL_BARS_SMPTE, HAL_BARS_SMPTE},
    {HAL_CHECKFIELD, HAL_CHECKFIELD_EQUALIZER, HAL_CHECKFIELD_PLL, HAL_PATTERNS}};

static enum sdi_standard standard_of(const struct hal_values *values, unsigned hd, unsigned three_g)
{
    if (!values->of[hd])
        return SDI_SD;
    return values->of[three_g] ? SDI_3G : SDI_HD;
}

/* Table 2-1. */
static void decode_format(const struct hal_values *values, struct reading *reading)
{
    static const unsigned heights[4] = {0, 720, 1035, 1080};
    static const struct sdi_timing frames[8] = {
        [1] = {0, 0, true, 24},  [2] = {0, 0, true, 25},  [3] = {0, 0, true, 30},
        [4] = {0, 0, false, 25}, [5] = {0, 0, false, 30}, [6] = {0, 0, true, 50},
        [7] = {0, 0, true, 60}};
    struct sdi_timing timing = frames[values->of[FRAME_FORMAT]];
    bool sd = values->of[VID_FORMAT] == 0;
    reading->unknown_code = !timing.rate || sd != (reading->link.standard == SDI_SD);
    if (reading->unknown_code)
        return;
    timing.height = sd ? (timing.rate == 25 ? 576 : 486) : heights[values->of[VID_FORMAT]];
    reading->timing = timing;
    reading->may_be_psf = timing.progressive;
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    if (!values->of[VID_ACTIVE])
        return; /* the rate outputs follow the scan */
    enum sdi_standard standard = standard_of(values, RX_HD_SDN, RX_TG_HDN);
    reading->lock = HAL_LOCK_FULL;
    reading->link = (struct sdi_link){
        standard, standard == SDI_3G ? hal_level(values, RX_LB_LAN) : SDI_LEVEL_NONE,
        hal_flag(values, RX_FRACTIONAL)};
    if (standard != SDI_SD)
        hal_take_vpid(values, VP1_VALID, VPID1_OUT, 32, 0, reading);
    if (reading->link.level == SDI_LEVEL_B)
        hal_take_vpid(values, VP2_VALID, VPID2_OUT, 32, 1, reading);
    if (hal_has(values, VID_FORMAT) && hal_has(values, FRAME_FORMAT))
        decode_format(values, reading);
}

static const struct sdi_format *format_of(const struct generated *row, bool fractional_clock)
{
    struct sdi_timing picture = row->picture;
    bool fractional = row->standard == SDI_SD ? picture.rate == 30 : fractional_clock;
    return sdi_format_find(picture.width, picture.height,
                           picture.progressive ? SDI_PROGRESSIVE : SDI_INTERLACED,
                           (struct sdi_rate){picture.rate, fractional});
}

/* Table 5-2: level B without tg_hdn_in is two HD streams on a 3G link. */
static bool sends_dual_stream(const struct hal_values *values)
{
    return values->of[HD_SDN_IN] && values->of[LB_LAN_IN] && !values->of[TG_HDN_IN];
}

static void decode_generator(const struct hal_values *values, struct hal_settings *settings)
{
    static const uint32_t number_bits[SDI_STANDARDS] = {
        [SDI_SD] = 0x01, [SDI_HD] = 0x0F, [SDI_3G] = 0x1F};
    enum { DUAL_STREAM_NUMBER_BITS = 0x07 }; /* which number the formats as HD does */
    bool dual_stream = sends_dual_stream(values);
    enum sdi_standard standard = dual_stream ? SDI_HD : settings->of[HAL_STANDARD];
    uint32_t number =
        values->of[PG_STD_NUM] & (dual_stream ? DUAL_STREAM_NUMBER_BITS : number_bits[standard]);
    for (const struct generated *row = generated; row < generated + COUNT_OF(generated); row++) {
        const struct sdi_format *format = format_of(row, settings->of[HAL_FRACTIONAL]);
        if (format && row->standard == standard && row->number == number)
            hal_set(settings, HAL_FORMAT, (uint32_t)(format - sdi_formats));
    }
}

static void decode_settings(const struct hal_values *values, struct hal_settings *settings)
{
    const uint32_t *of = values->of;
    uint32_t vpid;
    if (hal_has(values, RX_RATE))
        hal_set(settings, HAL_RATES, of[RX_RATE] << SDI_SD);
    if (hal_has(values, HD_SDN_IN) && hal_has(values, TG_HDN_IN))
        hal_set_link(settings,
                     sends_dual_stream(values) ? SDI_3G : standard_of(values, HD_SDN_IN, TG_HDN_IN),
                     hal_level(values, LB_LAN_IN));
    if (settings->of[HAL_LEVEL_3G] == SDI_LEVEL_B)
        hal_set(settings, HAL_DUAL_STREAM, sends_dual_stream(values));
    hal_show_setting(values, SD8B_MODE, HAL_SD_8_BIT, settings);
    if (hal_get_vpid(values, VPID1_IN, 32, &vpid))
        hal_set(settings, HAL_VPID, vpid);
    if (hal_has(values, PG_STD_NUM))
        decode_generator(values, settings);
    enum hal_pattern pattern = patterns[of[PATHO_CBN]][of[PATHO_CB_TYPE]];
    if (hal_has(values, PATHO_CBN) && hal_has(values, PATHO_CB_TYPE) && pattern != HAL_PATTERNS &&
        !hal_has(values, HAL_SIGNAL_PATTERN))
        hal_set(settings, HAL_PATTERN, pattern);
}

static const char *suspicion(const struct hal_values *values)
{
    const uint32_t *of = values->of;
    if (of[VID_ACTIVE] && (of[RX_LOS] || of[RX_LOL]))
        return "vid_active is high beside rx_los or rx_lol, which are high without a signal. One "
               "of them probably has the wrong polarity: add or remove its '!'.";
    if (of[RX_TG_HDN] && !of[RX_HD_SDN])
        return "rx_tg_hdn is high without rx_hd_sdn, which the core never does. Check their bits.";
    return NULL;
}

static void plan_pattern(enum hal_pattern pattern, const struct hal_values *values,
                         struct hal_procedure *procedure)
{
    struct hal_step *step = hal_procedure_add(procedure, HAL_CHANGE, "set the pattern");
    for (uint32_t code = 0; code < 8 && step->count == 0; code++) {
        if (patterns[code / 4][code % 4] == pattern) {
            hal_step_change(step, values, PATHO_CBN, code / 4);
            hal_step_change(step, values, PATHO_CB_TYPE, code % 4);
        }
    }
    if (step->count == 0)
        hal_procedure_refuse(procedure, "this pattern generator cannot be switched off");
}

static bool plan(const struct hal_request *request, const struct hal_values *values,
                 struct hal_procedure *procedure)
{
    const uint32_t *given = request->given.of;
    if (request->type == HAL_SET_TX_PATTERN && !hal_has(values, HAL_SIGNAL_PATTERN)) {
        plan_pattern(given[HAL_PATTERN], values, procedure);
        return true;
    }
    if (request->type != HAL_SET_RX_RATES)
        return false;
    if (given[HAL_RATES] >> SDI_6G)
        hal_procedure_refuse(procedure, "this receiver searches SD, HD and 3G only");
    hal_step_change(hal_procedure_add(procedure, HAL_CHANGE, "set the rates to search"), values,
                    RX_RATE, given[HAL_RATES] >> SDI_SD);
    return true;
}

static void encode(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure)
{
    hal_step_change(step, values, HD_SDN_IN, output->standard != SDI_SD);
    hal_step_change(step, values, TG_HDN_IN, output->standard == SDI_3G);
    hal_step_change(step, values, LB_LAN_IN, output->level == SDI_LEVEL_B);
    if (!output->format || !hal_has(values, PG_STD_NUM))
        return;
    for (const struct generated *row = generated; row < generated + COUNT_OF(generated); row++) {
        if (row->standard == output->standard &&
            format_of(row, output->fractional_clock) == output->format) {
            hal_step_change(step, values, PG_STD_NUM, row->number);
            return;
        }
    }
    hal_procedure_refuse(procedure, "this pattern generator does not make %s",
                         output->format->name);
}

static void encode_vpid(uint32_t vpid, uint32_t vpid_b, const struct hal_values *values,
                        struct hal_step *step)
{
    hal_step_change_vpid(step, values, VPID1_IN, 32, vpid);
    hal_step_change_vpid(step, values, VPID2_IN, 32, vpid_b);
}

extern const struct sim_model sim_lattice_tri_rate;

const struct hal_core hal_lattice_tri_rate = {
    .name = "lattice-tri-rate",
    .model = &sim_lattice_tri_rate,
    HAL_TABLE(signals, signal_count, signals),
    HAL_TABLE(coded, coded_count, coded),
    .decode = decode,
    .decode_settings = decode_settings,
    .suspicion = suspicion,
    .plan = plan,
    .transmitter = {.fastest = SDI_3G,
                    .clock_select = TX_REFCLK_SEL,
                    .shares_pll = true,
                    .sd_bypass = TXD_LDR_EN,
                    .encode = encode,
                    .encode_vpid = encode_vpid},
};
