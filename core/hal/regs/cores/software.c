/* sdimon's own receiver, as core/hal/feed presents it. */
#include "core/hal/regs/core.h"
#include "core/hal/regs/counter.h"

enum {
    ALIGNED = HAL_FIRST_CORE_SIGNAL,
    TRS_LOCKED,
    FRAME_LOCKED,
    STANDARD,
    LEVEL,
    FRACTIONAL,
    LINK_ASSUMED,
    WIDTH,
    HEIGHT,
    PROGRESSIVE,
    RATE,
    VPID_VALID,
    VPID,
    VPID_B_VALID,
    VPID_B,
    HAS_PICTURE,
    BLACK,
    FROZEN,
    OVERRUN,
    OF_PACKETS,
    CRC_Y,
    CRC_C,
    TRS,
    EDH,
    ANC_CHECKSUM,
    PACKETS_LOST,
    PACKETS_REORDERED,
    PACKETS_DUPLICATED,
    STREAM_RESTARTS,
    LINE_NUMBER,
    EDH_UPSTREAM,
    ANC_PARITY,
    PACKETS_IGNORED,
    SOCKET_DROPS,
    FRAMES,
    SIGNALS
};

static const struct hal_signal signals[SIGNALS] = {
    HAL_BOARD_SIGNALS,
    [ALIGNED] = HAL_FLAG(RX, "aligned", HAL_ALIGNMENT, 0),
    [TRS_LOCKED] = HAL_FLAG(RX, "trs_locked", HAL_TRS_LOCK, HAL_REQUIRED),
    [FRAME_LOCKED] = HAL_FLAG(RX, "frame_locked", HAL_FRAME_LOCK, HAL_REQUIRED),
    /* These three are an enum sdi_standard, sdi_level and sdi_answer. */
    [STANDARD] = HAL_CODE(RX, "standard", 2, HAL_REQUIRED),
    [LEVEL] = HAL_CODE(RX, "level", 2, 0),
    [FRACTIONAL] = HAL_CODE(RX, "fractional", 2, 0),
    [LINK_ASSUMED] = HAL_CODE(RX, "link_assumed", 1, 0),
    [WIDTH] = HAL_CODE(RX, "width", 0, 0),
    [HEIGHT] = HAL_CODE(RX, "height", 0, 0),
    [PROGRESSIVE] = HAL_CODE(RX, "progressive", 1, 0),
    [RATE] = HAL_CODE(RX, "rate", 0, 0),
    [VPID_VALID] = HAL_CODE(RX, "vpid_valid", 1, 0),
    [VPID] = HAL_CODE(RX, "vpid", 32, 0),
    [VPID_B_VALID] = HAL_CODE(RX, "vpid_b_valid", 1, 0),
    [VPID_B] = HAL_CODE(RX, "vpid_b", 32, 0),
    [HAS_PICTURE] = HAL_FLAG(RX, "has_picture", HAL_HAS_PICTURE, 0),
    [BLACK] = HAL_CODE(RX, "black", 2, 0), /* an enum sdi_answer, like the next */
    [FROZEN] = HAL_CODE(RX, "frozen", 2, 0),
    [OVERRUN] = HAL_CODE(RX, "overrun", 1, 0),
    [OF_PACKETS] = HAL_CODE(RX, "of_packets", 1, 0),
    [CRC_Y] = HAL_COUNT(RX, "crc_y", COUNTER_CRC_Y),
    [CRC_C] = HAL_COUNT(RX, "crc_c", COUNTER_CRC_C),
    [TRS] = HAL_COUNT(RX, "trs", COUNTER_TRS),
    [EDH] = HAL_COUNT(RX, "edh", COUNTER_EDH),
    [ANC_CHECKSUM] = HAL_COUNT(RX, "anc_checksum", COUNTER_ANC),
    [PACKETS_LOST] = HAL_COUNT(RX, "packets_lost", COUNTER_PACKETS_LOST),
    [PACKETS_REORDERED] = HAL_COUNT(RX, "packets_reordered", COUNTER_PACKETS_REORDERED),
    [PACKETS_DUPLICATED] = HAL_COUNT(RX, "packets_duplicated", COUNTER_PACKETS_DUPLICATED),
    [STREAM_RESTARTS] = HAL_COUNT(RX, "stream_restarts", HAL_MEANS_NOTHING),
    [LINE_NUMBER] = HAL_SHOWN(RX, "line_number", 0),
    [EDH_UPSTREAM] = HAL_SHOWN(RX, "edh_upstream", 0),
    [ANC_PARITY] = HAL_SHOWN(RX, "anc_parity", 0),
    [PACKETS_IGNORED] = HAL_SHOWN(RX, "packets_ignored", 0),
    [SOCKET_DROPS] = HAL_SHOWN(RX, "socket_drops", 0),
    [FRAMES] = HAL_SHOWN(RX, "frames", 0),
};

static void decode(const struct hal_values *values, struct reading *reading)
{
    const uint32_t *of = values->of;
    reading->faults |= (bit_set)of[OVERRUN] << FAULT_OVERRUN;
    if (!of[TRS_LOCKED])
        return;
    reading->lock = of[FRAME_LOCKED] ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link =
        (struct sdi_link){of[STANDARD], of[LEVEL] % SDI_LEVELS, of[FRACTIONAL] % SDI_ANSWERS};
    reading->link_assumed = of[LINK_ASSUMED];
    hal_take_vpid(values, VPID_VALID, VPID, 32, 0, reading);
    hal_take_vpid(values, VPID_B_VALID, VPID_B, 32, 1, reading);
    if (reading->lock != HAL_LOCK_FULL)
        return;
    reading->timing = (struct sdi_timing){of[WIDTH], of[HEIGHT], of[PROGRESSIVE], of[RATE]};
    reading->details.flags[HAL_BLACK] = of[BLACK] % SDI_ANSWERS;
    reading->details.flags[HAL_FROZEN] = of[FROZEN] % SDI_ANSWERS;
}

static void count(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading)
{
    struct tally *tallies = reading->tallies;
    /* The lines in a hole go unchecked. */
    bool restarted = by_signal[STREAM_RESTARTS].count,
         hole = restarted || tallies[COUNTER_PACKETS_LOST].count;
    static const enum counter checked[] = {COUNTER_CRC_Y, COUNTER_CRC_C, COUNTER_TRS, COUNTER_EDH,
                                           COUNTER_ANC};
    for (size_t i = 0; i < sizeof checked / sizeof checked[0]; i++)
        tallies[checked[i]].missed |= hole;
    tallies[COUNTER_PACKETS_LOST].missed |= restarted;
    tallies[COUNTER_CRC] = hal_tally_sum(tallies[COUNTER_CRC_Y], tallies[COUNTER_CRC_C]);
    if (!values->of[OF_PACKETS])
        tallies[COUNTER_PACKETS_LOST] = tallies[COUNTER_PACKETS_REORDERED] =
            tallies[COUNTER_PACKETS_DUPLICATED] = (struct tally){0};
}

const struct hal_core hal_software = {
    .name = "software",
    HAL_TABLE(signals, signal_count, signals),
    .read_only = true,
    .decode = decode,
    .count = count,
};
