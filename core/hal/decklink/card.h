/* One DeckLink device, which is one input of a card, as Blackmagic's library lists it. Nothing here
 * can start, stop or configure a device.
 *
 * Ownership: a card holds references until decklink_close(). The library stays loaded, as it has
 * threads of its own. Threading: one thread for each card. Every call can block. */
#pragma once

#include "core/hal/decklink/api.h"
#include "core/hal/input.h"

enum { DECKLINK_MAX_DEVICES = 256, DECKLINK_NAME_SIZE = 100 };

/* Those before DECKLINK_FIRST_ATTRIBUTE are status, and the others attributes of the profile. */
enum decklink_item {
    DECKLINK_LOCKED,
    DECKLINK_DETECTED_MODE,
    DECKLINK_FIELD_DOMINANCE,
    DECKLINK_DYNAMIC_RANGE,
    DECKLINK_LINKS,
    DECKLINK_CAPTURE_MODE,
    DECKLINK_REFERENCE_LOCKED,
    DECKLINK_BUSY,
    DECKLINK_PCIE_LANES,
    DECKLINK_PCIE_GENERATION,
    DECKLINK_TEMPERATURE,
    DECKLINK_DUPLEX,
    DECKLINK_DETECTS_FORMAT,
    DECKLINK_HAS_REFERENCE,
    DECKLINK_IO_SUPPORT,
    DECKLINK_CONNECTIONS,
    DECKLINK_PERSISTENT_ID,
    DECKLINK_ITEMS,
    DECKLINK_FIRST_ATTRIBUTE = DECKLINK_DUPLEX
};

struct decklink_values {
    int64_t of[DECKLINK_ITEMS]; /* 0 where it is not told */
    bool told[DECKLINK_ITEMS];
};

/* "2" is a place in the library's list, and "id=0x5e3a1f00" a persistent id. */
struct decklink_address {
    bool by_id;
    uint64_t number;
};

struct decklink_card {
    struct decklink_object *device, *status, *attributes;
};

enum decklink_outcome { DECKLINK_OPENED, DECKLINK_ABSENT, DECKLINK_UNUSABLE, DECKLINK_NO_DRIVER };

bool decklink_parse_address(const char *text, struct decklink_address *address);

/* Any outcome but the first leaves `card` closed, and its cause in `fault`. */
enum decklink_outcome decklink_open(struct decklink_address address, struct decklink_card *card,
                                    char fault[FAULT_SIZE]);

/* A card that is closed, or zeroed, may be closed again. */
void decklink_close(struct decklink_card *card);

struct decklink_values decklink_read(const struct decklink_card *card);

/* As Desktop Video shows it, made printable. Empty if it has none. */
void decklink_name(const struct decklink_card *card, char name[DECKLINK_NAME_SIZE]);
