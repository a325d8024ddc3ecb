#include "core/hal/regs/bus/mmap_target.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <linux/pci_regs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

#define PATH_SET(array, ...) path_check(snprintf(array, sizeof(array), __VA_ARGS__), array)
#define FAIL(fault, ...) (text_format(fault, FAULT_SIZE, __VA_ARGS__), false)

/* IORESOURCE_MEM is a flag in the third column of a PCI function's "resource". */
enum { PCI_BARS = 6, IORESOURCE_MEM = 0x200, MAX_UIO_MAPS = 5, NAME_BYTES = 256 };

struct bar {
    uint64_t start;
    bool is_memory;
};

/* A path that was cut short must not name some other file. */
static char *path_check(int length, char *path)
{
    if (length >= PATH_MAX)
        *path = '\0';
    return path;
}

static uint64_t page_size(void)
{
    return (uint64_t)sysconf(_SC_PAGESIZE);
}

/* Fills `text` with the start of the file, and then zeros. Returns false if there is none. */
static bool read_attribute(const char *folder, const char *name, char *text, size_t size)
{
    char path[PATH_MAX];
    memset(text, 0, size);
    int file = open(PATH_SET(path, "%s/%s", folder, name), O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t count = read(file, text, size - 1);
    close(file);
    return count > 0;
}

/* The last part of where a link in sysfs leads, or "". */
static const char *read_link_name(const char *folder, const char *link, char name[PATH_MAX])
{
    char path[PATH_MAX];
    return realpath(PATH_SET(path, "%s/%s", folder, link), name) ? basename(name) : "";
}

/* Leaves `value` alone unless `node` is a UIO device with that map. */
static bool read_uio_map(const char *node, uint64_t map, const char *attribute, uint64_t *value)
{
    char name[64], text[32];
    TEXT_SET(name, "maps/map%" PRIu64 "/%s", map, attribute);
    return read_attribute(node, name, text, sizeof text) && text_to_number(text_trim(text), value);
}

static void read_bars(const char *function, struct bar bars[PCI_BARS])
{
    char text[512], *at = text;
    read_attribute(function, "resource", text, sizeof text);
    for (size_t i = 0; i < PCI_BARS; i++) {
        bars[i].start = strtoull(at, &at, 16);
        strtoull(at, &at, 16);
        bars[i].is_memory = strtoull(at, &at, 16) & IORESOURCE_MEM;
    }
}

/* The driver makes a map of each BAR that is 32-bit and not prefetchable. The other memory BARs
 * are counted after those. Returns -1 if there are too few. */
static int bar_of_uio_map(const char *node, const struct bar bars[PCI_BARS], uint64_t map)
{
    int order[PCI_BARS];
    size_t count = 0;
    bool listed[PCI_BARS] = {false};
    uint64_t page_start, inset = 0;
    for (uint64_t i = 0; i < MAX_UIO_MAPS && read_uio_map(node, i, "addr", &page_start); i++) {
        read_uio_map(node, i, "offset", &inset);
        for (int bar = 0; bar < PCI_BARS; bar++)
            if (bars[bar].is_memory && !listed[bar] && bars[bar].start == page_start + inset)
                listed[order[count++] = bar] = true;
    }
    for (int bar = 0; bar < PCI_BARS; bar++)
        if (bars[bar].is_memory && !listed[bar])
            order[count++] = bar;
    return map < count ? order[map] : -1;
}

/* Closing a uio_pci_generic node clears the function's bus-master bit. */
static bool is_uio_pci_generic(const char *node)
{
    char name[NAME_BYTES];
    return read_attribute(node, "name", name, sizeof name) &&
           strcmp(text_trim(name), "uio_pci_generic") == 0;
}

/* While a streaming engine's node is open, its own program cannot open it. None can be mapped. */
static bool is_xdma_engine(const char *node)
{
    char path[PATH_MAX];
    const char *name = read_link_name(node, ".", path);
    return fnmatch("xdma+([0-9])_@(h2c|c2h|events)_*", name, FNM_EXTMATCH) == 0;
}

static const char *folder_of_node(const char *sysfs, const struct stat *node, char folder[PATH_MAX])
{
    return path_check(snprintf(folder, PATH_MAX, "%s/dev/char/%u:%u", sysfs, major(node->st_rdev),
                               minor(node->st_rdev)),
                      folder);
}

bool opening_disturbs_dma(const char *sysfs, const struct stat *node)
{
    char folder[PATH_MAX];
    folder_of_node(sysfs, node, folder);
    return S_ISCHR(node->st_mode) && (is_uio_pci_generic(folder) || is_xdma_engine(folder));
}

static bool replace_with_resource_file(const char *sysfs, const char *node,
                                       struct mmap_target *target, char fault[FAULT_SIZE])
{
    char device[PATH_MAX];
    struct bar bars[PCI_BARS];
    PATH_SET(target->pci_function, "%s/bus/pci/devices/%s", sysfs,
             read_link_name(node, "device", device));
    read_bars(target->pci_function, bars);
    uint64_t map = target->offset / page_size();
    int bar = bar_of_uio_map(node, bars, map);
    if (bar < 0)
        return FAIL(fault,
                    "it has no BAR for map %" PRIu64 ". Each page of 'offset' picks the next: %s",
                    map, target->path);
    PATH_SET(target->path, "%s/resource%d", target->pci_function, bar);
    target->offset %= page_size();
    target->inset = bars[bar].start % page_size();
    return true;
}

static bool examine_node(const char *sysfs, struct mmap_target *target, char fault[FAULT_SIZE])
{
    char node[PATH_MAX];
    folder_of_node(sysfs, &target->named, node);
    if (is_xdma_engine(node))
        return FAIL(fault, "it is for XDMA's transfers. Name the node that ends in _user: %s",
                    target->path);
    if (is_uio_pci_generic(node))
        return replace_with_resource_file(sysfs, node, target, fault);
    /* UIO picks map N by an offset of N pages. */
    read_uio_map(node, target->offset / page_size(), "offset", &target->inset);
    read_uio_map(node, target->offset / page_size(), "size", &target->uio_size);
    return true;
}

static void examine_file(struct mmap_target *target)
{
    char folder[PATH_MAX];
    if (!realpath(target->path, folder) ||
        fnmatch("resource[0-5]?(_wc)", basename(folder), FNM_EXTMATCH) != 0)
        return;
    int bar = basename(folder)[strlen("resource")] - '0';
    *strrchr(folder, '/') = '\0';
    struct bar bars[PCI_BARS];
    read_bars(folder, bars);
    if (!bars[bar].is_memory)
        return;
    PATH_SET(target->pci_function, "%s", folder);
    target->inset = bars[bar].start % page_size();
}

bool mmap_target_find(const char *sysfs, const char *address, uint64_t offset,
                      struct mmap_target *target, char fault[FAULT_SIZE])
{
    *target = (struct mmap_target){.offset = offset, .uio_size = UINT64_MAX};
    PATH_SET(target->path, "%s", address);
    if (stat(address, &target->named) != 0)
        return FAIL(fault, "cannot open (%s): %s", strerror(errno), address);
    if (S_ISCHR(target->named.st_mode))
        return examine_node(sysfs, target, fault);
    examine_file(target);
    return true;
}

bool mmap_target_is_enabled(const struct mmap_target *target, char fault[FAULT_SIZE])
{
    const char *function = target->pci_function;
    char header[PCI_STATUS + 1], text[PATH_MAX];
    /* "enable" cannot tell: it is 0 for a function that the firmware has left decoding. */
    if (!*function || !read_attribute(function, "config", header, sizeof header) ||
        header[PCI_COMMAND] & PCI_COMMAND_MEMORY)
        return true;
    if (*read_link_name(function, "physfn", text)) /* a virtual function's bit is always 0 */
        return true;
    read_attribute(function, "enable", text, sizeof text);
    if (*text == '0')
        return FAIL(fault,
                    "its PCI function is not enabled. As root: "
                    "echo 1 > /sys/bus/pci/devices/%s/enable",
                    basename(function));
    return FAIL(fault,
                "its PCI function has lost its configuration. As root: "
                "echo 1 > /sys/bus/pci/devices/%s/remove; echo 1 > /sys/bus/pci/rescan",
                basename(function));
}

void mmap_target_explain(const struct mmap_target *target, const char *action, int error,
                         char fault[FAULT_SIZE])
{
    enum kind { OTHER, BAR, PHYSICAL_MEMORY };
    static const struct {
        enum kind kind;
        int error;
        const char *action;
        const char *advice;
    } known[] = {
        {BAR, EACCES, "open", "mark the board for udev, as the installation manual says"},
        {BAR, EPERM, "map", "a kernel in lockdown, as under Secure Boot, lets nobody map a BAR"},
        {PHYSICAL_MEMORY, EACCES, "open", "it needs the group kmem and CAP_SYS_RAWIO; prefer UIO"},
        {PHYSICAL_MEMORY, EPERM, "open", "it needs CAP_SYS_RAWIO and no lockdown; prefer UIO"},
        {PHYSICAL_MEMORY, EPERM, "map", "'offset' is in RAM, or in a range that a driver owns"},
    };
    bool is_dev_mem = S_ISCHR(target->named.st_mode) && target->named.st_rdev == makedev(1, 1);
    enum kind kind = *target->pci_function ? BAR : is_dev_mem ? PHYSICAL_MEMORY : OTHER;
    char link[PATH_MAX];
    const char *driver = kind == BAR ? read_link_name(target->pci_function, "driver", link) : "";
    if (*driver && error == EINVAL) {
        text_format(fault, FAULT_SIZE,
                    "the kernel driver %s owns this BAR. Name that driver's node, or unbind it: %s",
                    driver, target->path);
        return;
    }
    const char *advice = "";
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (known[i].kind == kind && known[i].error == error && text_equal(known[i].action, action))
            advice = known[i].advice;
    text_format(fault, FAULT_SIZE, "cannot %s (%s%s%s): %s", action, strerror(error),
                *advice ? "; " : "", advice, target->path);
}
