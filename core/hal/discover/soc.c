/* UIO nodes, and AMD's cores in the device tree. No node is opened. */
#include <fnmatch.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/discover/finders.h"
#include "core/hal/discover/nodes.h"

/* "compatible" is from AMD's bindings and drivers. A tree that says "generic-uio" in its place
 * keeps the node's name, which Vivado takes from the core's. */
static const struct amd_core {
    const char *compatible, *node_name, *title, *id, *map;
} cores[] = {
    {"xlnx,v-smpte-uhdsdi-rx-ss*", "v_smpte_uhdsdi_rx_ss*", "AMD UHD-SDI receiver", "sdi-rx",
     "amd-uhd-sdi"},
    {"@(xlnx,v-smpte-uhdsdi-tx-ss*|xlnx,sdi-tx)", "v_smpte_uhdsdi_tx_ss*",
     "AMD UHD-SDI transmitter", "sdi-tx", "amd-uhd-sdi-tx"},
};

static const struct amd_core *recognise(const char *device, const char *node_name)
{
    for (const struct amd_core *core = cores; core < cores + COUNT_OF(cores); core++)
        if (sysfs_is_compatible(device, core->compatible) ||
            fnmatch(core->node_name, node_name, 0) == 0)
            return core;
    return NULL;
}

static void add_uio_node(struct inventory *inventory, const char *node)
{
    struct sysfs_path folder = sysfs_path("%s/sys/class/uio/%s", inventory->root, node);
    if (strcmp(sysfs_link(folder.text, "device/subsystem").text, "pci") == 0)
        return; /* it is listed with its PCI function */
    struct sysfs_value name = sysfs_read(folder.text, "name"),
                       device = sysfs_link(folder.text, "device");
    const struct amd_core *core = recognise(sysfs_path("%s/device", folder.text).text, name.text);
    struct udev_match match = udev_match("uio", "uio*", device.text);
    if (!sysfs_number(folder.text, "maps/map0/size")) {
        inventory_add(inventory, "%s, \"%s\", has no registers to map.", node, name.text);
    } else if (core) {
        int address_length = (int)strcspn(device.text, ".");
        struct inventory_entry *entry =
            inventory_add(inventory, "%s %s, on %s.", core->title, device.text, node);
        offer_node(inventory, entry, "mmap", node,
                   sysfs_path("%s-%.*s", core->id, address_length, device.text).text, &match);
        inventory_add_channel(entry, core->map, "%s at %.*s", core->title, address_length,
                              device.text);
    } else {
        struct sysfs_path path = sysfs_path("%s/dev/%s", inventory->root, node);
        struct inventory_entry *entry =
            inventory_add(inventory, "%s, \"%s\" (%s), is not a core that sdimon knows by name.",
                          node, name.text, device.text);
        inventory_note(entry,
                       "If it has SDI registers, pick or write their map (boards.md), and try:");
        inventory_note(entry, "  sdimon probe --bus mmap:%s --map MAP", path.text);
        note_permission(entry, path.text, &match);
    }
}

void find_uio_nodes(struct inventory *inventory)
{
    struct sysfs_list nodes =
        sysfs_list(sysfs_path("%s/sys/class/uio", inventory->root).text, "uio+([0-9])");
    for (size_t i = 0; i < nodes.count; i++)
        add_uio_node(inventory, nodes.names[i]);
    sysfs_list_free(&nodes);
}

static void add_platform_device(struct inventory *inventory, const char *device)
{
    struct sysfs_path folder =
        sysfs_path("%s/sys/bus/platform/devices/%s", inventory->root, device);
    const struct amd_core *core =
        recognise(folder.text, sysfs_read(folder.text, "of_node/name").text);
    if (!core || *sysfs_child(inventory->root, "uio", "*", device).text ||
        *sysfs_child(inventory->root, "video4linux", "*", device).text)
        return;
    struct sysfs_value driver = sysfs_link(folder.text, "driver");
    struct inventory_entry *entry =
        inventory_add(inventory, "%s %s has no node.", core->title, device);
    if (strcmp(driver.text, SDIRXSS_DRIVER) == 0) {
        inventory_note(
            entry, SDIRXSS_DRIVER
            " owns it, and gets a node once the whole video pipeline has probed. See dmesg.");
    } else if (*driver.text) {
        inventory_note(
            entry,
            "The driver %s owns it. Only /dev/mem reaches it then (boards.md), with map = %s.",
            driver.text, core->map);
    } else if (is_plain_name(device)) {
        inventory_note(entry,
                       "No driver has it. Load AMD's; or, if its clocks run without one, give "
                       "it to UIO as root:");
        inventory_note(entry, "  modprobe uio_pdrv_genirq");
        inventory_note(
            entry, "  echo uio_pdrv_genirq > /sys/bus/platform/devices/%s/driver_override", device);
        inventory_note(entry, "  echo %s > /sys/bus/platform/drivers_probe", device);
    }
}

void find_platform_cores(struct inventory *inventory)
{
    struct sysfs_list devices =
        sysfs_list(sysfs_path("%s/sys/bus/platform/devices", inventory->root).text, "*");
    for (size_t i = 0; i < devices.count; i++)
        add_platform_device(inventory, devices.names[i]);
    sysfs_list_free(&devices);
}
