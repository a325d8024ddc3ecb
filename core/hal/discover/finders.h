/* Each of these adds one family of devices to a survey.
 *
 * Ownership: see survey.h. Threading: one thread. Any of them can block. */
#pragma once

#include "core/hal/discover/survey.h"

/* From sysfs and the device tree alone. */
void find_uio_nodes(struct survey *survey);
void find_platform_cores(struct survey *survey);
void find_pci_functions(struct survey *survey);

/* These also ask the driver what it has. */
void find_v4l2_devices(struct survey *survey);
void find_aja_cards(struct survey *survey);
void find_decklink_cards(struct survey *survey);

/* Whether sysfs lists a PCI function of this vendor. */
bool has_pci_vendor(const struct survey *survey, unsigned long vendor);

enum { PCI_VENDOR_AJA = 0xF1D0, PCI_VENDOR_BLACKMAGIC = 0xBDBD, PCI_VENDOR_MAGEWELL = 0x1CD7 };

#define SDIRXSS_DRIVER "xilinx-sdirxss"
