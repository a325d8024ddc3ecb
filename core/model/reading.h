/* What one poll found on one channel, in words that no vendor owns.
 *
 * Ownership: a plain value; its texts last until the next poll. Threading: the poller's. */
#pragma once

#include "core/model/picture.h"
#include "core/model/settings.h"

/* The halves of a channel, as bits. */
enum hal_side { HAL_RX = 1, HAL_TX = 2, HAL_BOTH = 3 };

extern const char *const hal_side_names[HAL_BOTH + 1];

enum hal_lock { HAL_LOCK_NONE, HAL_LOCK_RATE, HAL_LOCK_FULL };

/* Stream B is the second one of level B or of a dual link. */
enum { HAL_STREAMS = 2 };

enum counter {
    /* Each of these spoils a second, and is kept second by second. */
    COUNTER_CRC,
    COUNTER_EDH,
    COUNTER_LOCK_LOSSES,
    COUNTER_TRS,
    COUNTER_ANC,
    COUNTER_PACKETS_LOST,
    PER_SECOND_COUNTERS,
    /* Of the others there is only a total. */
    COUNTER_CRC_Y = PER_SECOND_COUNTERS,
    COUNTER_CRC_C,
    COUNTER_EAV,
    COUNTER_SAV,
    COUNTER_SWITCHING_LINE,
    COUNTER_REALIGNMENTS,
    COUNTER_OVERFLOWS,
    COUNTER_UNDERFLOWS,
    COUNTER_BUFFER_ERRORS,
    /* From here to the streams' counts, each is counted whatever the receiver's lock. */
    COUNTER_TX_LOCK_LOSSES,
    COUNTER_TX_OVERFLOWS,
    COUNTER_TX_UNDERFLOWS,
    COUNTER_TX_BUFFER_ERRORS,
    COUNTER_PACKETS_REORDERED,
    COUNTER_PACKETS_DUPLICATED,
    COUNTER_CRC_A,
    COUNTER_CRC_A_Y,
    COUNTER_CRC_A_C,
    COUNTER_ANC_A,
    COUNTER_CRC_B,
    COUNTER_CRC_B_Y,
    COUNTER_CRC_B_C,
    COUNTER_ANC_B,
    COUNTERS
};

_Static_assert(COUNTERS <= 32, "a set of counts is a 32-bit mask");

enum { COUNTERS_PER_STREAM = COUNTER_CRC_B - COUNTER_CRC_A };

struct counter_kind {
    const char *name;
    const char *name_in_stream; /* NULL: it is the whole channel's */
    bool needs_crc;             /* so it means nothing in SD */
};

extern const struct counter_kind counter_kinds[COUNTERS];

enum hal_precision { HAL_NOT_COUNTED, HAL_LOWER_BOUND, HAL_EXACT };

/* What a counter or flag saw since the poll before. */
struct tally {
    uint32_t count;
    uint8_t precision; /* an enum hal_precision */
    bool ongoing;      /* a flag is up and will not go down: errors go on, but cannot be counted */
    bool saturated;    /* the counter is at its end, so some may have been missed */
    bool reset;        /* the counter started again, and `count` leaves that jump out */
    bool missed;       /* the bus lost a count on its way */
    uint16_t risen;    /* which of a row of flags */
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

/* What is wrong beside the channel's state. The monitor finds the last three. */
enum fault {
    FAULT_LINK_B_UNLOCKED,
    FAULT_LINKS_NOT_ALIGNED,
    FAULT_VPID_CHECKSUM,
    FAULT_VPID_PARITY,
    FAULT_VPID_LINE,
    FAULT_RX_TRANSCEIVER,
    FAULT_RESET_NEEDED,
    FAULT_OVERRUN,
    FAULT_RX_OVERFLOW,
    FAULT_RX_UNDERFLOW,
    FAULT_RX_BUFFER,
    FAULT_RX_POWERED_DOWN,
    FAULT_TX_PLL,
    FAULT_TX_NOT_READY,
    FAULT_TX_CABLE,
    FAULT_TX_SLEW,
    FAULT_TX_TIMING,
    FAULT_TX_TRANSCEIVER,
    FAULT_TX_SD_CLOCK,
    FAULT_TX_OVERFLOW,
    FAULT_TX_UNDERFLOW,
    FAULT_TX_BUFFER,
    FAULT_TX_POWERED_DOWN,
    FAULT_LOOPBACK,
    FAULT_TEST_PATTERN,
    FAULT_LEG_SWAPPED,
    FAULT_LEG_MISMATCHED,
    FAULT_DRIFT,
    FAULTS
};

_Static_assert(FAULTS <= 32, "a set of faults is a 32-bit mask");

/* Nothing is broken with these, but the signal is not the real one. */
enum { TEST_MODE_FAULTS = 1U << FAULT_LOOPBACK | 1U << FAULT_TEST_PATTERN };

struct fault_kind {
    const char *name;
    enum hal_side side;
    const char *meaning;
};

extern const struct fault_kind fault_kinds[FAULTS];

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
    struct sdi_link link;     /* from a rate lock on */
    struct sdi_timing timing; /* at full lock, where the core measures it */
    bool may_be_psf;          /* the core calls a segmented frame progressive */
    bool link_assumed;        /* it is called HD for want of anything that says 3G */
    bool unknown_code;        /* the core itself calls the rate or format unknown */
    uint32_t faults;          /* bit 1 << fault */
    struct signal_details details;
    struct tally tallies[COUNTERS];
};

/* Stream A's VPID, or NULL if there is none or the core calls it damaged. */
const uint32_t *hal_sound_vpid(const struct signal_details *details);

/* The format that these settings send, or NULL if they do not say. */
const struct sdi_format *hal_format_sent(const struct hal_settings *settings);

/* The link that these settings send on. Its standard is unknown if they do not say. */
struct sdi_link hal_link_sent(const struct hal_settings *settings);
