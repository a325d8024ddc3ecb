/* Looks at a board for a moment, without writing to it, and shows what each channel's registers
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
    uint64_t counts[COUNTERS];
    bool changed[HAL_MAX_SIGNALS]; /* for each signal, whether it did not hold still */
    struct hal_values values;
    bit_set faults; /* at any of the polls, since some last for only one */
};

/* Shows the channel `only`, or all for NULL. Returns false if any could not be read. */
bool probe_plant(const struct plant *plant, const char *only);

/* Prints a line for each thing that points to a wrong offset, polarity or byte order. */
void probe_print_hints(const struct probed_channel *channel);
