#include "core/hal/decklink/card.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"

static const struct decklink_iid status_iid = {{0x5F, 0x55, 0x82, 0x00, 0x40, 0x28, 0x49, 0xBC,
                                                0xBE, 0xAC, 0xDB, 0x3F, 0xA4, 0xA9, 0x6E, 0x46}};
static const struct decklink_iid attributes_iid = {{0x17, 0xD4, 0xBF, 0x8E, 0x49, 0x11, 0x47, 0x3A,
                                                    0x80, 0xA0, 0x73, 0x1C, 0xF6, 0xFF, 0x34,
                                                    0x5B}};

static const struct {
    uint32_t id;
    bool is_flag;
} items[DECKLINK_ITEMS] = {
    [DECKLINK_LOCKED] = {DECKLINK_ID('v', 'i', 's', 'l'), true},
    [DECKLINK_DETECTED_MODE] = {DECKLINK_ID('d', 'v', 'i', 'm'), false},
    [DECKLINK_FIELD_DOMINANCE] = {DECKLINK_ID('d', 'v', 'f', 'd'), false},
    [DECKLINK_DYNAMIC_RANGE] = {DECKLINK_ID('d', 's', 'd', 'r'), false},
    [DECKLINK_LINKS] = {DECKLINK_ID('d', 's', 'l', 'c'), false},
    [DECKLINK_CAPTURE_MODE] = {DECKLINK_ID('c', 'v', 'i', 'm'), false},
    [DECKLINK_REFERENCE_LOCKED] = {DECKLINK_ID('r', 'e', 'f', 'l'), true},
    [DECKLINK_BUSY] = {DECKLINK_ID('b', 'u', 's', 'y'), false},
    [DECKLINK_PCIE_LANES] = {DECKLINK_ID('p', 'w', 'i', 'd'), false},
    [DECKLINK_PCIE_GENERATION] = {DECKLINK_ID('p', 'l', 'n', 'k'), false},
    [DECKLINK_TEMPERATURE] = {DECKLINK_ID('d', 't', 'm', 'p'), false},
    [DECKLINK_DUPLEX] = {DECKLINK_ID('d', 'u', 'p', 'x'), false},
    [DECKLINK_DETECTS_FORMAT] = {DECKLINK_ID('i', 'n', 'f', 'd'), true},
    [DECKLINK_HAS_REFERENCE] = {DECKLINK_ID('h', 'r', 'i', 'n'), true},
    [DECKLINK_IO_SUPPORT] = {DECKLINK_ID('v', 'i', 'o', 's'), false},
    [DECKLINK_CONNECTIONS] = {DECKLINK_ID('v', 'i', 'c', 'n'), false},
    [DECKLINK_PERSISTENT_ID] = {DECKLINK_ID('p', 'e', 'i', 'd'), false},
};

bool decklink_parse_address(const char *text, struct decklink_address *address)
{
    address->by_id = strncasecmp(text, "id=", strlen("id=")) == 0;
    return text_to_number(text + (address->by_id ? strlen("id=") : 0), &address->number) &&
           (address->by_id || address->number < DECKLINK_MAX_DEVICES);
}

static void release(struct decklink_object *object)
{
    if (object)
        object->unknown->release(object);
}

static struct decklink_object *query(struct decklink_object *device, struct decklink_iid iid)
{
    void *found = NULL;
    return device->unknown->query_interface(device, iid, &found) == DECKLINK_OK ? found : NULL;
}

static bool read_item(const struct decklink_card *card, enum decklink_item item, int64_t *value)
{
    struct decklink_object *from =
        item < DECKLINK_FIRST_ATTRIBUTE ? card->status : card->attributes;
    bool flag = false;
    int64_t number = 0;
    bool told = from && DECKLINK_OK == (items[item].is_flag
                                            ? from->values->get_flag(from, items[item].id, &flag)
                                            : from->values->get_int(from, items[item].id, &number));
    *value = told ? number + flag : 0;
    return told;
}

static struct decklink_object *create_iterator(char fault[FAULT_SIZE])
{
    void *library = dlopen(DECKLINK_LIBRARY, RTLD_NOW | RTLD_NODELETE);
    if (!library) {
        text_format(fault, FAULT_SIZE, "it needs Blackmagic's Desktop Video 12 or later (%s)",
                    dlerror());
        return NULL;
    }
    struct decklink_object *(*create)(void) = NULL;
    *(void **)&create = dlsym(library, DECKLINK_CREATE_ITERATOR);
    struct decklink_object *iterator = create ? create() : NULL;
    dlclose(library);
    if (!iterator)
        text_format(fault, FAULT_SIZE, "%s",
                    create ? "Blackmagic's driver does not answer. See that its kernel module is "
                             "loaded, and that DesktopVideoHelper runs"
                           : "this " DECKLINK_LIBRARY
                             " is too old. Install Desktop Video 12 or later");
    return iterator;
}

static bool has_address(const struct decklink_card *card, unsigned place,
                        struct decklink_address address)
{
    int64_t id;
    if (!address.by_id)
        return place == address.number;
    return read_item(card, DECKLINK_PERSISTENT_ID, &id) && (uint64_t)id == address.number;
}

enum decklink_outcome decklink_open(struct decklink_address address, struct decklink_card *card,
                                    char fault[FAULT_SIZE])
{
    *card = (struct decklink_card){0};
    struct decklink_object *list = create_iterator(fault), *device;
    if (!list)
        return DECKLINK_NO_DRIVER;
    unsigned count = 0;
    while (!card->device && count < DECKLINK_MAX_DEVICES &&
           list->iterator->next(list, &device) == DECKLINK_OK) {
        *card = (struct decklink_card){device, query(device, status_iid),
                                       query(device, attributes_iid)};
        if (!has_address(card, count++, address))
            decklink_close(card);
    }
    release(list);
    if (!card->device) {
        text_format(fault, FAULT_SIZE,
                    address.by_id ? "no DeckLink device has the id 0x%" PRIx64
                                    ": the driver lists %u"
                                  : "there is no DeckLink device %" PRIu64
                                    ": the driver lists %u, counted from 0",
                    address.number, count);
        return DECKLINK_ABSENT;
    }
    if (card->status && card->attributes)
        return DECKLINK_OPENED;
    decklink_close(card);
    text_format(fault, FAULT_SIZE,
                "this version of Desktop Video lacks the status interface of SDK 12");
    return DECKLINK_UNUSABLE;
}

void decklink_close(struct decklink_card *card)
{
    release(card->attributes);
    release(card->status);
    release(card->device);
    *card = (struct decklink_card){0};
}

struct decklink_values decklink_read(const struct decklink_card *card)
{
    struct decklink_values values;
    for (enum decklink_item item = 0; item < DECKLINK_ITEMS; item++)
        values.told[item] = read_item(card, item, &values.of[item]);
    return values;
}

void decklink_name(const struct decklink_card *card, char name[DECKLINK_NAME_SIZE])
{
    char *text = NULL;
    *name = '\0';
    if (card->device->device->get_display_name(card->device, &text) != DECKLINK_OK || !text)
        return;
    text_format(name, DECKLINK_NAME_SIZE, "%s", text);
    free(text);
}
