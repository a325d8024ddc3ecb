/* A core driver: it knows a vendor's signals by name and what their codes mean, and nothing of
 * where they sit or how they are read. Its table says what each one-bit flag, counter and plain
 * setting means; its functions do the rest.
 *
 * Ownership: drivers are static and keep no state. Threading: any thread. */
#pragma once

#include "core/hal/regs/board_signals.h"
#include "core/hal/regs/procedure.h"

/* Another name for a signal, such as the vendor's for one of the board's. */
struct hal_alias {
    const char *name;
    unsigned signal;
};

/* A setting that the driver encodes, and the controls that it needs for that. */
struct hal_coded {
    enum hal_setting setting;
    unsigned needs[4];
};

/* What a transmitter is to send. */
struct hal_output {
    enum sdi_standard standard;
    enum sdi_level level;
    const struct sdi_format *format; /* NULL: not said */
    bool fractional_clock;
};

/* A signal here is HAL_NO_CONTROL where the core has none. */
struct hal_transmitter {
    enum sdi_standard fastest;
    unsigned clock_select;
    bool select_is_fractional; /* the select is 1 for 1/1.001, on any board */
    bool shares_pll;           /* with the other transmitters of its quad */
    unsigned sd_bypass;        /* sends SD past the PLL */
    unsigned request, done;    /* the handshake of a clock switch */
    unsigned clock_resets[2];  /* the first that is mapped is pulsed after a clock switch */
    unsigned mode_reset;       /* held while the standard changes */
    unsigned enable;           /* low while the standard or the clock changes */
    unsigned vpid_lines[3];    /* the first line, the second, and whether that one is used */
    /* Puts the standard, the level and, where the core takes it, the format into the step. */
    void (*encode)(const struct hal_output *output, const struct hal_values *values,
                   struct hal_step *step, struct hal_procedure *procedure);
    /* `vpid` is stream A's, and `vpid_b` stream B's. */
    void (*encode_vpid)(uint32_t vpid, uint32_t vpid_b, const struct hal_values *values,
                        struct hal_step *step);
    /* Optional: adds what must follow a new format once the transmitter runs again. */
    void (*add_timing)(const struct hal_output *output, const struct hal_settings *before,
                       const struct hal_values *values, struct hal_procedure *procedure);
};

struct hal_core {
    const char *name;
    const struct sim_model *model; /* NULL: the simulator cannot play it */
    const struct hal_signal *signals;
    size_t signal_count;
    const struct hal_alias *aliases;
    size_t alias_count;
    const struct hal_coded *coded;
    size_t coded_count;
    bool read_only; /* another driver owns the card, or there is none */
    bool counters_zeroed_on_lock;
    bool needs_reset_after_clock_loss;
    /* Fills in the receiver's lock, link, timing and VPIDs, and may correct the table's flags. */
    void (*decode)(const struct hal_values *values, struct reading *reading);
    /* Optional: adds the settings that it encodes. */
    void (*decode_settings)(const struct hal_values *values, struct hal_settings *settings);
    /* Optional: corrects the table's tallies before they are added up. */
    void (*count)(const struct hal_values *values, const struct tally *by_signal,
                  struct reading *reading);
    /* Optional: what looks miswired in these values, or NULL. */
    const char *(*suspicion)(const struct hal_values *values);
    /* Optional: plans a request in its own way. Returns false to leave it to the usual one. */
    bool (*plan)(const struct hal_request *request, const struct hal_values *values,
                 struct hal_procedure *procedure);
    /* Optional: whether its own module may be using the indirect port. */
    bool (*uses_port)(const struct hal_values *values);
    struct hal_transmitter transmitter;
};

#define HAL_TABLE(member, count, table)                                                            \
    .member = (table), .count = sizeof(table) / sizeof((table)[0])

extern const struct hal_core *const hal_cores[];
extern const size_t hal_core_count;

/* NULL if there is none of that name. */
const struct hal_core *hal_core_find(const char *name);
struct names_hint hal_core_suggest(const char *name);

static inline struct names hal_core_signal_names(const struct hal_core *core)
{
    return NAMES_N(core->signals, core->signal_count);
}

/* By its name or an alias, with or without "rx." or "tx."; -1 if there is none. */
int hal_core_signal(const struct hal_core *core, const char *name);

/* The settings that depend on this control, as bits of HAL_ONE(). */
uint32_t hal_settings_held_by(const struct hal_core *core, unsigned signal);

/* The 3G level from a flag that is high for level B. */
enum sdi_level hal_level(const struct hal_values *values, unsigned level_b_signal);

/* A VPID from the signals from `first` on that hold its bytes 1 to 4, `width` bits each, with byte
 * 1 lowest. Returns false if any is not mapped. */
bool hal_get_vpid(const struct hal_values *values, unsigned first, unsigned width, uint32_t *vpid);

/* Gives a stream that VPID, if the signal `valid` is high. */
void hal_take_vpid(const struct hal_values *values, unsigned valid, unsigned first, unsigned width,
                   unsigned stream, struct reading *reading);

/* Gives a setting the value of a signal, if that is mapped. */
void hal_show_setting(const struct hal_values *values, unsigned signal, enum hal_setting setting,
                      struct hal_settings *settings);

/* Sets the standard, and the level if that is 3G. Sets nothing for an unknown standard. */
void hal_set_link(struct hal_settings *settings, enum sdi_standard standard, enum sdi_level level);
