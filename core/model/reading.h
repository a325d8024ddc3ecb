/* What one poll found on one channel, in words that no vendor owns.
 *
 * Ownership: a plain value; its texts, `extras` and contents last until the next poll. Threading:
 * the poller's. */
#pragma once

#include "core/model/counter.h"
#include "core/model/extras.h"
#include "core/model/fault.h"
#include "core/model/settings.h"
#include "core/model/signal/content.h"
#include "core/model/signal/picture.h"

enum hal_lock { HAL_LOCK_NONE, HAL_LOCK_RATE, HAL_LOCK_FULL };

/* Stream B is the second one of level B or of a dual link. */
enum { HAL_STREAMS = 2 };

enum hal_precision { HAL_NOT_COUNTED, HAL_LOWER_BOUND, HAL_EXACT };

/* What a counter or flag saw since the poll before. */
struct tally {
    uint32_t count;
    uint8_t precision;  /* an enum hal_precision */
    bool ongoing : 1;   /* a flag is up and will not go down: errors go on, but cannot be counted */
    bool saturated : 1; /* the counter is at its end, so some may have been missed */
    bool reset : 1;     /* the counter started again, and `count` leaves that jump out */
    bool missed : 1;    /* the bus lost a count on its way */
    uint16_t risen;     /* which of a row of flags */
};

/* What a core says in one bit. */
enum hal_flag {
    HAL_CARRIER,
    HAL_PLL,
    HAL_ALIGNMENT,
    HAL_TRS_LOCK,
    HAL_FRAME_LOCK,
    HAL_B_PLL,
    HAL_B_ALIGNMENT,
    HAL_B_TRS_LOCK,
    HAL_B_FRAME_LOCK,
    HAL_LINKS_ALIGNED,
    HAL_VPID_CHECKSUM_ERROR,
    HAL_VPID_PARITY_ERROR,
    HAL_VPID_LINE_OK,
    HAL_B_VPID_CHECKSUM_ERROR,
    HAL_B_VPID_PARITY_ERROR,
    HAL_B_VPID_LINE_OK,
    HAL_TX_PLL,
    HAL_TX_READY,
    HAL_TX_CABLE_FAULT,
    HAL_TX_SLEW_SD,
    HAL_TX_TIMING_ERROR,
    HAL_TX_ENABLED,
    HAL_RX_TRANSCEIVER_FAILED,
    HAL_TX_TRANSCEIVER_FAILED,
    HAL_POWERED_DOWN,
    HAL_HAS_PICTURE,
    HAL_BLACK,
    HAL_FROZEN,
    HAL_FLAGS
};

enum { HAL_VPID_FLAGS = HAL_B_VPID_CHECKSUM_ERROR - HAL_VPID_CHECKSUM_ERROR };

/* What the API shows of a reading just as it is. */
struct signal_details {
    uint8_t flags[HAL_FLAGS]; /* each an enum sdi_answer */
    bool two_streams;
    bool reads_vpid; /* so that having none means something */
    bool has_vpid[HAL_STREAMS];
    uint32_t vpid[HAL_STREAMS]; /* byte 1 highest */
    enum sdi_answer sending;
    bool past_pll; /* it sends SD on a path of its own, whatever the PLL's clock */
    struct hal_settings settings;
    uint32_t not_read_back; /* write-only settings: known only once written, and then as written */
};

/* On a channel that only transmits, `lock`, `link` and `timing` are the transmitter's. */
struct reading {
    const char *unreachable; /* why; the other members then mean nothing */
    const char *reason;      /* why there is no signal, where the core says */
    bool changed;            /* false: the same as the reading before, and nothing counted */
    bool transmits_only;
    bool disabled;
    bool reloaded; /* the FPGA was, since the last reading that could be believed */
    enum hal_lock lock;
    struct sdi_link link;            /* from a rate lock on */
    struct sdi_timing timing;        /* at full lock, where the core measures it */
    const struct sdi_format *format; /* in place of `timing`, where the device names the picture */
    bool timing_is_picture;          /* and not that of one stream or sub-image of it */
    bool may_be_psf;                 /* the core calls a segmented frame progressive */
    bool link_assumed;               /* it is called HD for want of anything that says 3G */
    bool unknown_code;               /* the core itself calls the rate or format unknown */
    bit_set faults;
    struct signal_details details;
    struct tally tallies[COUNTERS];
    /* NULL if there are none. A change of a measurement alone need not set `changed`. */
    const struct extras *extras;
    struct extra_values extra_values;
    struct tally board_tallies[MAX_BOARD_COUNTERS];
    /* What the signal carries, and what it did at the poll before. NULL where nothing is known. */
    const struct content *content, *content_before;
};

/* Stream A's VPID, or NULL if there is none or the core calls it damaged. */
const uint32_t *hal_sound_vpid(const struct signal_details *details);

/* The format that these settings send, or NULL if they do not say. */
const struct sdi_format *hal_format_sent(const struct hal_settings *settings);

/* The link that these settings send on. Its standard is unknown if they do not say. */
struct sdi_link hal_link_sent(const struct hal_settings *settings);
