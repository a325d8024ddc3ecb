#include "core/model/reading.h"

const char *const hal_side_names[HAL_BOTH + 1] = {NULL, "rx", "tx", "both"};

const struct counter_kind counter_kinds[COUNTERS] = {
    [COUNTER_CRC] = {"crc", NULL, true},
    [COUNTER_EDH] = {"edh", NULL, false},
    [COUNTER_LOCK_LOSSES] = {"lock_losses", NULL, false},
    [COUNTER_TRS] = {"trs", NULL, false},
    [COUNTER_ANC] = {"anc_checksum", NULL, false},
    [COUNTER_CRC_Y] = {"crc_y", NULL, true},
    [COUNTER_CRC_C] = {"crc_c", NULL, true},
    [COUNTER_EAV] = {"eav", NULL, false},
    [COUNTER_SAV] = {"sav", NULL, false},
    [COUNTER_SWITCHING_LINE] = {"switching_line", NULL, false},
    [COUNTER_REALIGNMENTS] = {"realignments", NULL, false},
    [COUNTER_OVERFLOWS] = {"overflows", NULL, false},
    [COUNTER_UNDERFLOWS] = {"underflows", NULL, false},
    [COUNTER_BUFFER_ERRORS] = {"buffer_errors", NULL, false},
    [COUNTER_TX_LOCK_LOSSES] = {"tx_lock_losses", NULL, false},
    [COUNTER_TX_OVERFLOWS] = {"tx_overflows", NULL, false},
    [COUNTER_TX_UNDERFLOWS] = {"tx_underflows", NULL, false},
    [COUNTER_TX_BUFFER_ERRORS] = {"tx_buffer_errors", NULL, false},
    [COUNTER_PACKETS_LOST] = {"packets_lost", NULL, false},
    [COUNTER_PACKETS_REORDERED] = {"packets_reordered", NULL, false},
    [COUNTER_PACKETS_DUPLICATED] = {"packets_duplicated", NULL, false},
    [COUNTER_CRC_A] = {"a.crc", "crc", true},
    [COUNTER_CRC_A_Y] = {"a.crc_y", "crc_y", true},
    [COUNTER_CRC_A_C] = {"a.crc_c", "crc_c", true},
    [COUNTER_ANC_A] = {"a.anc_checksum", "anc_checksum", false},
    [COUNTER_CRC_B] = {"b.crc", "crc", true},
    [COUNTER_CRC_B_Y] = {"b.crc_y", "crc_y", true},
    [COUNTER_CRC_B_C] = {"b.crc_c", "crc_c", true},
    [COUNTER_ANC_B] = {"b.anc_checksum", "anc_checksum", false},
};

const struct fault_kind fault_kinds[FAULTS] = {
    [FAULT_LINK_B_UNLOCKED] = {"link_b_unlocked", HAL_RX, "link B is not locked"},
    [FAULT_LINKS_NOT_ALIGNED] = {"links_not_aligned", HAL_RX, "links A and B are not aligned"},
    [FAULT_VPID_CHECKSUM] = {"vpid_checksum", HAL_RX, "the VPID has a checksum error"},
    [FAULT_VPID_PARITY] = {"vpid_parity", HAL_RX, "the VPID has a parity error"},
    [FAULT_VPID_LINE] = {"vpid_line", HAL_RX, "the VPID is on the wrong line"},
    [FAULT_RX_TRANSCEIVER] = {"rx_transceiver", HAL_RX,
                              "the receiver's transceiver could not be reconfigured"},
    [FAULT_RESET_NEEDED] = {"reset_needed", HAL_RX,
                            "the reference clock is back; the transceiver needs a reset"},
    [FAULT_OVERRUN] =
        {"receiver_overrun", HAL_RX,
         "packets are dropped in this machine, which is too busy or has too small a socket buffer"},
    [FAULT_RX_OVERFLOW] =
        {"rx_overflow", HAL_RX,
         "the receiver's video buffer overflows, as the video is not taken in time"},
    [FAULT_RX_UNDERFLOW] = {"rx_underflow", HAL_RX, "the receiver's video buffer underflows"},
    [FAULT_RX_BUFFER] = {"rx_buffer_error", HAL_RX, "the receiver's transceiver has buffer errors"},
    [FAULT_RX_POWERED_DOWN] = {"rx_powered_down", HAL_RX,
                               "the receiver's transceiver is powered down"},
    [FAULT_TX_PLL] = {"tx_pll", HAL_TX, "the transmitter's PLL is not locked"},
    [FAULT_TX_NOT_READY] = {"tx_not_ready", HAL_TX,
                            "the transmitter is in reset or changing its rate"},
    [FAULT_TX_CABLE] = {"tx_cable", HAL_TX, "the cable driver sees no load or no signal"},
    [FAULT_TX_SLEW] = {"tx_slew", HAL_TX, "the slew rate does not suit the standard"},
    [FAULT_TX_TIMING] = {"tx_timing", HAL_TX, "the transmitter's clock enable is out of step"},
    [FAULT_TX_TRANSCEIVER] = {"tx_transceiver", HAL_TX,
                              "the transmitter's transceiver could not be reconfigured"},
    [FAULT_TX_SD_CLOCK] = {"tx_sd_clock", HAL_TX, "SD cannot be sent on the 1/1.001 clock"},
    [FAULT_TX_OVERFLOW] = {"tx_overflow", HAL_TX, "the transmitter's video buffer overflows"},
    [FAULT_TX_UNDERFLOW] =
        {"tx_underflow", HAL_TX,
         "the transmitter's video buffer underflows, as the video does not come in time"},
    [FAULT_TX_BUFFER] = {"tx_buffer_error", HAL_TX,
                         "the transmitter's transceiver has buffer errors"},
    [FAULT_TX_POWERED_DOWN] = {"tx_powered_down", HAL_TX,
                               "the transmitter's transceiver is powered down"},
    [FAULT_LOOPBACK] = {"loopback", HAL_RX,
                        "the receiver is in loopback, and does not see its cable"},
    [FAULT_TEST_PATTERN] = {"test_pattern", HAL_TX, "the transmitter sends a test pattern"},
    [FAULT_LEG_SWAPPED] = {"leg_swapped", HAL_RX, "this input has another leg of its link"},
    [FAULT_LEG_MISMATCHED] = {"leg_mismatched", HAL_RX,
                              "the legs of its link are not of one signal"},
    [FAULT_DRIFT] = {"settings_drifted", HAL_BOTH,
                     "the settings are no longer those that were commanded"},
};

const uint32_t *hal_sound_vpid(const struct signal_details *details)
{
    bool damaged = details->flags[HAL_VPID_CHECKSUM_ERROR] == SDI_YES ||
                   details->flags[HAL_VPID_PARITY_ERROR] == SDI_YES;
    return details->has_vpid[0] && !damaged ? &details->vpid[0] : NULL;
}

const struct sdi_format *hal_format_sent(const struct hal_settings *settings)
{
    bool known = hal_knows(settings, HAL_FORMAT) && !settings->of[HAL_PASSTHROUGH];
    return known ? &sdi_formats[settings->of[HAL_FORMAT]] : NULL;
}

struct sdi_link hal_link_sent(const struct hal_settings *settings)
{
    struct sdi_link link = {settings->of[HAL_STANDARD], settings->of[HAL_LEVEL_3G],
                            SDI_CANNOT_TELL};
    if (link.standard == SDI_SD || hal_knows(settings, HAL_FRACTIONAL))
        link.fractional = sdi_answer_of(link.standard != SDI_SD && settings->of[HAL_FRACTIONAL]);
    return link;
}
