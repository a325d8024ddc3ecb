/* A bus moves registers to and from one device, and knows nothing of what they mean.
 *
 * Ownership: a bus borrows its spec, and is freed with its type's destroy(). A reload moves what
 * the spec points to, so a bus keeps no pointer to that. Threading: one thread for each bus. */
#pragma once

#include "core/hal/input.h"
#include "core/hal/regs/map/map.h"

enum { HAL_MAX_BATCH = 255 };

static inline enum hal_side hal_channel_sides(const struct hal_channel_spec *spec)
{
    return spec->direction ? spec->direction : spec->map->sides;
}

/* Fills in, for each signal, whether the channel has it. */
void hal_channel_signals(const struct hal_channel_spec *spec, bool mapped[HAL_MAX_SIGNALS]);

/* The width of each access: 1, 2 or 4. All maps of a device have the same. */
unsigned hal_register_bytes(const struct hal_device_spec *spec);

/* Whether its sticky bits are cleared, and registers read that a read clears. */
static inline bool hal_device_clears(const struct hal_device_spec *spec)
{
    return spec->access != HAL_READ_ONLY && !spec->clears_nothing;
}

/* Each type of bus starts its own struct with this. */
struct hal_bus {
    const struct hal_device_spec *spec;
    char fault[FAULT_SIZE]; /* why the last call that failed did */
    bool too_small;         /* that open() failed on a device that is there, but too small */
    bool lost_reply;        /* a register may have been read unseen; the device clears this */
};

/* Offsets count bytes. A word has hal_register_bytes() of them, with the first lowest, and zeros
 * above them. After a call fails, the bus is closed before any other.
 * No call blocks. A bus with a descriptor() may answer a read with HAL_PENDING, and is then asked
 * the same again when that descriptor is readable, and every few milliseconds, until it is done or
 * has failed; until then it leaves `words` alone, which must be initialised. Its write() does not
 * wait: writes reach the board in order and before any later read, even one of no registers, or
 * that read fails. close() sends those that are left. */
struct hal_bus_type {
    struct input_kind kind; /* whose `ops` are hal_register_ops */
    bool only_32_bits;
    struct hal_bus *(*create)(const struct hal_device_spec *spec);
    bool (*open)(struct hal_bus *bus, struct moment now);
    enum hal_transfer (*read)(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                              uint32_t *words, struct moment now);
    bool (*write)(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now);
    void (*close)(struct hal_bus *bus);
    void (*destroy)(struct hal_bus *bus);
    /* Optional: open() only began the work. Ask until it is done or has failed, and read nothing
     * before that. */
    enum hal_transfer (*finish_open)(struct hal_bus *bus);
    /* Optional. From the first read that is pending, it is the same number until destroy(). */
    int (*descriptor)(const struct hal_bus *bus);
    /* Optional: the spec's channels have changed, and `was` gives each one's place until now. */
    void (*rearrange)(struct hal_bus *bus, const size_t *was);
    /* Optional: plays a simulated fault. One of the board hits all of its channels. */
    void (*inject)(struct hal_bus *bus, size_t channel, const struct sim_fault *fault,
                   struct moment now);
};

extern const struct hal_bus_type hal_mmap_bus, hal_aja_bus, hal_sim_bus, hal_etherbone_bus,
    hal_i2c_bus;
extern const struct input_ops hal_register_ops;

/* `spec` must be of a kind with registers. */
static inline const struct hal_bus_type *hal_bus_type_of(const struct hal_device_spec *spec)
{
    return (const struct hal_bus_type *)spec->kind;
}

/* The first byte past the last register of any channel. */
uint64_t hal_device_extent(const struct hal_device_spec *spec);
