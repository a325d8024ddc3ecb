/* PCI functions that may be SDI boards. An FPGA's PCI id does not tell what its design is, so these
 * are only listed: neither a BAR nor a node is opened, and "config" is not read. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/discover/finders.h"
#include "core/hal/discover/nodes.h"

enum { PCI_BARS = 6, IORESOURCE_MEM = 0x200, PCI_VENDOR_INTEL = 0x8086, PCI_CLASS_BRIDGE = 0x06 };

static const struct vendor {
    unsigned long id;
    const char *name;
    const char *next_step; /* for a card without its driver; NULL for a maker of FPGAs */
} vendors[] = {
    {0x10EE, "Xilinx", NULL},
    {0x1172, "Altera", NULL},
    {0x1204, "Lattice", NULL},
    {0x22C2, "Gowin", NULL},
    {PCI_VENDOR_AJA, "AJA", "Load AJA's driver, ajantv2, and discover again."},
    {PCI_VENDOR_MAGEWELL, "Magewell", "Load Magewell's driver, and discover again."},
    {PCI_VENDOR_BLACKMAGIC, "Blackmagic",
     "Install Desktop Video, load its driver, and discover again."},
};

/* Multimedia, memory, signal processing, accelerators, and none of the standard ones. */
static const unsigned long board_classes[] = {0x04, 0x05, 0x11, 0x12, 0xFF};

struct function {
    const char *name;
    struct sysfs_path folder;
    struct sysfs_value driver;
    unsigned long vendor_id;
    const struct vendor *vendor;
    unsigned long long bar_sizes[PCI_BARS]; /* 0 unless it is memory */
    bool has_bar;
};

static void read_bars(struct function *function)
{
    FILE *file = fopen(sysfs_path("%s/resource", function->folder.text).text, "re");
    char line[128];
    for (size_t bar = 0; file && bar < PCI_BARS && fgets(line, sizeof line, file); bar++) {
        char *at = line;
        unsigned long long start = strtoull(at, &at, 16), end = strtoull(at, &at, 16);
        if (strtoull(at, &at, 16) & IORESOURCE_MEM && end > start)
            function->bar_sizes[bar] = end - start + 1;
        function->has_bar |= function->bar_sizes[bar] > 0;
    }
    if (file)
        fclose(file);
}

static bool may_be_board(const struct function *function, bool has_uio)
{
    unsigned long class = sysfs_number(function->folder.text, "class") >> 16;
    if (has_uio || (function->vendor && class != PCI_CLASS_BRIDGE))
        return true;
    for (size_t i = 0; i < COUNT_OF(board_classes); i++)
        if (class == board_classes[i])
            return function->has_bar && !*function->driver.text &&
                   function->vendor_id != PCI_VENDOR_INTEL;
    return false;
}

static void note_bars(struct inventory_entry *entry, const struct function *function, bool has_uio)
{
    struct sysfs_path path = {""};
    if (!function->has_bar) {
        inventory_note(entry, "It has no memory BAR, so there are no registers to map.");
        return;
    }
    if (*function->driver.text && !has_uio)
        inventory_note(entry, "That driver may own its BARs: see 'PCIe cards' in boards.md.");
    inventory_note(
        entry, "If it has SDI registers, pick or write their map (boards.md), and try their BAR:");
    for (size_t bar = 0; bar < PCI_BARS; bar++) {
        if (!function->bar_sizes[bar])
            continue;
        path = sysfs_path("%s/resource%zu", function->folder.text, bar);
        inventory_note(entry, "  sdimon probe --bus mmap:%s --map MAP   # 0x%llx bytes", path.text,
                       function->bar_sizes[bar]);
    }
    struct udev_match match;
    TEXT_SET(match.text, "SUBSYSTEM==\"pci\", KERNEL==\"%s\"", function->name);
    note_permission(entry, path.text, &match);
}

static void note_design(const struct inventory *inventory, struct inventory_entry *entry,
                        const struct function *function, bool has_uio)
{
    struct sysfs_value xdma =
        sysfs_child(inventory->root, "xdma", "xdma+([0-9])_user", function->name);
    if (*xdma.text) {
        struct sysfs_path path = sysfs_path("%s/dev/%s", inventory->root, xdma.text);
        struct udev_match match = udev_match("xdma", "xdma*_user", function->name);
        inventory_note(entry,
                       "If it has SDI registers, pick or write their map (boards.md), and try:");
        inventory_note(entry, "  sdimon probe --bus mmap:%s --map MAP", path.text);
        note_permission(entry, path.text, &match);
    } else if (strcmp(function->driver.text, "litepcie") == 0) {
        inventory_note(
            entry,
            "It is a LiteX design, and its driver owns BAR 0: see litex.md. Make its map with:");
        inventory_note(entry, "  sdimon map import csr.csv > board.map");
    } else {
        note_bars(entry, function, has_uio);
    }
}

/* Whether a finder that asks this vendor's driver speaks of the function. */
static bool is_listed_elsewhere(const struct inventory *inventory, const struct function *function,
                                bool has_uio)
{
    bool is_card = function->vendor && function->vendor->next_step;
    return (is_card && *function->driver.text && !has_uio &&
            strcmp(function->driver.text, "vfio-pci") != 0) ||
           *sysfs_child(inventory->root, "video4linux", "video*", function->name).text;
}

static void add_function(struct inventory *inventory, const char *name)
{
    struct function function = {
        .name = name, .folder = sysfs_path("%s/sys/bus/pci/devices/%s", inventory->root, name)};
    function.driver = sysfs_link(function.folder.text, "driver");
    function.vendor_id = sysfs_number(function.folder.text, "vendor");
    for (size_t i = 0; i < COUNT_OF(vendors); i++)
        if (vendors[i].id == function.vendor_id)
            function.vendor = &vendors[i];
    read_bars(&function);
    struct sysfs_value uio = sysfs_child(inventory->root, "uio", "*", name);
    if (!may_be_board(&function, *uio.text) || is_listed_elsewhere(inventory, &function, *uio.text))
        return;
    char title[800];
    TEXT_SET(title, "PCI function %s, %04lx:%04lx", name, function.vendor_id,
             sysfs_number(function.folder.text, "device"));
    if (function.vendor)
        text_append(title, sizeof title, " (%s)", function.vendor->name);
    text_append(title, sizeof title, ", %s%s", *function.driver.text ? "under " : "with no driver",
                function.driver.text);
    if (*uio.text)
        text_append(title, sizeof title, " as %s", uio.text);
    if (function.vendor && function.vendor->next_step)
        inventory_note(inventory_add(inventory, "%s.", title), "%s", function.vendor->next_step);
    else
        note_design(inventory,
                    inventory_add(inventory, "%s. Its id does not tell what its design is.", title),
                    &function, *uio.text);
}

static struct sysfs_list list_functions(const struct inventory *inventory)
{
    return sysfs_list(sysfs_path("%s/sys/bus/pci/devices", inventory->root).text, "+([0-9a-f:.])");
}

void find_pci_functions(struct inventory *inventory)
{
    struct sysfs_list functions = list_functions(inventory);
    for (size_t i = 0; i < functions.count; i++)
        add_function(inventory, functions.names[i]);
    sysfs_list_free(&functions);
}

bool has_pci_vendor(const struct inventory *inventory, unsigned long vendor)
{
    bool found = false;
    struct sysfs_list functions = list_functions(inventory);
    for (size_t i = 0; i < functions.count; i++)
        found |=
            sysfs_number(
                sysfs_path("%s/sys/bus/pci/devices/%s", inventory->root, functions.names[i]).text,
                "vendor") == vendor;
    sysfs_list_free(&functions);
    return found;
}
