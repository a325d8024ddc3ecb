/* What sdimon uses of Blackmagic's DeckLink API, declared for C after version 12.0 of the SDK.
 * An interface is a C++ object, which starts with a pointer to its table of methods. Only methods
 * that read are declared.
 *
 * Ownership: each interface that a call hands out is released once. Threading: any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define DECKLINK_LIBRARY "libDeckLinkAPI.so"
#define DECKLINK_CREATE_ITERATOR "CreateDeckLinkIteratorInstance_0004"

#define DECKLINK_ID(a, b, c, d) ((a) << 24 | (b) << 16 | (c) << 8 | (d))

/* S_OK. S_FALSE is no error either, but comes with no value. */
enum { DECKLINK_OK = 0 };

/* It is passed by value. */
struct decklink_iid {
    uint8_t bytes[16];
};

struct decklink_object;

struct decklink_unknown_methods {
    int (*query_interface)(struct decklink_object *self, struct decklink_iid iid, void **found);
    unsigned long (*add_ref)(struct decklink_object *self);
    unsigned long (*release)(struct decklink_object *self);
};

/* IDeckLinkIterator */
struct decklink_iterator_methods {
    struct decklink_unknown_methods unknown;
    int (*next)(struct decklink_object *self, struct decklink_object **device);
};

/* IDeckLink. The caller frees a name. */
struct decklink_device_methods {
    struct decklink_unknown_methods unknown;
    int (*get_model_name)(struct decklink_object *self, char **name);
    int (*get_display_name)(struct decklink_object *self, char **name);
};

/* IDeckLinkStatus and IDeckLinkProfileAttributes both begin like this. */
struct decklink_value_methods {
    struct decklink_unknown_methods unknown;
    int (*get_flag)(struct decklink_object *self, uint32_t id, bool *value);
    int (*get_int)(struct decklink_object *self, uint32_t id, int64_t *value);
};

struct decklink_object {
    union {
        const struct decklink_unknown_methods *unknown;
        const struct decklink_iterator_methods *iterator;
        const struct decklink_device_methods *device;
        const struct decklink_value_methods *values;
    };
};

enum decklink_duplex {
    DECKLINK_FULL_DUPLEX = DECKLINK_ID('d', 'x', 'f', 'u'),
    DECKLINK_SIMPLEX = DECKLINK_ID('d', 'x', 's', 'p'),
    DECKLINK_INACTIVE = DECKLINK_ID('d', 'x', 'i', 'n')
};

enum {
    DECKLINK_UNKNOWN_MODE = DECKLINK_ID('i', 'u', 'n', 'k'),
    DECKLINK_PSF = DECKLINK_ID('p', 's', 'f', ' '),
    DECKLINK_DUAL_LINK = DECKLINK_ID('l', 'c', 'd', 'l'),
    DECKLINK_QUAD_LINK = DECKLINK_ID('l', 'c', 'q', 'l')
};

/* Bits of BMDDeviceBusyState, BMDVideoIOSupport, BMDVideoConnection and BMDDynamicRange. */
enum { DECKLINK_CAPTURING = 1 << 0, DECKLINK_PLAYING = 1 << 1 };
enum { DECKLINK_CAN_CAPTURE = 1 << 0 };
enum { DECKLINK_SDI = 1 << 0, DECKLINK_OPTICAL_SDI = 1 << 2 };
enum { DECKLINK_PQ = 1 << 29, DECKLINK_HLG = 1 << 30 };
