/* A bus moves 32-bit words to and from one device, and knows nothing of what they mean.
 *
 * Ownership: a bus borrows its spec, and is freed with its type's destroy(). A reload moves what
 * the spec points to, so a bus keeps no pointer to that. Threading: one thread for each bus. */
#pragma once

#include "core/base/moment.h"
#include "core/hal/regs/map/map.h"

#define HAL_MAX_WINDOW_OFFSET (UINT64_C(1) << 62)

/* A device that has not opened in this time is unreachable until it does. */
#define HAL_OPEN_PATIENCE_NS NS_PER_S
#define HAL_SLOW_OPEN_FAULT "still opening after 1 s, so its filesystem or driver may hang: %s"

enum { HAL_MAX_BATCH = 255, FAULT_SIZE = 200 };

enum hal_access { HAL_READ_ONLY, HAL_MONITOR, HAL_CONTROL_ACCESS, HAL_ACCESSES };

extern const char *const hal_access_names[HAL_ACCESSES];

struct sim_profile;
struct sdi_thumbnail;

struct hal_channel_spec {
    const struct hal_map *map;
    uint32_t base;
    const struct sim_profile *sim; /* what the sim bus feeds it; NULL for steady 1080i50 */
    unsigned direction;            /* the hal_side in use; 0: all that the map has */
    uint32_t transceiver;          /* its number on a port that several share */
    bool unread;                   /* its registers are left alone, and it gives no reading */
};

static inline enum hal_side hal_channel_sides(const struct hal_channel_spec *spec)
{
    return spec->direction ? spec->direction : spec->map->sides;
}

/* Fills in, for each signal, whether the channel has it. */
void hal_channel_signals(const struct hal_channel_spec *spec, bool mapped[HAL_MAX_SIGNALS]);

struct hal_device_spec {
    const struct hal_bus_type *bus;
    const char *address; /* what follows the bus's name and its colon */
    uint64_t offset;
    uint64_t size; /* 0: as much as the channels need */
    enum hal_access access;
    unsigned batch; /* on a network, the most registers in one packet; 0: the bus's default */
    const struct hal_channel_spec *channels;
    size_t channel_count;
};

/* In a list of where each channel was until now: it was not there. */
#define HAL_NEWCOMER SIZE_MAX

/* Each type of bus starts its own struct with this. */
struct hal_bus {
    const struct hal_device_spec *spec;
    char fault[FAULT_SIZE]; /* why the last call that failed did */
    bool misfit;            /* that open() failed on a device that is there, but too small */
    bool lost_reply;        /* a register may have been read unseen; the device clears this */
};

enum hal_transfer { HAL_FAILED, HAL_DONE, HAL_PENDING };

/* Words are little-endian on the bus. After a call fails, the bus is closed before any other.
 * No call blocks. A bus with a descriptor() may answer a read with HAL_PENDING, and is then asked
 * the same again when that descriptor is readable, and every few milliseconds, until it is done or
 * has failed; until then it leaves `words` alone. Its write() does not wait: writes reach the board
 * in order and before any later read, even one of no registers, or that read fails. close() sends
 * those that are left. */
struct hal_bus_type {
    const char *name;
    const char *address_example; /* NULL: it takes no address */
    bool address_is_path;
    bool simulated;
    const char *own_map; /* the one map that it works with, or NULL. Such a bus has no write() */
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
    /* Optional: what is wrong with an address, as a sentence, or NULL. */
    const char *(*check_address)(const char *address);
    /* Optional, and from any thread: copies a recent picture, if there is one. */
    bool (*picture)(struct hal_bus *bus, struct sdi_thumbnail *thumbnail);
};

extern const struct hal_bus_type hal_mmap_bus, hal_aja_bus;
extern const struct hal_bus_type hal_sim_bus;
extern const struct hal_bus_type hal_st2022_bus, hal_file_bus, hal_generator_bus;
extern const struct hal_bus_type hal_etherbone_bus;

/* Reads "mmap:/dev/uio0". `*address` points into `text`. NULL after reporting why not. */
const struct hal_bus_type *hal_bus_parse(const char *text, const char **address, struct place place,
                                         struct findings *findings);

/* The first byte past the last register of any channel. */
uint64_t hal_device_extent(const struct hal_device_spec *spec);
