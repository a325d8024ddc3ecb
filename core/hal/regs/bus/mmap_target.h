/* Finds out, from sysfs and without opening a device, what an address of the mmap bus is: which
 * file to map, where its registers start, and what to advise if that fails.
 *
 * Ownership: plain values. Threading: any thread. Every call can block. */
#pragma once

#include <limits.h>
#include <sys/stat.h>

#include "core/hal/regs/bus/bus.h"

#define SYSFS "/sys"

struct mmap_target {
    struct stat named;           /* what the address itself leads to */
    char path[PATH_MAX];         /* the address, or the resource file that stands in for it */
    char pci_function[PATH_MAX]; /* its folder in sysfs, if `path` is a BAR; else empty */
    uint64_t offset;             /* of the window in `path` */
    uint64_t inset;              /* how far into their first page the registers start */
    uint64_t uio_size;           /* of the UIO map, or UINT64_MAX */
};

/* `sysfs` is SYSFS, but for tests. False with the cause in `fault`. */
bool mmap_target_find(const char *sysfs, const char *address, uint64_t offset,
                      struct mmap_target *target, char fault[FAULT_SIZE]);

/* False, with what to do in `fault`, if it is a BAR that its PCI function does not decode. */
bool mmap_target_is_enabled(const struct mmap_target *target, char fault[FAULT_SIZE]);

/* Says why `action`, which is "open" or "map", failed with `error`, and what to do about it. */
void mmap_target_explain(const struct mmap_target *target, const char *action, int error,
                         char fault[FAULT_SIZE]);

/* Whether merely opening and closing this node can upset another program's DMA. */
bool opening_disturbs_dma(const char *sysfs, const struct stat *node);
