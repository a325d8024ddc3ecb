/* A monitor on a board of plain words, or on the simulator, in made-up time.
 *
 * Ownership: there is one rig, and each rig_start() replaces the last. Threading: one thread. */
#pragma once

#include "core/base/queue.h"
#include "core/monitor/monitor.h"
#include "tests/support/check.h"

enum { RIG_WORDS = 0x10100 / 4, RIG_MAX_CHANNELS = 2, RIG_STRIDE = 0x100 };

/* The map in the design, with the lock flags high when locked. */
#define XILINX_STATUS                                                                              \
    "[map]\ncore = xilinx-triple-rate\n[signals]\nmode = 0x00[1:0]\nmode_locked = 0x00[2]\n"       \
    "rx_locked = 0x00[3]\nt_format = 0x00[7:4]\nrx_m = 0x00[8]\nlevel_b_3G = 0x00[9]\n"            \
    "a_vpid_valid = 0x00[10]\na_vpid = 0x04[31:0]\n"
#define XILINX_MAP                                                                                 \
    XILINX_STATUS "crc_err_a = 0x08[15:0] wrap\nlock_losses = 0x08[31:16] wrap\nrst = 0x0C[0]\n"
#define LOCKED_1080I50 0x3CU
#define LOCKED_720P50 0x9CU
#define RATE_LOCK_ONLY 0x04U

struct rig_options {
    const char *map;        /* its text, or a built-in name */
    const char *second_map; /* for a second channel at the same base */
    bool two_channels;      /* a second channel at RIG_STRIDE */
    bool read_only;
    bool reapply;
    bool routed;
    bool one_quad;
    unsigned direction;
    const struct schedule *schedule;
    const char *expect;
    const char *signal; /* runs it on the simulator */
};

struct rig {
    /* The board, by word. */
    uint32_t words[RIG_WORDS];
    uint32_t sticky[RIG_WORDS], clear_on_read[RIG_WORDS], deaf[RIG_WORDS];
    uint32_t write_only[RIG_WORDS]; /* the bits that read 0 */
    unsigned reads[RIG_WORDS];
    struct queue writes; /* of rig_write */
    bool absent;
    void (*before_poll)(void); /* stands in for the core's own logic */

    struct moment now;
    struct monitor *monitor;
    struct plant plant;
    struct channel_status status[RIG_MAX_CHANNELS];
    struct queue records;
    uint32_t read[HAL_MAX_REGISTERS]; /* the first channel's map registers */
};

struct rig_write {
    uint32_t offset, word;
    int64_t ms;
};

extern struct rig rig;

#define WORD(offset) rig.words[(offset) / 4]
#define STATUS (rig.status[0])
#define TOTAL(counted) (STATUS.totals.counts[counted])
#define RIG(...) rig_start((struct rig_options){__VA_ARGS__})

/* Nothing is polled yet, so a test can first set the board up. */
void rig_start(struct rig_options options);

/* Polls every 10 ms. */
void rig_run(int ms);
void rig_poll(void);

/* The first channel's events since the last call, such as "lock_lost crc_errors*3". */
const char *rig_events(void);

/* Of all the events of a type so far: how many, and the sum of their counts. */
size_t rig_event_count(enum event_type type);
uint64_t rig_event_sum(enum event_type type);
const struct record *rig_last(enum record_kind kind);

/* The writes since the last call, in hex, such as "0C=1 0C=0". */
const char *rig_writes(void);

/* A command is written like "set_attribute @name value=3 force". */
struct hal_request rig_request(const char *text);
void rig_command(size_t channel, const char *text);

/* Sends it to the first channel, and polls until it has finished. */
const struct command *rig_do(const char *text);

/* Polls until the last command sent has finished. */
const struct command *rig_finish_command(void);

const struct rig_write *rig_write(size_t index);

/* A simulated fault on the first channel, such as "cable_pull 2s", 3 ms after the last poll. */
void rig_inject(const char *fault);

/* A channel's faults, such as "tx_pll tx_cable". */
const char *rig_faults(size_t channel);

/* One of the first channel's signals, as it was last read. */
uint32_t rig_signal(const char *name);

#define FLAG(flag) (STATUS.details.flags[flag])
#define FORMAT sdi_format_name(STATUS.view.format)
#define SETTINGS hal_settings_text(&STATUS.details.settings).text

#define assert_ends(text, expected_status, part)                                                   \
    do {                                                                                           \
        const struct command *ended = rig_do(text);                                                \
        assert_contains(ended->detail, part);                                                      \
        assert_int_equal(ended->summary.status, COMMAND_##expected_status);                        \
    } while (0)
