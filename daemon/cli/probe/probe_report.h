/* Looks at a board for a moment, without clearing anything, and shows what each channel's registers
 * hold, what that means, and what looks miswired.
 *
 * Ownership: it borrows the plant. Threading: the main thread. */
#pragma once

#include "core/hal/regs/device.h"
#include "core/monitor/plant.h"

/* What one look found on one channel. */
struct probed_channel {
    const struct hal_device *device; /* NULL without registers */
    size_t index;                    /* in the device */
    bool sampled;
    struct reading reading; /* the last */
    uint64_t counts[COUNTERS], board_counts[MAX_BOARD_COUNTERS];
    uint32_t words[HAL_MAX_REGISTERS]; /* its map's registers, believed or not */
    bool changed[HAL_MAX_SIGNALS];     /* for each signal, whether it did not hold still */
    struct hal_values values;
    bit_set faults; /* at any of the polls, since some last for only one */
};

/* Shows the channel `only`, or all for NULL. It writes nothing unless `selects`, and then only
 * page selects and latches. Returns false if any channel could not be read. */
bool probe_plant(const struct plant *plant, const char *only, bool selects);

/* Prints a row for each field of its map. */
void probe_print_registers(const struct probed_channel *channel);

/* Such as "0x0100" or "2:0x0080". */
struct register_name {
    char text[24];
};
struct register_name probe_register_name(const struct hal_register *reg, uint32_t base);

/* Prints a line for each thing that points to a wrong offset, polarity or byte order. */
void probe_print_hints(const struct probed_channel *channel);
