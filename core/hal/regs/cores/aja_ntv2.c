/* An SDI input of an AJA Kona, Corvid or Io device, as libajantv2 reads it. AJA's own driver owns
 * the card, so nothing is ever written. */
#include <byteswap.h>

#include "core/hal/regs/core.h"
#include "core/hal/regs/cores/aja_models.h"

enum {
    BOARD_ID = HAL_FIRST_CORE_SIGNAL,
    FRAME_RATE,
    GEOMETRY,
    PROGRESSIVE,
    MODE_3G,
    LEVEL_B,
    MODE_6G,
    MODE_12G,
    VPID_A_VALID,
    VPID_A,
    VPID_B_VALID,
    VPID_B,
    TRANSMIT,
    LOCKED,
    TRS_ERROR,
    CRC_A,
    CRC_B,
    SIGNALS
};

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [BOARD_ID] = HAL_SHOWN(RX, "board_id", 32),
    [FRAME_RATE] = HAL_CODE(RX, "frame_rate", 4, HAL_REQUIRED),
    [GEOMETRY] = HAL_CODE(RX, "geometry", 4, HAL_REQUIRED),
    [PROGRESSIVE] = HAL_CODE(RX, "progressive", 1, HAL_REQUIRED),
    [MODE_3G] = HAL_CODE(RX, "mode_3g", 1, HAL_REQUIRED),
    [LEVEL_B] = HAL_CODE(RX, "level_b", 1, 0),
    [MODE_6G] = HAL_CODE(RX, "mode_6g", 1, 0),
    [MODE_12G] = HAL_CODE(RX, "mode_12g", 1, 0),
    [VPID_A_VALID] = HAL_CODE(RX, "vpid_a_valid", 1, 0),
    [VPID_A] = HAL_CODE(RX, "vpid_a", 32, 0),
    [VPID_B_VALID] = HAL_CODE(RX, "vpid_b_valid", 1, 0),
    [VPID_B] = HAL_CODE(RX, "vpid_b", 32, 0),
    [TRANSMIT] = HAL_CODE(RX, "transmit", 1, 0),
    [LOCKED] = HAL_FLAG(RX, "locked", HAL_TRS_LOCK, 0),
    [TRS_ERROR] = HAL_COUNT(RX, "trs_error", COUNTER_TRS),
    [CRC_A] = HAL_COUNT(RX, "crc_a", COUNTER_CRC_A),
    [CRC_B] = HAL_COUNT(RX, "crc_b", COUNTER_CRC_B),
};

/* A map without the board's id is taken at its word. */
static unsigned traits_of(const struct hal_values *values)
{
    return hal_has(values, BOARD_ID) ? aja_model_traits(values->of[BOARD_ID])
                                     : AJA_ERROR_BLOCK | AJA_BIDIRECTIONAL;
}

/* NTV2FrameRate and NTV2ScanGeometry. */
static const struct sdi_rate rates[16] = {
    [1] = {60, false}, [2] = {60, true},  [3] = {30, false},   [4] = {30, true},
    [5] = {25, false}, [6] = {24, false}, [7] = {24, true},    [8] = {50, false},
    [9] = {48, false}, [10] = {48, true}, [11] = {120, false}, [12] = {120, true}};
static const unsigned geometries[16][2] = {
    [1] = {720, 486}, [2] = {720, 576},   [3] = {1280, 720},
    [4] = {0, 1080},  [5] = {1920, 1080}, [8] = {2048, 1080}};

static enum sdi_standard standard_of(const uint32_t *of)
{
    if (of[MODE_12G] || of[MODE_6G])
        return of[MODE_12G] ? SDI_12G : SDI_6G;
    if (of[MODE_3G])
        return SDI_3G;
    unsigned height = geometries[of[GEOMETRY]][1];
    if (height == 0)
        return SDI_STANDARD_UNKNOWN;
    return height < 720 ? SDI_SD : SDI_HD;
}

static void decode(const struct hal_values *values, struct reading *reading)
{
    const uint32_t *of = values->of;
    unsigned traits = traits_of(values);
    if (!(traits & AJA_ERROR_BLOCK))
        reading->details.flags[HAL_TRS_LOCK] = SDI_CANNOT_TELL;
    enum sdi_answer locked = reading->details.flags[HAL_TRS_LOCK];
    reading->disabled = traits & AJA_BIDIRECTIONAL && of[TRANSMIT];
    reading->reason = reading->disabled ? "the connector is set to transmit" : NULL;
    if (reading->disabled || locked == SDI_NO || (locked == SDI_CANNOT_TELL && !of[FRAME_RATE]))
        return;

    enum sdi_standard standard = standard_of(of);
    struct sdi_rate rate = rates[of[FRAME_RATE]];
    const unsigned *geometry = geometries[of[GEOMETRY]];
    reading->lock = of[FRAME_RATE] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = (struct sdi_link){
        standard, standard == SDI_3G ? hal_level(values, LEVEL_B) : SDI_LEVEL_NONE,
        rate.whole ? sdi_answer_of(rate.fractional) : SDI_CANNOT_TELL};
    reading->unknown_code = !rate.whole || !geometry[1];
    if (!reading->unknown_code)
        reading->timing =
            (struct sdi_timing){geometry[0], geometry[1], of[PROGRESSIVE], rate.whole};
    hal_take_vpid(values, VPID_A_VALID, VPID_A, 32, 0, reading);
    hal_take_vpid(values, VPID_B_VALID, VPID_B, 32, 1, reading);
    for (size_t i = 0; i < HAL_STREAMS && traits & AJA_VPID_BYTE1_HIGHEST; i++)
        reading->details.vpid[i] = bswap_32(reading->details.vpid[i]);
}

static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    (void)by_signal;
    for (size_t i = 0; i < COUNTERS && !(traits_of(values) & AJA_ERROR_BLOCK); i++)
        reading->tallies[i] = (struct tally){0};
    /* The SDK does not say when the second count is idle, so whatever it counts is taken. */
    reading->details.two_streams |= reading->tallies[COUNTER_CRC_B].count > 0;
}

static const char *suspicion(const struct hal_values *values)
{
    if (hal_has(values, BOARD_ID) && values->of[BOARD_ID] >> 25 != 0x10000000 >> 25)
        return "board_id is not one of AJA's. Read the card through its driver, with the bus "
               "aja:/dev/ajantv20.";
    return NULL;
}

extern const struct sim_model sim_aja_ntv2;

const struct hal_core hal_aja_ntv2 = {
    .name = "aja-ntv2",
    .model = &sim_aja_ntv2,
    HAL_TABLE(signals, signal_count, signals),
    .read_only = true,
    .decode = decode,
    .count = count,
    .suspicion = suspicion,
};
