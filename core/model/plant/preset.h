/* A named set of changes to many channels, as configured.
 *
 * Ownership: whoever loaded the plant. Threading: constant once loaded. */
#pragma once

#include "core/model/channel.h"

enum preset_key { PRESET_WATCH, PRESET_EXPECT, PRESET_SOURCE, PRESET_TRANSMIT, PRESET_KEYS };

extern const char *const preset_key_names[PRESET_KEYS];

struct preset_value {
    enum preset_key key;
    const char *text; /* as typed; for a source, the label */
    enum channel_watch watch;
    struct expectation expect;
    struct hal_settings settings;
    enum sdi_transfer transfer; /* that the transmitter's VPID is to state */
};

/* One value for one channel or group. A later rule overrides an earlier one. */
struct preset_rule {
    const char *group; /* NULL: it is for `channel` */
    size_t channel;    /* in the plant */
    const struct preset_value *value;
};

struct preset {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    struct preset_rule *rules;
    size_t rule_count;
};

/* Whether it has transmitter settings, and so sends commands. */
bool preset_transmits(const struct preset *preset);
