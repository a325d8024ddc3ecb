/* AJA and DeckLink cards, as their vendors' drivers list them. */
#include <inttypes.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/decklink/status.h"
#include "core/hal/discover/finders.h"
#include "core/hal/discover/nodes.h"
#include "core/hal/regs/bus/aja.h"

/* The models with SDI connectors, from libajantv2's NTV2DeviceID and NTV2DeviceGetNumVideoInputs().
 */
static const struct aja_model {
    uint32_t first_id, last_id;
    const char *name;
    unsigned inputs;
} aja_models[] = {
    {0x10244800, 0x10244800, "Corvid 1", 1},        {0x10266400, 0x10266401, "Kona LHi", 1},
    {0x10280300, 0x10280300, "Io Express", 1},      {0x10293000, 0x10293000, "Corvid 22", 2},
    {0x10294700, 0x10294700, "Kona 3G", 2},         {0x10294900, 0x10294900, "Corvid 3G", 1},
    {0x10322950, 0x10322950, "Kona 3G Quad", 4},    {0x10352300, 0x10352300, "Kona LHe Plus", 1},
    {0x10378800, 0x10378800, "Io XT", 2},           {0x10402100, 0x10402100, "Corvid 24", 4},
    {0x10478300, 0x10478300, "Io 4K", 4},           {0x10478350, 0x10478350, "Io 4K UFC", 2},
    {0x10518400, 0x10518400, "Kona 4", 4},          {0x10518450, 0x10518450, "Kona 4 UFC", 2},
    {0x10538200, 0x10538200, "Corvid 88", 8},       {0x10565400, 0x10565400, "Corvid 44", 4},
    {0x10634500, 0x10634500, "Corvid HEVC", 4},     {0x10710800, 0x10710800, "Io 4K Plus", 4},
    {0x10756600, 0x10756600, "Kona 1", 1},          {0x10798400, 0x10798403, "Kona 5", 4},
    {0x10798404, 0x10798410, "Kona 5", 2},          {0x10798420, 0x10798420, "Kona 5", 1},
    {0x10832400, 0x10832403, "Corvid 44 12G", 4},   {0x10920600, 0x10920600, "Io X3", 4},
    {0x10958500, 0x10958500, "Kona XM", 2},         {0x10958501, 0x10958501, "Kona X", 2},
    {0x10958511, 0x10958511, "Kona X", 2},          {0x11056500, 0x11056500, "Corvid 88 Gen 3", 8},
    {0x11059700, 0x11059700, "Corvid 44 Gen 3", 4},
};

static void add_aja_card(struct inventory *inventory, const char *node)
{
    struct sysfs_path path = sysfs_path("%s/dev/%s", inventory->root, node);
    char fault[FAULT_SIZE];
    uint32_t id;
    if (!aja_read_board_id(path.text, &id, fault)) {
        note_permission(inventory_add(inventory, "An AJA card did not tell its model: %s", fault),
                        path.text, NULL);
        return;
    }
    const struct aja_model *model = aja_models;
    while (model < aja_models + COUNT_OF(aja_models) &&
           (id < model->first_id || id > model->last_id))
        model++;
    if (model == aja_models + COUNT_OF(aja_models)) {
        struct inventory_entry *entry =
            inventory_add(inventory,
                          "%s is an AJA card with the id 0x%08" PRIX32
                          ", which sdimon does not know as one with SDI inputs.",
                          node, id);
        inventory_note(entry, "If it has some, try:");
        inventory_note(entry, "  sdimon probe --bus aja:%s --map aja-ntv2-sdi1", path.text);
        return;
    }
    /* The driver gives its nodes no parent, so udev cannot tell them apart. */
    struct inventory_entry *entry = inventory_add(inventory, "AJA %s, on %s.", model->name, node);
    offer_node(inventory, entry, "aja", node, sysfs_path("aja%s", node + sizeof "ajantv2" - 1).text,
               &(struct udev_match){""});
    for (unsigned input = 1; input <= model->inputs; input++)
        inventory_add_channel(entry, sysfs_path("aja-ntv2-sdi%u", input).text, "%s SDI %u",
                              model->name, input);
}

void find_aja_cards(struct inventory *inventory)
{
    struct sysfs_list nodes =
        sysfs_list(sysfs_path("%s/sys/class/ajantv2", inventory->root).text, "ajantv2+([0-9])");
    for (size_t i = 0; i < nodes.count; i++)
        add_aja_card(inventory, nodes.names[i]);
    sysfs_list_free(&nodes);
}

static void add_decklink_card(struct inventory *inventory, const struct decklink_card *card,
                              unsigned number)
{
    char name[DECKLINK_NAME_SIZE], address[32];
    decklink_name(card, name);
    struct decklink_values values = decklink_read(card);
    if (decklink_lacks_input(&values)) {
        inventory_add(inventory, "decklink:%u, \"%s\": %s.", number, name,
                      decklink_lacks_input(&values));
        return;
    }
    struct inventory_entry *entry =
        inventory_add(inventory, "DeckLink device %u, \"%s\".", number, name);
    uint64_t id = (uint64_t)values.of[DECKLINK_PERSISTENT_ID];
    if (values.told[DECKLINK_PERSISTENT_ID]) {
        TEXT_SET(address, "id=0x%" PRIx64, id);
        inventory_offer(inventory, entry, "decklink", address, "decklink-%" PRIx64, id);
    } else {
        TEXT_SET(address, "%u", number);
        inventory_offer(inventory, entry, "decklink", address, "decklink%u", number);
        inventory_note(
            entry,
            "It has no persistent id, and its number changes when cards are added or removed.");
    }
    inventory_add_channel(entry, "", "%s", *name ? name : "DeckLink");
    struct reading reading = decklink_reading(&values, &(struct decklink_memory){0});
    if (reading.unreachable || reading.disabled)
        inventory_note(entry, "Just now %s.",
                       reading.disabled ? reading.reason : reading.unreachable);
}

/* The nodes through which Blackmagic's library reaches its driver. */
static void note_decklink_nodes(const struct inventory *inventory, struct inventory_entry *entry)
{
    struct sysfs_path folder = sysfs_path("%s/dev/blackmagic", inventory->root);
    struct sysfs_list nodes = sysfs_list(folder.text, "@(io|dv)+([0-9])");
    if (nodes.count)
        note_permission(entry, sysfs_path("%s/%s", folder.text, nodes.names[0]).text, NULL);
    sysfs_list_free(&nodes);
}

void find_decklink_cards(struct inventory *inventory)
{
    for (unsigned number = 0; number < DECKLINK_MAX_DEVICES; number++) {
        char fault[FAULT_SIZE];
        struct decklink_card card;
        enum decklink_outcome outcome =
            decklink_open((struct decklink_address){false, number}, &card, fault);
        if (outcome == DECKLINK_OPENED) {
            add_decklink_card(inventory, &card, number);
            decklink_close(&card);
        } else if (outcome == DECKLINK_UNUSABLE) {
            inventory_add(inventory, "decklink:%u cannot be watched: %s.", number, fault);
        } else {
            if (number == 0 && has_pci_vendor(inventory, PCI_VENDOR_BLACKMAGIC))
                note_decklink_nodes(
                    inventory,
                    inventory_add(inventory, "A Blackmagic card is fitted, but %s.", fault));
            return;
        }
    }
}
