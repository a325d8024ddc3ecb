#include "core/hal/reading.h"

const char *const hal_side_names[HAL_BOTH + 1] = {NULL, "rx", "tx", "both"};

const struct hal_counted_kind hal_counted_kinds[HAL_COUNTED] = {
    [HAL_CRC] = {"crc", NULL, true},
    [HAL_EDH] = {"edh", NULL, false},
    [HAL_LOCK_LOSSES] = {"lock_losses", NULL, false},
    [HAL_TRS] = {"trs", NULL, false},
    [HAL_ANC] = {"anc_checksum", NULL, false},
    [HAL_CRC_Y] = {"crc_y", NULL, true},
    [HAL_CRC_C] = {"crc_c", NULL, true},
    [HAL_EAV] = {"eav", NULL, false},
    [HAL_SAV] = {"sav", NULL, false},
    [HAL_SWITCHING_LINE] = {"switching_line", NULL, false},
    [HAL_REALIGNMENTS] = {"realignments", NULL, false},
    [HAL_OVERFLOWS] = {"overflows", NULL, false},
    [HAL_UNDERFLOWS] = {"underflows", NULL, false},
    [HAL_BUFFER_ERRORS] = {"buffer_errors", NULL, false},
    [HAL_TX_LOCK_LOSSES] = {"tx_lock_losses", NULL, false},
    [HAL_TX_OVERFLOWS] = {"tx_overflows", NULL, false},
    [HAL_TX_UNDERFLOWS] = {"tx_underflows", NULL, false},
    [HAL_TX_BUFFER_ERRORS] = {"tx_buffer_errors", NULL, false},
    [HAL_PACKETS_LOST] = {"packets_lost", NULL, false},
    [HAL_PACKETS_REORDERED] = {"packets_reordered", NULL, false},
    [HAL_PACKETS_DUPLICATED] = {"packets_duplicated", NULL, false},
    [HAL_CRC_A] = {"a.crc", "crc", true},
    [HAL_CRC_A_Y] = {"a.crc_y", "crc_y", true},
    [HAL_CRC_A_C] = {"a.crc_c", "crc_c", true},
    [HAL_ANC_A] = {"a.anc_checksum", "anc_checksum", false},
    [HAL_CRC_B] = {"b.crc", "crc", true},
    [HAL_CRC_B_Y] = {"b.crc_y", "crc_y", true},
    [HAL_CRC_B_C] = {"b.crc_c", "crc_c", true},
    [HAL_ANC_B] = {"b.anc_checksum", "anc_checksum", false},
};

const struct hal_fault_kind hal_fault_kinds[HAL_FAULTS] = {
    [HAL_FAULT_LINK_B_UNLOCKED] = {"link_b_unlocked", HAL_RX, "link B is not locked"},
    [HAL_FAULT_LINKS_NOT_ALIGNED] = {"links_not_aligned", HAL_RX, "links A and B are not aligned"},
    [HAL_FAULT_VPID_CHECKSUM] = {"vpid_checksum", HAL_RX, "the VPID has a checksum error"},
    [HAL_FAULT_VPID_PARITY] = {"vpid_parity", HAL_RX, "the VPID has a parity error"},
    [HAL_FAULT_VPID_LINE] = {"vpid_line", HAL_RX, "the VPID is on the wrong line"},
    [HAL_FAULT_RX_TRANSCEIVER] = {"rx_transceiver", HAL_RX,
                                  "the receiver's transceiver could not be reconfigured"},
    [HAL_FAULT_RESET_NEEDED] = {"reset_needed", HAL_RX,
                                "the reference clock is back; the transceiver needs a reset"},
    [HAL_FAULT_OVERRUN] =
        {"receiver_overrun", HAL_RX,
         "packets are dropped in this machine, which is too busy or has too small a socket buffer"},
    [HAL_FAULT_RX_OVERFLOW] =
        {"rx_overflow", HAL_RX,
         "the receiver's video buffer overflows, as the video is not taken in time"},
    [HAL_FAULT_RX_UNDERFLOW] = {"rx_underflow", HAL_RX, "the receiver's video buffer underflows"},
    [HAL_FAULT_RX_BUFFER] = {"rx_buffer_error", HAL_RX,
                             "the receiver's transceiver has buffer errors"},
    [HAL_FAULT_RX_POWERED_DOWN] = {"rx_powered_down", HAL_RX,
                                   "the receiver's transceiver is powered down"},
    [HAL_FAULT_TX_PLL] = {"tx_pll", HAL_TX, "the transmitter's PLL is not locked"},
    [HAL_FAULT_TX_NOT_READY] = {"tx_not_ready", HAL_TX,
                                "the transmitter is in reset or changing its rate"},
    [HAL_FAULT_TX_CABLE] = {"tx_cable", HAL_TX, "the cable driver sees no load or no signal"},
    [HAL_FAULT_TX_SLEW] = {"tx_slew", HAL_TX, "the slew rate does not suit the standard"},
    [HAL_FAULT_TX_TIMING] = {"tx_timing", HAL_TX, "the transmitter's clock enable is out of step"},
    [HAL_FAULT_TX_TRANSCEIVER] = {"tx_transceiver", HAL_TX,
                                  "the transmitter's transceiver could not be reconfigured"},
    [HAL_FAULT_TX_SD_CLOCK] = {"tx_sd_clock", HAL_TX, "SD cannot be sent on the 1/1.001 clock"},
    [HAL_FAULT_TX_OVERFLOW] = {"tx_overflow", HAL_TX, "the transmitter's video buffer overflows"},
    [HAL_FAULT_TX_UNDERFLOW] =
        {"tx_underflow", HAL_TX,
         "the transmitter's video buffer underflows, as the video does not come in time"},
    [HAL_FAULT_TX_BUFFER] = {"tx_buffer_error", HAL_TX,
                             "the transmitter's transceiver has buffer errors"},
    [HAL_FAULT_TX_POWERED_DOWN] = {"tx_powered_down", HAL_TX,
                                   "the transmitter's transceiver is powered down"},
    [HAL_FAULT_LOOPBACK] = {"loopback", HAL_RX,
                            "the receiver is in loopback, and does not see its cable"},
    [HAL_FAULT_TEST_PATTERN] = {"test_pattern", HAL_TX, "the transmitter sends a test pattern"},
    [HAL_FAULT_LEG_SWAPPED] = {"leg_swapped", HAL_RX, "this input has another leg of its link"},
    [HAL_FAULT_LEG_MISMATCHED] = {"leg_mismatched", HAL_RX,
                                  "the legs of its link are not of one signal"},
    [HAL_FAULT_DRIFT] = {"settings_drifted", HAL_BOTH,
                         "the settings are no longer those that were commanded"},
};

const uint32_t *hal_sound_vpid(const struct hal_details *details)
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

struct sdi_picture hal_identify(const struct hal_reading *reading)
{
    const struct sdi_format *sent = hal_format_sent(&reading->details.settings);
    if (reading->transmits_only && sent) {
        struct sdi_picture picture = {.link = reading->link, .format = sent};
        sdi_set_add(&picture.candidates, sent);
        return picture;
    }
    const uint32_t *vpid =
        reading->lock == HAL_LOCK_FULL ? hal_sound_vpid(&reading->details) : NULL;
    struct sdi_picture picture = sdi_identify(reading->link, reading->timing, vpid);
    if (reading->link_assumed)
        sdi_allow_double_rate(&picture, reading->timing);
    if (reading->may_be_psf && picture.vpid_agrees != SDI_YES) {
        struct sdi_timing timing = reading->timing;
        timing.progressive = false;
        struct sdi_picture segmented = sdi_identify(reading->link, timing, vpid);
        if (segmented.vpid_agrees == SDI_YES && segmented.format->scan == SDI_PSF)
            return segmented;
        for (size_t i = 0; i < sdi_format_count; i++)
            if (sdi_formats[i].scan == SDI_PSF &&
                sdi_set_has(segmented.candidates, &sdi_formats[i]))
                sdi_set_add(&picture.candidates, &sdi_formats[i]);
    }
    /* Two links of 1080i may carry one picture at twice the rate. Only a VPID would say. */
    if (reading->details.two_streams && reading->link.standard == SDI_HD &&
        picture.vpid_agrees != SDI_YES) {
        struct sdi_link level_b = {SDI_3G, SDI_LEVEL_B, reading->link.fractional};
        struct sdi_picture both = sdi_identify(level_b, reading->timing, NULL);
        picture.candidates = both.candidates;
        picture.format = both.format;
    }
    return picture;
}

struct sdi_link hal_link_sent(const struct hal_settings *settings)
{
    struct sdi_link link = {settings->of[HAL_STANDARD], settings->of[HAL_LEVEL_3G],
                            SDI_CANNOT_TELL};
    if (link.standard == SDI_SD || hal_knows(settings, HAL_FRACTIONAL))
        link.fractional = sdi_answer_of(link.standard != SDI_SD && settings->of[HAL_FRACTIONAL]);
    return link;
}
