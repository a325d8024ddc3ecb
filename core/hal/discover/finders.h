/* Each of these adds one family of devices to an inventory.
 *
 * Ownership: see inventory.h. Threading: one thread. Any of them can block. */
#pragma once

#include "core/hal/discover/inventory.h"

/* From sysfs and the device tree alone. */
void find_uio_nodes(struct inventory *inventory);
void find_platform_cores(struct inventory *inventory);
void find_pci_functions(struct inventory *inventory);

/* These also ask the driver what it has. */
void find_v4l2_devices(struct inventory *inventory);
void find_aja_cards(struct inventory *inventory);
void find_decklink_cards(struct inventory *inventory);

/* Whether sysfs lists a PCI function of this vendor. */
bool has_pci_vendor(const struct inventory *inventory, unsigned long vendor);

enum { PCI_VENDOR_AJA = 0xF1D0, PCI_VENDOR_BLACKMAGIC = 0xBDBD, PCI_VENDOR_MAGEWELL = 0x1CD7 };

#define SDIRXSS_DRIVER "xilinx-sdirxss"
