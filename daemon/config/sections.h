/* The kinds of section, each with its keys.
 *
 * Ownership and threading: as for the config. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/keys/keys.h"

struct section_kind {
    const char *name;
    const char *example_id; /* NULL: it takes none, comes once, and its keys fill the config */
    size_t limit;
    struct config_keys keys;
    bool keys_vary; /* `read` checks which of them it may have */
    /* Has the keys read, and checks them against each other. */
    void (*read)(struct config_reader *reader, const struct ini_section *section);
};

extern const struct section_kind config_server, config_history, config_token, config_peer,
    config_device, config_channel, config_link, config_pair, config_schedule, config_preset,
    config_alarm, config_notifier, config_snmp;

/* In the order in which they are read, so that a channel may come before its device. */
extern const struct section_kind *const config_sections[];
extern const size_t config_section_count;

/* Each map is read once, however many channels use it. NULL after its mistakes are reported. */
const struct hal_map *config_load_map(struct config_reader *reader, const char *name,
                                      struct place place);

/* Sets the URL, scheme, host and port. No message repeats the URL, which may hold a secret. */
void config_read_notifier_url(struct config_reader *reader, const struct ini_section *section,
                              struct notifier_setup *setup);

/* A channel's key. Its row comes after that of 'watch'. */
void config_read_required_during(const struct config_value *value);

void config_read_allowed_origins(const struct config_value *value);

/* Reads a percentage into a uint32_t. */
void config_read_target(const struct config_value *value);

/* Once all sections have been read. */
void config_warn_of_overlaps(struct config_reader *reader);
void config_check_limit_count(struct config_reader *reader);
void config_note_picture_alarms(struct config_reader *reader);
